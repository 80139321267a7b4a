/** The three rings that turn an object, one about each axis of the bed. They keep their size on the screen. */

import type { Vec2, Vec3 } from "../engine/types.js";
import { apart } from "../gestures.js";
import { AXES, type Axis, cross, dot, minus, perAxis, plus, times, unit } from "../plate/vectors.js";
import { type Camera, onPlane } from "./camera.js";

/** Of the view's shorter side. */
const RADIUS_SHARE = 0.22;
/** Enough that a press on a ring is never far from one of its points. */
const POINTS = 120;
const GRAB_PX = 12;
/** A ring that faces the eye less than this is too thin an ellipse for the pointer to follow round. */
const MIN_FACING = 0.3;

/** A point of a ring. */
interface Mark {
  axis: Axis;
  place: Vec2;
  /** Whether it is on the eye's side of the middle. */
  isNear: boolean;
}

export function axisVector(axis: Axis): Vec3 {
  return perAxis((each) => Number(each === axis));
}

export class Rings {
  readonly #camera: Camera;
  readonly #middle: Vec3;
  readonly #toEye: Vec3;
  readonly #radiusPx: number;

  constructor(camera: Camera, middle: Vec3) {
    this.#camera = camera;
    this.#middle = middle;
    this.#toEye = unit(minus(camera.eye, middle));
    this.#radiusPx = RADIUS_SHARE * Math.min(...camera.size);
  }

  /** The ring under the pointer. Where two cross, a near half goes before a far one. */
  axisAt(place: Vec2): Axis | undefined {
    const cost = (mark: Mark) => apart(mark.place, place) + (mark.isNear ? 0 : GRAB_PX / 2);
    const close = AXES.flatMap((axis) => this.#marks(axis)).filter((mark) => apart(mark.place, place) < GRAB_PX);
    return close.sort((a, b) => cost(a) - cost(b))[0]?.axis;
  }

  /** The radians that a drag turns about `axis`. */
  angle(axis: Axis, from: Vec2, to: Vec2): number {
    const [camera, normal] = [this.#camera, axisVector(axis)];
    if (Math.abs(this.#toEye[axis]) < MIN_FACING) {
      const [right, up] = camera.view;
      const nearTangent = unit(cross(normal, this.#toEye));
      return dot(nearTangent, plus(times(right, to[0] - from[0]), times(up, to[1] - from[1]))) / this.#radiusPx;
    }
    const spoke = (place: Vec2) => {
      const ray = camera.rayAt(place);
      const point = onPlane(ray, this.#middle, normal);
      // Beyond the plane's horizon, the spoke points where the ray does.
      return point ? minus(point, this.#middle) : minus(ray.direction, times(normal, ray.direction[axis]));
    };
    const [start, end] = [spoke(from), spoke(to)];
    return Math.atan2(cross(start, end)[axis], dot(start, end));
  }

  /** The far halves are faint. */
  paint(screen: CanvasRenderingContext2D, colourOf: (axis: Axis) => string): void {
    [screen.lineWidth, screen.lineCap, screen.lineJoin] = [3, "round", "round"];
    for (const isNear of [false, true]) {
      for (const axis of AXES) {
        [screen.strokeStyle, screen.globalAlpha] = [colourOf(axis), isNear ? 1 : 0.25];
        screen.beginPath();
        for (const mark of this.#marks(axis)) screen[mark.isNear === isNear ? "lineTo" : "moveTo"](...mark.place);
        screen.stroke();
      }
    }
  }

  /** All the way round and back to the first, or none if the object is behind the eye. */
  #marks(axis: Axis): Mark[] {
    const radius = this.#radiusPx * this.#camera.mmPerPixel(this.#middle);
    return Array.from({ length: radius > 0 ? POINTS + 1 : 0 }, (_, index) => {
      const angle = (2 * Math.PI * index) / POINTS;
      const inPlane = [0, Math.cos(angle), Math.sin(angle)];
      const spoke = perAxis((each) => inPlane[(each - axis + 3) % 3] ?? 0);
      const place = this.#camera.project(plus(this.#middle, times(spoke, radius)));
      return { axis, place, isNear: dot(spoke, this.#toEye) > -0.1 };
    });
  }
}
