/** A perspective view that orbits a point, with Z up. Places on the screen are pixels from its middle, with Y up. */

import type { Vec2, Vec3 } from "../engine/types.js";
import {
  apply,
  type Box,
  cross,
  dot,
  length,
  type Matrix,
  minus,
  plus,
  times,
  transposed,
  unit,
} from "../plate/vectors.js";
import type { Uniforms } from "./gpu.js";

/** The tangent of half the angle from the picture's top to its bottom. */
const HALF_FIELD = Math.tan(Math.PI / 12);
const HOME = { yaw: -0.423, pitch: 0.581 };
const DISTANCE_MM = { min: 2, max: 1e6 };
/** A smaller subject is framed with some of the bed around it. */
const MIN_FRAMED_RADIUS_MM = 12;

/** For vertex shaders that are given `Camera.uniforms`. */
export const CAMERA_GLSL = `
uniform vec3 eye;
uniform mat3 view;
uniform vec4 lens;
vec4 project(vec3 place) {
  vec3 seen = view * (place - eye);
  return vec4(seen * lens.xyz + vec3(0.0, 0.0, lens.w), -seen.z);
}`;

export interface Ray {
  origin: Vec3;
  /** Of unit length. */
  direction: Vec3;
}

interface Pose {
  target: Vec3;
  distance: number;
  /** Radians from the front about Z, and above the bed. */
  yaw: number;
  pitch: number;
}

/** It never changes, so a frame that takes long is finished as it was begun. */
export class Camera {
  readonly size: Vec2;
  /** The directions to the right, upwards and towards the eye. */
  readonly view: Matrix;
  readonly eye: Vec3;
  readonly #pose: Pose;

  private constructor(pose: Pose, size: Vec2) {
    const { target, distance, yaw, pitch } = pose;
    const right: Vec3 = [Math.cos(yaw), Math.sin(yaw), 0];
    const back: Vec3 = [right[1] * Math.cos(pitch), -right[0] * Math.cos(pitch), Math.sin(pitch)];
    this.size = size;
    this.view = [right, cross(back, right), back];
    this.eye = plus(target, times(back, distance));
    this.#pose = pose;
  }

  /** Sees all of `box`, from the front left. */
  static facing({ min, max }: Box, size: Vec2): Camera {
    const radius = Math.max(MIN_FRAMED_RADIUS_MM, length(minus(max, min)) / 2);
    const distance = (1.15 * radius) / (HALF_FIELD * Math.min(1, size[0] / size[1]));
    return new Camera({ target: times(plus(min, max), 0.5), distance, ...HOME }, size);
  }

  get uniforms(): Uniforms {
    const [near, far] = [this.#pose.distance / 50, this.#pose.distance * 4 + 2000];
    const spread = this.size.map((pixels) => (2 * this.#focalPixels) / pixels);
    const depth = [(far + near) / (near - far), (2 * far * near) / (near - far)];
    return { eye: this.eye, view: this.view, lens: [...spread, ...depth] };
  }

  resized(size: Vec2): Camera {
    return new Camera(this.#pose, size);
  }

  orbited(rightwards: number, upwards: number): Camera {
    const pitch = Math.min(Math.PI / 2, Math.max(-Math.PI / 2, this.#pose.pitch + upwards));
    return new Camera({ ...this.#pose, yaw: this.#pose.yaw + rightwards, pitch }, this.size);
  }

  /** Comes closer by `factor`, and takes what was at `from`, as far away as the target, to `to`. */
  zoomed(factor: number, from: Vec2, to: Vec2): Camera {
    const { target, distance: before } = this.#pose;
    const distance = Math.min(DISTANCE_MM.max, Math.max(DISTANCE_MM.min, before / factor));
    const along = (axis: 0 | 1) =>
      times(this.view[axis], (from[axis] * before - to[axis] * distance) / this.#focalPixels);
    return new Camera({ ...this.#pose, target: plus(target, plus(along(0), along(1))), distance }, this.size);
  }

  /** How large a pixel is at the depth of `point`. Behind the eye it is negative. */
  mmPerPixel(point: Vec3): number {
    return dot(this.view[2], minus(this.eye, point)) / this.#focalPixels;
  }

  project(point: Vec3): Vec2 {
    const [[x, y], scale] = [apply(this.view, minus(point, this.eye)), this.mmPerPixel(point)];
    return [x / scale, y / scale];
  }

  rayAt([x, y]: Vec2): Ray {
    return { origin: this.eye, direction: unit(apply(transposed(this.view), [x, y, -this.#focalPixels])) };
  }

  get #focalPixels(): number {
    return this.size[1] / 2 / HALF_FIELD;
  }
}

/** Where the ray meets the plane through `point`, if it does. */
export function onPlane({ origin, direction }: Ray, point: Vec3, normal: Vec3): Vec3 | undefined {
  const reach = dot(minus(point, origin), normal) / dot(direction, normal);
  return reach > 0 && Number.isFinite(reach) ? plus(origin, times(direction, reach)) : undefined;
}
