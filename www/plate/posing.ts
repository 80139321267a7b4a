/** The edits that move, turn, scale and mirror. Directions are the bed's, however a copy is turned. */

import type { CopyView, Edit, ObjectView, Pose, VolumeView } from "../engine/project.js";
import type { Vec2, Vec3 } from "../engine/types.js";
import { type Bed, holds } from "./bed.js";
import type { Placed, Selected } from "./lookup.js";
import {
  type Axis,
  apply,
  type Box,
  cross,
  DEGREE,
  fromAngles,
  length,
  type Matrix,
  mappedNormal,
  multiply,
  perAxis,
  plus,
  times,
  toAngles,
  transformOf,
  turn,
  UP,
  unit,
} from "./vectors.js";

/** Left free around an object that is scaled to fit, for its skirt. */
const FIT_MARGIN_MM = 10;

export function batch(edits: Edit[]): Edit {
  return { type: "batch", edits };
}

/** Copies move over the bed, and a volume moves within its object. */
export function shifted({ copies, copy: seenOn, volume }: Selected, by: Vec3): Edit {
  if (volume) return volumeShifted(volume, seenOn, by);
  return batch(
    copies.map(({ copy: { id, position } }) => ({
      type: "setCopy",
      copy: id,
      position: [position[0] + by[0], position[1] + by[1]],
    })),
  );
}

/** Around what is above the bed, measured from the bed's middle. */
export function boxOf(copies: readonly Placed[]): Box {
  let [min, max]: [Vec3, Vec3] = [
    [Infinity, Infinity, 0],
    [-Infinity, -Infinity, 0],
  ];
  for (const { copy } of copies) {
    const [[x, y], [width, depth, height]] = [copy.position, copy.size];
    min = [Math.min(min[0], x - width / 2), Math.min(min[1], y - depth / 2), 0];
    max = [Math.max(max[0], x + width / 2), Math.max(max[1], y + depth / 2), Math.max(max[2], height)];
  }
  return { min, max };
}

/** Before any base is cut away. */
export function fullSize({ object, copy }: Placed): Vec3 {
  return plus(copy.size, [0, 0, object.sink]);
}

/** The object's angles with the copy's own turn added. */
export function anglesOf({ object, copy }: Placed): Vec3 {
  return plus(object.pose.rotate, [0, 0, copy.turn]);
}

/** Where an object has several copies, the angle about Z is the copy's own. */
export function withAngles({ object, copy }: Placed, [x, y, z]: Vec3): Edit {
  const poseZ = object.copies.length > 1 ? object.pose.rotate[2] : z;
  return batch([
    { type: "setObject", object: object.id, pose: { ...object.pose, rotate: [x, y, poseZ] } },
    { type: "setCopy", copy: copy.id, turn: z - poseZ },
  ]);
}

/** Turned further. */
export function turned(placed: Placed, axis: Vec3, radians: number): Edit {
  return withAngles(placed, toAngles(multiply(turn(axis, radians), fromAngles(anglesOf(placed)))));
}

/** Where a face points on the bed, given its normal in the object's own space. */
export function facing({ matrix }: CopyView, normal: Vec3): Vec3 {
  return mappedNormal(transformOf(matrix).linear, normal);
}

/** Turned the short way until the face with this outward normal, in the object's own space, is on the bed. */
export function laidOn(placed: Placed, normal: Vec3): Edit {
  const direction = facing(placed.copy, normal);
  const axis = cross(direction, [0, 0, -1]);
  return turned(placed, length(axis) > 1e-6 ? unit(axis) : [1, 0, 0], Math.atan2(length(axis), -direction[2]));
}

/** By a factor along each of its own axes. */
export function scaled(object: ObjectView, factors: Vec3): Edit {
  const pose = { ...object.pose, scale: perAxis((axis) => object.pose.scale[axis] * factors[axis]) };
  return { type: "setObject", object: object.id, pose };
}

export function scaledEvenly(object: ObjectView, factor: number): Edit {
  return scaled(object, [factor, factor, factor]);
}

/** For each axis of the bed, the object's own axis that lies along it. Nothing if it stands askew. */
export function ownAxes(placed: Placed): Axis[] | undefined {
  const along = fromAngles(anglesOf(placed)).map((row) => row.findIndex((part) => Math.abs(part) > 1 - 1e-9));
  return along.every((axis): axis is Axis => axis >= 0) ? along : undefined;
}

/** Whether moving it could not get it onto the bed. */
export function isTooLarge({ size: [width, depth, height] }: CopyView, bed: Bed): boolean {
  return height > bed.height || !holds(bed, bed.centre, [width, depth]);
}

/** Centred, and shrunk in steps of 1% until it fits. */
export function shrunkToFit(placed: Placed, bed: Bed): Edit {
  let share = 1;
  while (share > 1e-9) {
    const [width, depth, height] = times(placed.copy.size, share);
    const footprint: Vec2 = [width + 2 * FIT_MARGIN_MM, depth + 2 * FIT_MARGIN_MM];
    if (height <= bed.height - 1 && holds(bed, bed.centre, footprint)) break;
    share *= 0.99;
  }
  return batch([scaledEvenly(placed.object, share), { type: "setCopy", copy: placed.copy.id, position: [0, 0] }]);
}

/** A mirror reverses every turn but those about its own normal. */
export function mirrored({ object }: Placed, along: Axis): Edit {
  const { mirror, rotate, scale } = object.pose;
  const pose: Pose = {
    mirror: perAxis((axis) => mirror[axis] !== (axis === along)),
    scale,
    rotate: perAxis((axis) => (axis === along ? rotate[axis] : 0 - rotate[axis])),
  };
  const turnedCopies = along === 2 ? [] : object.copies.filter((copy) => copy.turn !== 0);
  return batch([
    { type: "setObject", object: object.id, pose },
    ...turnedCopies.map((copy): Edit => ({ type: "setCopy", copy: copy.id, turn: -copy.turn })),
  ]);
}

/** A volume's placement leaves out the copy's own turn. */
function withoutTurn({ turn: degrees }: CopyView): Matrix {
  return turn(UP, -degrees * DEGREE);
}

/** Moved within its object, as seen on `copy`. */
function volumeShifted({ id, placement }: VolumeView, copy: CopyView, by: Vec3): Edit {
  const centre = plus(placement.centre, apply(withoutTurn(copy), by));
  return { type: "setVolume", volume: id, placement: { ...placement, centre } };
}

/** Turned further about its middle, as seen on `copy`. */
export function volumeTurned({ id, placement }: VolumeView, copy: CopyView, axis: Vec3, radians: number): Edit {
  const rotation = multiply(turn(apply(withoutTurn(copy), axis), radians), fromAngles(placement.rotate));
  return { type: "setVolume", volume: id, placement: { ...placement, rotate: toAngles(rotation) } };
}
