/** What there is to know of the selected object, and the offers that are never taken unasked. */

import { button, div, el, field, fill, toggle } from "../dom.js";
import type { AssetView, Edit, ProjectState } from "../engine/project.js";
import { decimal } from "../format.js";
import { allCopies, objectsOf, partsOf, type Selected } from "../plate/lookup.js";
import type { Plate } from "../plate/plate.js";
import { batch, fullSize, scaledEvenly } from "../plate/posing.js";
import { sentence } from "../shell/notices.js";
import { watch } from "../signal.js";

/** The first cut offered through a scan, as a share of its height. */
const BASE_CUT_SHARE = 0.05;

interface Offer {
  text: string;
  label: string;
  change(selected: Selected): Edit;
}

export function advice(plate: Plate): HTMLElement {
  const element = div("advice stack");
  let shown = "";
  watch([plate.state, plate.selection], () => {
    const { selected } = plate;
    if (!selected) return;
    const { assets } = plate.state.value;
    const sources = assets.filter(({ id }) => selected.object.volumes.some(({ asset }) => asset === id));
    const offers = offersFor(selected, sources, plate);
    // Building it again would fold the details, and take a button from under the pointer.
    const content = JSON.stringify([offers, sources]);
    if (content === shown) return;
    shown = content;
    const warnings = sources.flatMap((source) => source.warnings);
    const details = sources.flatMap((source) => source.details);
    fill(
      element,
      ...offers.map((offer) => offerNote(offer, plate)),
      warnings.length > 0 && lines(warnings, "note warning"),
      details.length > 0 &&
        el("details", { className: "muted" }, el("summary", {}, "Tidied up in reading"), lines(details, "")),
    );
  });
  return element;
}

function lines(texts: readonly string[], className: string): HTMLElement {
  return el("ul", { className }, ...texts.map((line) => el("li", {}, sentence(line))));
}

function offerNote({ text, label, change }: Offer, plate: Plate): HTMLElement {
  const take = () => void plate.editSelection(change);
  return div("note offer", el("p", {}, text), button(label, take, "small"));
}

function offersFor({ object }: Selected, sources: readonly AssetView[], plate: Plate): Offer[] {
  const offers: Offer[] = [];
  const parts = partsOf(object);
  const source = sources.find(({ id }) => parts.every(({ asset }) => asset === id));
  if (source?.rescale && object.pose.scale.every((factor) => factor === 1)) {
    const change = () => rescaled(plate.state.value, source);
    offers.push({ text: "This may not be in millimetres.", label: source.rescale.label, change });
  }
  if (object.sink === 0 && parts.some(({ kind }) => kind === "cloud")) {
    offers.push({ text: "A scan seldom has a flat side to stand on.", label: "Cut a flat base", change: withFlatBase });
  }
  if (object.faceted && !object.smooth) {
    offers.push({ text: "Its facets would show in the print.", label: "Round them", change: smoothed });
  }
  return offers;
}

function withFlatBase(selected: Selected): Edit {
  return { type: "setObject", object: selected.object.id, sink: fullSize(selected)[2] * BASE_CUT_SHARE };
}

function smoothed({ object }: Selected): Edit {
  return { type: "setObject", object: object.id, smooth: true };
}

/** A file has one unit, so all of its objects that are still unscaled change. Their neighbours then make room. */
function rescaled(state: ProjectState, { id, rescale }: AssetView): Edit {
  const all = allCopies(state);
  const changed = all.filter(
    ({ object }) => partsOf(object).every(({ asset }) => asset === id) && object.pose.scale.every((by) => by === 1),
  );
  const plates = [...new Set(changed.map(({ copy }) => copy.plate))];
  const shared = plates.filter((plate) => all.filter(({ copy }) => copy.plate === plate).length > 1);
  return batch([
    ...objectsOf(changed).map((object) => scaledEvenly(object, rescale?.factor ?? 1)),
    ...shared.map((plate): Edit => ({ type: "arrange", plate, turn: false })),
  ]);
}

export function smoothing(plate: Plate): HTMLElement {
  const control = toggle(async (smooth) => {
    await plate.editSelection(({ object }) => ({ type: "setObject", object: object.id, smooth }));
    show();
  });
  const moved = el("p", { className: "muted", role: "status" });
  const element = div("", field("Smooth", control), moved);
  const show = () => {
    const object = plate.selected?.object;
    const meshes = object ? partsOf(object).filter(({ kind }) => kind === "mesh") : [];
    element.hidden = meshes.length === 0;
    control.checked = object?.smooth ?? false;
    const distance = Math.max(...meshes.map((part) => plate.meshes.of(part)?.moved ?? Number.NaN));
    const scaled = object?.smooth ? distance * Math.max(...object.pose.scale) : Number.NaN;
    moved.textContent = Number.isFinite(scaled) ? `The surface moved by at most ${decimal(scaled, 3)} mm.` : "";
  };
  watch([plate.state, plate.selection, plate.meshes.arrivals], show);
  return element;
}
