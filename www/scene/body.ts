/** One volume of one copy as it stands in the 3D view, and where a ray meets it. */

import type { VolumeView } from "../engine/project.js";
import type { DisplayMesh, Vec3 } from "../engine/types.js";
import { scanNormal, triangleNormal } from "../plate/faces.js";
import type { Placed } from "../plate/lookup.js";
import {
  apply,
  type Box,
  boxAround,
  cross,
  dot,
  length,
  type Matrix,
  mappedNormal,
  minus,
  multiply,
  plus,
  type Transform,
  times,
  transformed,
  transformOf,
  unit,
} from "../plate/vectors.js";
import type { Camera, Ray } from "./camera.js";

/** How near the pointer must be to a scan's point to pick it. With less, a press falls between the points. */
const SCAN_REACH_PX = 5;
/** What lies deeper is cut away, and not drawn. */
const LOWEST_Z_MM = -0.01;

/** A point p of the mesh is at linear (p − pivot) + middle. */
export interface Body extends Placed {
  volume: VolumeView;
  mesh: DisplayMesh;
  linear: Matrix;
  pivot: Vec3;
  middle: Vec3;
  /** Of a ball around `middle` that holds all of it. */
  radius: number;
}

export interface Hit {
  body: Body;
  point: Vec3;
  /** From the eye. */
  distance: number;
  /** The side that was seen, in the object's own space. */
  normal(): Vec3 | undefined;
}

const measured = new WeakMap<DisplayMesh, Box>();

export function bodyOf(placed: Placed, volume: VolumeView, mesh: DisplayMesh): Body {
  const box = measured.get(mesh) ?? boxAround(mesh.positions);
  measured.set(mesh, box);
  const [inObject, onBed] = [transformOf(volume.matrix), transformOf(placed.copy.matrix)];
  const linear = multiply(onBed.linear, inObject.linear);
  const pivot = times(plus(box.min, box.max), 0.5);
  const [x, y, z] = minus(box.max, pivot);
  const corners: Vec3[] = [
    [x, y, z],
    [-x, y, z],
    [x, -y, z],
    [x, y, -z],
  ];
  const radius = Math.max(...corners.map((corner) => length(apply(linear, corner))));
  return { ...placed, volume, mesh, linear, pivot, middle: transformed(onBed, transformed(inObject, pivot)), radius };
}

/** Shifted or turned on the bed. */
export function moved(body: Body, by: Transform): Body {
  return { ...body, linear: multiply(by.linear, body.linear), middle: transformed(by, body.middle) };
}

/** The nearest place above the bed where one of the camera's rays meets the body. */
export function hitOn(body: Body, ray: Ray, camera: Camera): Hit | undefined {
  const { mesh, middle, radius } = body;
  const reach = SCAN_REACH_PX * Math.abs(camera.mmPerPixel(middle));
  if (length(cross(minus(middle, ray.origin), ray.direction)) > radius + reach) return undefined;

  const seen = seenAlong(ray, body, camera.view[1]);
  const isScan = mesh.triangles.length === 0;
  let [distance, nearest] = [Infinity, -1];
  for (let index = 0; index < (isScan ? seen : mesh.triangles).length / 3; index++) {
    const depth = isScan ? depthOfPoint(seen, index, reach) : depthOfTriangle(seen, mesh.triangles, index);
    const isVisible = depth > 0 && ray.origin[2] + depth * ray.direction[2] > LOWEST_Z_MM;
    if (isVisible && depth < distance) [distance, nearest] = [depth, index];
  }
  if (nearest < 0) return undefined;

  const normal = () => {
    const inMesh = isScan ? scanNormal(mesh.positions, nearest) : triangleNormal(mesh, nearest);
    if (!inMesh) return undefined;
    const isFacingAway = !isScan && dot(mappedNormal(body.linear, inMesh), ray.direction) > 0;
    return mappedNormal(transformOf(body.volume.matrix).linear, times(inMesh, isFacingAway ? -1 : 1));
  };
  return { body, point: plus(ray.origin, times(ray.direction, distance)), distance, normal };
}

/** The body's points in a frame whose Z axis is the ray. `up` is any direction across the ray. */
function seenAlong({ origin, direction }: Ray, { mesh, linear, pivot, middle }: Body, up: Vec3): Float32Array {
  const across = unit(cross(up, direction));
  const frame: Matrix = [across, cross(direction, across), direction];
  const matrix = multiply(frame, linear);
  const shift = minus(apply(frame, minus(middle, origin)), apply(matrix, pivot));
  const { positions } = mesh;
  const seen = new Float32Array(positions.length);
  matrix.forEach(([x, y, z], axis) => {
    const start = shift[axis] ?? 0;
    for (let at = 0; at < seen.length; at += 3)
      seen[at + axis] = start + x * (positions[at] ?? 0) + y * (positions[at + 1] ?? 0) + z * (positions[at + 2] ?? 0);
  });
  return seen;
}

/** NaN unless the point is within `reach` of the Z axis. */
function depthOfPoint(seen: Float32Array, point: number, reach: number): number {
  const isNear = (seen[3 * point] ?? 0) ** 2 + (seen[3 * point + 1] ?? 0) ** 2 < reach ** 2;
  return isNear ? (seen[3 * point + 2] ?? 0) : Number.NaN;
}

/** NaN unless the Z axis passes through the triangle, which is when its barycentric weights have one sign. */
function depthOfTriangle(seen: Float32Array, triangles: Uint32Array, triangle: number): number {
  const a = 3 * (triangles[3 * triangle] ?? 0);
  const b = 3 * (triangles[3 * triangle + 1] ?? 0);
  const c = 3 * (triangles[3 * triangle + 2] ?? 0);
  const u = weight(seen, b, c);
  const v = weight(seen, c, a);
  const w = weight(seen, a, b);
  if (Math.min(u, v, w) < 0 && Math.max(u, v, w) > 0) return Number.NaN;
  return (u * (seen[a + 2] ?? 0) + v * (seen[b + 2] ?? 0) + w * (seen[c + 2] ?? 0)) / (u + v + w);
}

/** Twice the signed area between the Z axis and an edge. */
function weight(seen: Float32Array, from: number, to: number): number {
  return (seen[from] ?? 0) * (seen[to + 1] ?? 0) - (seen[from + 1] ?? 0) * (seen[to] ?? 0);
}
