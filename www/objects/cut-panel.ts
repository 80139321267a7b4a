/** Choosing the plane that the selected copy is cut by. The 3D view shows it meanwhile. */

import { button, div, el, field, toggle, withUnit } from "../dom.js";
import { decimal } from "../format.js";
import { type CutPlane, pointOn, tiltOf } from "../plate/cut-plane.js";
import type { Plate } from "../plate/plate.js";
import { apply, UP } from "../plate/vectors.js";
import { watch } from "../signal.js";

/** One number of the plane, with a field and a slider. */
interface Measure {
  label: string;
  unit: string;
  step: number;
  range(): { min: number; max: number };
  read(plane: CutPlane): number;
  write(plane: CutPlane, value: number): CutPlane;
}

/** Starts with a level plane, halfway up. */
export function startCut(plate: Plate): void {
  const height = plate.selected?.copy.size[2];
  if (height) plate.cutPlane.value = { height: Number((height / 2).toPrecision(3)), tilt: [0, 0], offset: 0 };
}

export function cutPanel(plate: Plate): HTMLElement {
  const height: Measure = {
    label: "Height",
    unit: "mm",
    step: 0.1,
    range: () => ({ min: 0, max: plate.selected?.copy.size[2] ?? 0 }),
    read: (plane) => plane.height,
    write: (plane, height) => ({ ...plane, height }),
  };
  const tilts = ([0, 1] as const).map(
    (axis): Measure => ({
      label: `Tilt ${"XY"[axis]}`,
      unit: "°",
      step: 1,
      range: () => ({ min: -90, max: 90 }),
      read: (plane) => plane.tilt[axis],
      write: (plane, angle) => ({ ...plane, tilt: axis === 0 ? [angle, plane.tilt[1]] : [plane.tilt[0], angle] }),
    }),
  );
  const offset: Measure = {
    label: "Offset",
    unit: "mm",
    step: 0.1,
    range() {
      const reach = Math.ceil(Math.hypot(...(plate.selected?.copy.size ?? [])) / 2);
      return { min: -reach, max: reach };
    },
    read: (plane) => plane.offset,
    write: (plane, offset) => ({ ...plane, offset }),
  };
  const [layUpper, layLower] = [toggle(() => {}), toggle(() => {})];
  layUpper.checked = true;
  const close = () => {
    plate.cutPlane.value = undefined;
  };
  const cut = async () => {
    const plane = plate.cutPlane.value;
    if (!plane || confirm.ariaDisabled) return;
    const lying = { layUpperOnCut: layUpper.checked, layLowerOnCut: layLower.checked };
    const normal = apply(tiltOf(plane), UP);
    confirm.ariaDisabled = "true";
    const isCut = await plate.editSelection(({ copy }) => {
      return { type: "cut", copy: copy.id, point: pointOn(plane, copy, plate.bed.value), normal, ...lying };
    });
    confirm.ariaDisabled = null;
    if (isCut) close();
  };
  const confirm = button("Cut in two", cut, "primary");

  const element = el(
    "section",
    { className: "cutting stack", ariaLabel: "Cut" },
    el("p", { className: "muted" }, "Both halves are kept, as objects of their own."),
    div("transform", ...[height, ...tilts, offset].map((measure) => measureLine(plate, measure))),
    field("Lay the upper half on its cut", layUpper),
    field("Lay the lower half on its cut", layLower),
    div("row", confirm, button("Don't cut", close)),
  );
  watch([plate.cutPlane], () => {
    const isOpening = element.hidden && plate.cutPlane.value !== undefined;
    element.hidden = !plate.cutPlane.value;
    if (isOpening) element.querySelector("input")?.focus();
  });
  return element;
}

function measureLine(plate: Plate, { label, unit, step, range, read, write }: Measure): HTMLElement {
  const number = el("input", { type: "number", step: "any", ariaLabel: `${label} of the cut` });
  const slider = el("input", { type: "range", step: String(step), ariaLabel: label });
  let source: HTMLInputElement | undefined;
  for (const input of [number, slider]) {
    input.oninput = () => {
      const plane = plate.cutPlane.value;
      source = input;
      if (plane && Number.isFinite(input.valueAsNumber)) plate.cutPlane.value = write(plane, input.valueAsNumber);
      source = undefined;
    };
  }
  watch([plate.cutPlane], () => {
    const plane = plate.cutPlane.value;
    if (!plane) return;
    Object.assign(slider, range());
    for (const input of [number, slider]) if (input !== source) input.value = decimal(read(plane), 3);
  });
  return div("line", el("span", {}, label), slider, withUnit(number, unit));
}
