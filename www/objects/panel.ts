/** The list of objects, the tools that act on them, and what there is to know of the selected one. */

import { button, div, el, field, fill, toggle } from "../dom.js";
import type { ModelInfo } from "../engine/types.js";
import { decimal } from "../format.js";
import { type IconName, icon, iconButton } from "../icons.js";
import { sentence } from "../shell/notices.js";
import type { Opener, Workspace } from "../shell/opener.js";
import { watch } from "../signal.js";
import { arrangePlate } from "./arrange.js";
import { type Item, isOutside, scaled, sizeOf } from "./item.js";
import type { Plate } from "./plate.js";
import { transformFields } from "./transform-fields.js";

const KIND_NAMES: Record<ModelInfo["kind"], string> = { mesh: "Mesh", brep: "CAD", steiner: "Patches", cloud: "Scan" };
/** The first cut offered through a scan, as a share of its height. */
const BASE_CUT_SHARE = 0.05;

export function objectsPanel(workspace: Workspace, opener: Opener, addFile: () => void): HTMLElement {
  const { plate, slicing } = workspace;
  const add = el("button", { type: "button", className: "quiet small", onclick: addFile }, icon("add"), "Add");
  const undo = iconButton("undo", "Undo", () => plate.undo(), "Ctrl+Z");
  const redo = iconButton("redo", "Redo", () => plate.redo(), "Ctrl+Y");
  const list = div("object-list");
  const selection = div("stack", tools(workspace), advice(plate, opener), smoothing(plate), transformFields(plate));

  watch([plate.items, plate.selectedId, plate.meshesLoaded, plate.bed, slicing.gcodeName], () => {
    const [hadFocus, gcodeName] = [list.contains(document.activeElement), slicing.gcodeName.value];
    const empty = gcodeName ? `${gcodeName} is G-code, and is shown and printed as it is.` : "The plate is empty.";
    const rows = plate.items.value.map((item) => objectRow(item, plate));
    fill(list, ...rows, rows.length === 0 && el("p", { className: "muted" }, empty));
    if (hadFocus) rows.find((row) => row.ariaPressed === "true")?.focus();
    selection.hidden = rows.length === 0;
    [undo.disabled, redo.disabled] = [!plate.canUndo, !plate.canRedo];
  });
  const heading = div("row heading", el("h2", { className: "grow" }, "Objects"), undo, redo, add);
  return el("section", { className: "objects stack" }, heading, list, selection);
}

function objectRow(item: Item, plate: Plate): HTMLButtonElement {
  const { name, kind } = item.model.info;
  const [width, depth, height] = sizeOf(item);
  const size = [width, depth, height - item.sink].map((side) => decimal(side, side < 1 ? 3 : 1)).join(" × ");
  const onclick = () => {
    plate.selectedId.value = item.id;
  };
  return el(
    "button",
    { type: "button", className: "object", ariaPressed: String(item === plate.selected), title: name, onclick },
    el("span", { className: "name" }, name),
    el("span", { className: "muted" }, `${KIND_NAMES[kind]} · ${size} mm`),
    isOutside(item, plate.bed.value) && el("span", { className: "outside" }, "Off the bed"),
  );
}

function tools(workspace: Workspace): HTMLElement {
  const { plate, notices } = workspace;
  const layFlat = async () => {
    if (await plate.layFlat().catch(() => false)) return;
    notices.show("plate", {
      tone: "info",
      text: "This object has no flat side to lie on. Turn it, or cut a flat base.",
    });
  };
  const tool = (name: IconName, label: string, onclick: () => void) =>
    el("button", { type: "button", className: "quiet", onclick }, icon(name), label);
  return div(
    "tools",
    tool("layFlat", "Lay flat", layFlat),
    tool("duplicate", "Duplicate", () => plate.duplicate()),
    tool("arrange", "Arrange", () => arrangePlate(workspace)),
    tool("delete", "Delete", () => plate.remove()),
  );
}

/** Offers that are never taken unasked, the project's plates, and what was repaired or left out in reading. */
function advice(plate: Plate, opener: Opener): HTMLElement {
  const element = div("advice stack");
  const offer = (text: string, label: string, change: (item: Item) => Item) =>
    div(
      "note offer",
      el("p", {}, text),
      button(label, () => plate.edit(change), "small"),
    );
  const cutBase = (item: Item) => ({ ...item, sink: sizeOf(item)[2] * BASE_CUT_SHARE });

  watch([plate.items, plate.selectedId], () => {
    const item = plate.selected;
    if (!item) return fill(element);
    const { kind, rescale, faceted, plates, warnings } = item.model.info;
    const isUnscaled = rescale !== undefined && item.scale === 1;
    fill(
      element,
      plates.length > 1 && platePicker(item, opener),
      isUnscaled && offer("This may not be in millimetres.", rescale.label, (each) => scaled(each, rescale.factor)),
      kind === "cloud" &&
        item.sink === 0 &&
        offer("A scan seldom has a flat side to stand on.", "Cut a flat base", cutBase),
      faceted &&
        !item.smooth &&
        offer("Its facets would show in the print.", "Round them", (each) => ({ ...each, smooth: true })),
      warnings.length > 0 &&
        el("ul", { className: "note warning" }, ...warnings.map((line) => el("li", {}, sentence(line)))),
    );
  });
  return element;
}

function platePicker(item: Item, opener: Opener): HTMLElement {
  const select = el("select", {}, ...item.model.info.plates.map((name) => el("option", {}, name)));
  select.selectedIndex = item.model.plate;
  select.onchange = () => opener.openPlate(item, select.selectedIndex);
  return field("Project plate", select);
}

function smoothing(plate: Plate): HTMLElement {
  const control = toggle((smooth) => plate.edit((item) => ({ ...item, smooth })));
  const moved = el("p", { className: "muted", role: "status" });
  const element = div("", field("Smooth", control), moved);
  watch([plate.items, plate.selectedId, plate.meshesLoaded], () => {
    const item = plate.selected;
    element.hidden = item?.model.info.kind !== "mesh";
    control.checked = item?.smooth ?? false;
    const distance = item?.smooth && item.model.moved !== undefined ? item.model.moved * item.scale : undefined;
    moved.textContent = distance === undefined ? "" : `The surface moved by at most ${decimal(distance, 3)} mm.`;
  });
  return element;
}
