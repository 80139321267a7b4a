/** The selection's placement as numbers, which also serve the keyboard and a browser without WebGL. */

import { button, div, el, fill } from "../dom.js";
import type { Edit, VolumePlacement } from "../engine/project.js";
import type { Vec3 } from "../engine/types.js";
import { icon, iconButton } from "../icons.js";
import type { Selected } from "../plate/lookup.js";
import type { Plate } from "../plate/plate.js";
import {
  anglesOf,
  batch,
  boxOf,
  fullSize,
  mirrored,
  ownAxes,
  scaled,
  scaledEvenly,
  shifted,
  withAngles,
} from "../plate/posing.js";
import { AXES, type Axis, perAxis, times } from "../plate/vectors.js";
import { Signal, watch } from "../signal.js";
import { type Quantity, quantityInput } from "./quantity.js";

const AXIS_NAMES = ["X", "Y", "Z"] as const;

function line(name: string | HTMLElement, ...controls: HTMLElement[]): HTMLElement {
  return div("line", el("span", {}, name), ...controls);
}

function withPart(vector: Vec3, axis: Axis, value: number): Vec3 {
  return perAxis((each) => (each === axis ? value : vector[each]));
}

/** A field for each axis, labelled as in "Size X". */
function axisFields(
  plate: Plate,
  name: string,
  quantity: (axis: Axis) => Omit<Quantity, "label" | "unit">,
  axes: readonly Axis[] = AXES,
): HTMLElement[] {
  return axes.map((axis) =>
    quantityInput(plate, { label: `${name} ${AXIS_NAMES[axis]}`, unit: AXIS_NAMES[axis], ...quantity(axis) }),
  );
}

/** Of the middle of all the selected copies, which move together. */
export function positionFields(plate: Plate, name = "Position"): HTMLElement {
  const read = ({ copies }: Selected, axis: Axis) => {
    const { min, max } = boxOf(copies);
    return plate.bed.value.centre[axis === 0 ? 0 : 1] + (min[axis] + max[axis]) / 2;
  };
  const quantity = (axis: Axis) => ({
    read: (selected: Selected) => read(selected, axis),
    write: (selected: Selected, value: number) =>
      shifted(selected, withPart([0, 0, 0], axis, value - read(selected, axis))),
  });
  return line("Position", ...axisFields(plate, name, quantity, [0, 1]));
}

export function objectFields(plate: Plate): HTMLElement {
  const isLocked = new Signal(true);
  const rotation = axisFields(plate, "Rotate", (axis) => ({
    read: (selected) => anglesOf(selected)[axis],
    write: ({ copies }, value) => batch(copies.map((copy) => withAngles(copy, withPart(anglesOf(copy), axis, value)))),
  }));
  const mirrors = AXES.map((axis) => {
    const mirror = button(AXIS_NAMES[axis], () => void plate.editSelection((each) => mirrored(each, axis)), "small");
    mirror.ariaLabel = `Mirror ${AXIS_NAMES[axis]}`;
    return mirror;
  });
  const sink = quantityInput(plate, {
    label: "Cut base",
    unit: "mm",
    read: ({ object }) => object.sink,
    write(selected, sink) {
      const isWithin = sink >= 0 && sink < fullSize(selected)[2];
      return isWithin ? { type: "setObject", object: selected.object.id, sink } : undefined;
    },
  });
  return div(
    "transform",
    positionFields(plate),
    line("Rotate °", ...rotation),
    ...sizeLines(plate, isLocked),
    line("Mirror", ...mirrors),
    line("Cut base", sink),
    copiesLine(plate),
  );
}

/** Scales one of its own axes, or all of them. Nothing for a factor that makes no sense. */
function stretched({ object }: Selected, axis: Axis | "all", factor: number): Edit | undefined {
  if (!(factor > 0 && Number.isFinite(factor))) return undefined;
  return axis === "all" ? scaledEvenly(object, factor) : scaled(object, withPart([1, 1, 1], axis, factor));
}

