/** The sidebar's share of the project: its plates, the list of objects, and all about the selection. */

import { button, div, el } from "../dom.js";
import { icon, iconButton } from "../icons.js";
import type { Opener } from "../opening/opener.js";
import type { Plate } from "../plate/plate.js";
import { watch } from "../signal.js";
import type { Workspace } from "../workspace.js";
import { advice, smoothing } from "./advice.js";
import { undo } from "./commands.js";
import { cutPanel } from "./cut-panel.js";
import { ObjectList } from "./list.js";
import { nameField } from "./name-field.js";
import { arrangeControls, plateChooser } from "./plates.js";
import { moreMenu, roleField, tools } from "./tools.js";
import { objectFields, positionFields, volumeFields } from "./transform-fields.js";

/** `sections` are shown while one object, or one volume, is selected. */
export function objectsPanel(
  workspace: Workspace,
  opener: Opener,
  addFile: () => void,
  sections: readonly HTMLElement[],
): HTMLElement {
  const { plate, slicing } = workspace;
  const add = el("button", { type: "button", className: "quiet small", onclick: addFile }, icon("add"), "Add");
  const undoButton = iconButton("undo", "Undo", () => undo(workspace), "Ctrl+Z");
  const redoButton = iconButton("redo", "Redo", () => void plate.redo(), "Ctrl+Y");
  const heading = div("row heading", el("h2", { className: "grow" }, "Objects"), undoButton, redoButton, add);

  const name = selectionName(plate);
  const list = new ObjectList(plate, () => name.select());
  const [chooser, arranging] = [plateChooser(plate), arrangeControls(plate)];
  const project = div("stack", chooser, list.element, arranging, selectionPanel(workspace, opener, name, sections));
  const gcodeNote = el("p", { className: "muted" });
  const back = button("Back to the plate", () => slicing.closeGcode(), "small");
  const gcode = div("stack gcode-note", gcodeNote, back);

  watch([plate.state, plate.current, slicing.gcodeName], () => {
    const gcodeName = slicing.gcodeName.value;
    gcodeNote.textContent = `${gcodeName} is G-code, and is shown and printed as it is.`;
    gcode.hidden = gcodeName === undefined;
    project.hidden = !gcode.hidden;
    chooser.hidden = plate.isEmpty && plate.state.value.plates.length === 1;
    arranging.hidden = plate.isEmpty;
    undoButton.disabled = !plate.canUndo && gcode.hidden;
    redoButton.disabled = !plate.canRedo || !gcode.hidden;
  });
  return el("section", { className: "objects stack", ariaLabel: "Objects" }, heading, gcode, project);
}

function selectionName(plate: Plate): HTMLInputElement {
  const input = nameField("Name", [plate.state, plate.selection], () => {
    const named = plate.selected?.volume ?? plate.selected?.object;
    return named && { name: named.name, rename: (name) => name && plate.edit({ type: "rename", id: named.id, name }) };
  });
  input.className = "title grow";
  return input;
}

function selectionPanel(
  workspace: Workspace,
  opener: Opener,
  name: HTMLElement,
  sections: readonly HTMLElement[],
): HTMLElement {
  const { plate } = workspace;
  const count = el("h3", { className: "grow" });
  const ofSeveral = div("transform", positionFields(plate, "Shared position"));
  const ofObject = div("stack", advice(plate), smoothing(plate), objectFields(plate));
  const ofVolume = div("stack", roleField(plate), volumeFields(plate));
  const ofOne = div("stack", ...sections);
  const usual = div("stack", tools(workspace, opener), ofSeveral, ofObject, ofVolume, ofOne);
  const title = div("row heading", name, count, moreMenu(plate));
  const element = el("section", { className: "selection stack", ariaLabel: "Selection" }, title, usual);

  watch([plate.state, plate.selection, plate.cutPlane], () => {
    const { picked, selected } = plate;
    element.hidden = !picked;
    usual.hidden = plate.cutPlane.value !== undefined;
    count.textContent = `${picked?.copies.length} objects`;
    for (const part of [count, ofSeveral]) part.hidden = selected !== undefined;
    for (const part of [name, ofOne]) part.hidden = !selected;
    ofObject.hidden = !selected || selected.volume !== undefined;
    ofVolume.hidden = !selected?.volume;
  });
  element.append(cutPanel(plate));
  return element;
}
