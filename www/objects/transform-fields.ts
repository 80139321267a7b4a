/** The selected object's placement as numbers, which also serve the keyboard and a browser without WebGL. */

import { button, div, el } from "../dom.js";
import { decimal } from "../format.js";
import { withUnit } from "../settings/editors.js";
import { watch } from "../signal.js";
import { type Item, mirrored, positionOf, scaled, sizeOf } from "./item.js";
import type { Plate } from "./plate.js";
import { AXES, perAxis } from "./vectors.js";

const AXIS_NAMES = ["X", "Y", "Z"] as const;

interface Quantity {
  label: string;
  /** Shown in the field. */
  unit: string;
  read(item: Item): number;
  /** Nothing for a value that makes no sense. */
  write(item: Item, value: number): Item | undefined;
}

export function transformFields(plate: Plate): HTMLElement {
  const input = (quantity: Quantity) => quantityInput(plate, quantity);
  const line = (name: string, ...controls: HTMLElement[]) => div("line", el("span", {}, name), ...controls);

  const position = ([0, 1] as const).map((axis) =>
    input({
      label: `Position ${AXIS_NAMES[axis]}`,
      unit: AXIS_NAMES[axis],
      read: (item) => positionOf(item, plate.bed.value)[axis],
      write(item, value) {
        const along = value - plate.bed.value.centre[axis];
        return { ...item, offset: axis === 0 ? [along, item.offset[1]] : [item.offset[0], along] };
      },
    }),
  );
  const rotation = AXES.map((axis) =>
    input({
      label: `Rotate ${AXIS_NAMES[axis]}`,
      unit: AXIS_NAMES[axis],
      read: (item) => item.rotate[axis],
      write: (item, value) => ({ ...item, rotate: perAxis((each) => (each === axis ? value : item.rotate[each])) }),
    }),
  );
  const size = AXES.map((axis) =>
    input({
      label: `Size ${AXIS_NAMES[axis]}`,
      unit: AXIS_NAMES[axis],
      read: (item) => sizeOf(item)[axis],
      write: (item, value) => rescaled(item, (item.scale * value) / sizeOf(item)[axis]),
    }),
  );
  const scale = input({
    label: "Scale",
    unit: "%",
    read: (item) => item.scale * 100,
    write: (item, value) => rescaled(item, value / 100),
  });
  const sink = input({
    label: "Cut base",
    unit: "mm",
    read: (item) => item.sink,
    write: (item, value) => (value >= 0 && value < sizeOf(item)[2] ? { ...item, sink: value } : undefined),
  });
  const mirrors = AXES.map((axis) => {
    const mirror = button(AXIS_NAMES[axis], () => plate.edit((item) => mirrored(item, axis)), "small");
    mirror.ariaLabel = `Mirror ${AXIS_NAMES[axis]}`;
    return mirror;
  });

  return div(
    "transform",
    line("Position", ...position),
    line("Rotate °", ...rotation),
    line("Size", ...size),
    line("Scale", scale),
    line("Mirror", ...mirrors),
    line("Cut base", sink),
  );
}

function rescaled(item: Item, scale: number): Item | undefined {
  return scale > 0 && Number.isFinite(scale) ? scaled(item, scale) : undefined;
}

function quantityInput(plate: Plate, { label, unit, read, write }: Quantity): HTMLElement {
  const input = el("input", { type: "number", step: "any", ariaLabel: label });
  let isTyping = false;
  const show = () => {
    if (isTyping || !plate.selected) return;
    const value = read(plate.selected);
    input.value = decimal(value, Math.abs(value) < 1 ? 3 : Math.abs(value) < 100 ? 2 : 1);
    input.ariaInvalid = null;
  };
  input.oninput = () => {
    const changed =
      plate.selected && Number.isFinite(input.valueAsNumber) && write(plate.selected, input.valueAsNumber);
    input.ariaInvalid = String(!changed);
    isTyping = true;
    if (changed) plate.edit(() => changed, label);
    isTyping = false;
  };
  input.onblur = show;
  watch([plate.items, plate.selectedId, plate.meshesLoaded, plate.bed], show);
  return withUnit(input, unit);
}
