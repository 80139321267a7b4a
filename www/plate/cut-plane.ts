/** The plane that a copy is about to be cut by. */

import type { CopyView } from "../engine/project.js";
import type { Vec2, Vec3 } from "../engine/types.js";
import type { Bed } from "./bed.js";
import { apply, fromAngles, type Matrix, plus } from "./vectors.js";

export interface CutPlane {
  /** Above the bed, over the middle of the copy. */
  height: number;
  /** Degrees about X, then the fixed Y. */
  tilt: Vec2;
  /** Along its normal. An upright plane could not leave the middle without it. */
  offset: number;
}

/** In the bed's coordinates. */
export function pointOn(plane: CutPlane, { position }: CopyView, { centre }: Bed): Vec3 {
  const overMiddle: Vec3 = [centre[0] + position[0], centre[1] + position[1], plane.height];
  return plus(overMiddle, apply(tiltOf(plane), [0, 0, plane.offset]));
}

/** Turns a level plane into this one. */
export function tiltOf({ tilt }: CutPlane): Matrix {
  return fromAngles([...tilt, 0]);
}