/** Sizes are along the bed's axes. An object that stands askew can only be stretched along its own, so it shows those. */
function sizeLines(plate: Plate, isLocked: Signal<boolean>): HTMLElement[] {
  const isAlongOwnAxes = (selected: Selected) => !isLocked.value && !ownAxes(selected);
  const sizeOf = (selected: Selected, axis: Axis) => {
    const { ownSize, pose } = selected.object;
    return isAlongOwnAxes(selected) ? ownSize[axis] * pose.scale[axis] : fullSize(selected)[axis];
  };
  const sizes = axisFields(plate, "Size", (axis) => ({
    follows: isLocked,
    read: (selected) => sizeOf(selected, axis),
    write: (selected, size) =>
      stretched(selected, isLocked.value ? "all" : (ownAxes(selected)?.[axis] ?? axis), size / sizeOf(selected, axis)),
  }));
  const percentage = (axis: Axis) => ({
    read: ({ object }: Selected) => 100 * object.pose.scale[axis],
    write: (selected: Selected, percent: number) =>
      stretched(selected, isLocked.value ? "all" : axis, percent / 100 / selected.object.pose.scale[axis]),
  });
  const even = line("Scale", quantityInput(plate, { label: "Scale", unit: "%", ...percentage(0) }));
  const uneven = line("Scale %", ...axisFields(plate, "Scale", percentage));
  const askew = el("p", { className: "muted" }, "It stands askew, so these sizes are along its own axes.");

  watch([plate.state, plate.selection, isLocked], () => {
    const { selected } = plate;
    uneven.hidden = isLocked.value && new Set(selected?.object.pose.scale).size === 1;
    even.hidden = !uneven.hidden;
    askew.hidden = !selected || !isAlongOwnAxes(selected);
  });
  return [line(sizeLabel(isLocked), ...sizes), askew, even, uneven];
}

function sizeLabel(isLocked: Signal<boolean>): HTMLElement {
  const lock = iconButton("lock", "Keep proportions", () => {
    isLocked.value = !isLocked.value;
  });
  watch([isLocked], () => {
    lock.ariaPressed = String(isLocked.value);
    fill(lock, icon(isLocked.value ? "lock" : "unlock"));
  });
  return el("span", { className: "lockable" }, "Size", lock);
}

function copiesLine(plate: Plate): HTMLElement {
  const withCount = ({ object }: Selected, count: number): Edit | undefined =>
    Number.isInteger(count) && count > 0 ? { type: "setCopyCount", object: object.id, count } : undefined;
  const step = (by: number) => void plate.editSelection((each) => withCount(each, each.object.copies.length + by));
  const count = quantityInput(plate, {
    label: "Copies",
    unit: "",
    waits: () => true,
    read: ({ object }) => object.copies.length,
    write: withCount,
  });
  const fewer = iconButton("remove", "One copy fewer", () => step(-1));
  const more = iconButton("add", "One copy more", () => step(1));
  return line("Copies", count, div("stepper", fewer, more));
}

export function volumeFields(plate: Plate): HTMLElement {
  const isLocked = new Signal(false);
  const fields = (name: string, key: keyof VolumePlacement, changed = withPart) =>
    axisFields(plate, name, (axis) => ({
      // Each change of a printed part moves its object's box, which its place is measured from.
      waits: ({ volume }) => volume?.role === "part",
      read: ({ volume }) => volume?.placement[key][axis] ?? 0,
      write({ volume }, value) {
        if (!volume) return undefined;
        const placement = { ...volume.placement, [key]: changed(volume.placement[key], axis, value) };
        const hasSize = placement.size.every((side) => side > 0 && Number.isFinite(side));
        return hasSize ? { type: "setVolume", volume: volume.id, placement } : undefined;
      },
    }));
  const resized = (size: Vec3, axis: Axis, side: number) =>
    isLocked.value ? times(size, side / size[axis]) : withPart(size, axis, side);
  return div(
    "transform",
    line("Position", ...fields("Part position", "centre")),
    line("Rotate °", ...fields("Part rotation", "rotate")),
    line(sizeLabel(isLocked), ...fields("Part size", "size", resized)),
    el("p", { className: "muted" }, "Its middle is measured from the object's middle, and from the bed."),
  );
}
