/** Finds the flat sides that a model can rest on. Normals point outwards, in the mesh's coordinates. */

import type { DisplayMesh, Vec3 } from "../engine/types.js";
import { sleep } from "../signal.js";
import {
  AXES,
  boxAround,
  cross,
  determinant,
  dot,
  length,
  minus,
  perAxis,
  plus,
  pointAt,
  span,
  type Transform,
  times,
  transformed,
  unit,
} from "./vectors.js";

/** Each costs a pass over the model; with fewer, a small base loses out to large faces that can't reach the bed. */
const CANDIDATES = 24;
/** Normals that round alike at this many steps to the unit belong to one face. */
const NORMAL_STEPS = 500;
/** How close to the bed counts as on it, as a share of the model's height. A scan needs room for its noise. */
const CONTACT = { mesh: 1e-4, scan: 5e-3 };
/** The reach of the points that give a scan's normal, as a share of the scan's size. */
const SCAN_PATCH = 0.06;
/** Resting faces with less than this share of the best one's contact aren't worth offering. */
const MIN_CONTACT_SHARE = 0.05;

/** A mesh, and what takes it into a space that it shares with others. */
export interface PlacedMesh {
  mesh: DisplayMesh;
  transform: Transform;
}

/** One mesh of all, in their shared space. */
export function joined(parts: readonly PlacedMesh[]): DisplayMesh {
  const positions = new Float32Array(parts.reduce((sum, { mesh }) => sum + mesh.positions.length, 0));
  const triangles = new Uint32Array(parts.reduce((sum, { mesh }) => sum + mesh.triangles.length, 0));
  let [firstPoint, firstCorner] = [0, 0];
  for (const { mesh, transform } of parts) {
    const points = mesh.positions.length / 3;
    for (let point = 0; point < points; point++) {
      positions.set(transformed(transform, pointAt(mesh.positions, point)), 3 * (firstPoint + point));
    }
    const corners = mesh.triangles.map((point) => point + firstPoint);
    // A mirror turns triangles inside out.
    triangles.set(determinant(transform.linear) < 0 ? corners.reverse() : corners, firstCorner);
    firstPoint += points;
    firstCorner += corners.length;
  }
  return { positions, triangles, moved: 0 };
}

/** Those with the most contact first. */
export async function restingFaces(mesh: DisplayMesh): Promise<Vec3[]> {
  const faces: { normal: Vec3; contact: number }[] = [];
  for await (const normal of mesh.triangles.length > 0 ? largestFacings(mesh) : sampledFacings(mesh.positions)) {
    if (faces.every((face) => dot(face.normal, normal) < 0.999)) faces.push({ normal, contact: contact(mesh, normal) });
    await sleep(0);
  }
  faces.sort((a, b) => b.contact - a.contact);
  const least = (faces[0]?.contact ?? 0) * MIN_CONTACT_SHARE;
  return faces.filter((face) => face.contact > least).map((face) => face.normal);
}

/** The normal of a triangle, as long as twice its area. */
export function triangleNormal({ positions, triangles }: DisplayMesh, triangle: number): Vec3 {
  const [a, b, c] = perAxis((corner) => pointAt(positions, triangles[3 * triangle + corner] ?? 0));
  return cross(minus(b, a), minus(c, a));
}

function largestFacings(mesh: DisplayMesh): Vec3[] {
  const facings = new Map<number, Vec3>();
  for (let triangle = 0; triangle < mesh.triangles.length / 3; triangle++) {
    const normal = triangleNormal(mesh, triangle);
    const key = unit(normal).reduce((sum, part) => sum * 4 * NORMAL_STEPS + Math.round(part * NORMAL_STEPS), 0);
    if (!Number.isNaN(key)) facings.set(key, plus(facings.get(key) ?? [0, 0, 0], normal));
  }
  const byArea = [...facings.values()].sort((a, b) => dot(b, b) - dot(a, a));
  return byArea.slice(0, CANDIDATES).map(unit);
}

function* sampledFacings(positions: Float32Array): Generator<Vec3> {
  for (let sample = 0; sample < CANDIDATES; sample++) {
    const normal = scanNormal(positions, Math.floor((sample * positions.length) / 3 / CANDIDATES));
    if (normal) yield normal;
  }
}

/** The area, or the number of scanned points, that would touch the bed. */
function contact(mesh: DisplayMesh, normal: Vec3): number {
  const { positions, triangles } = mesh;
  const [low, high] = span(positions, normal);
  const level = high - (high - low) * (triangles.length > 0 ? CONTACT.mesh : CONTACT.scan);
  const touches = (point: number) => dot(pointAt(positions, point), normal) >= level;
  let total = 0;
  if (triangles.length === 0) for (let point = 0; point < positions.length / 3; point++) total += +touches(point);
  for (let first = 0; first < triangles.length; first += 3) {
    if (AXES.every((corner) => touches(triangles[first + corner] ?? 0)))
      total += length(triangleNormal(mesh, first / 3));
  }
  return total;
}

/** The normal of the least-squares plane around one point of a scan, on the side that has less of the scan. */
export function scanNormal(positions: Float32Array, index: number): Vec3 | undefined {
  const centre = pointAt(positions, index);
  const { min, max } = boxAround(positions);
  const reach = SCAN_PATCH * length(minus(max, min));
  const near: Vec3[] = [];
  for (let point = 0; point < positions.length / 3; point++) {
    const offset = minus(pointAt(positions, point), centre);
    if (length(offset) < reach) near.push(offset);
  }
  const mean = times(near.reduce(plus, [0, 0, 0]), 1 / near.length);
  const spread = near.map((point) => minus(point, mean));
  const [x, y, z] = perAxis((axis) => spread.reduce((sum, point) => plus(sum, times(point, point[axis])), [0, 0, 0]));
  // The covariance's rows lie in the plane, so the longest product of two of them stands on it.
  const product = [cross(x, y), cross(y, z), cross(z, x)].reduce((a, b) => (length(a) > length(b) ? a : b));
  if (!(length(product) > 0)) return undefined;
  const normal = unit(product);
  const [low, high] = span(positions, normal);
  return dot(centre, normal) > (low + high) / 2 ? normal : times(normal, -1);
}
