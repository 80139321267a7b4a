/** What the Steiner benchmarks share: the command line, points on sections, and distances to outlines and patches. */

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Box3, Line3, Vector3 } from "three";
import { fail } from "../../scripts/shell.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { bin: { type: "string", default: "target/release/lamella" }, only: { type: "string", default: "" } },
});
export const options = values;
export const corpus = positionals[0] ?? fail("name the corpus folder");
export const scratch = mkdtempSync(join(tmpdir(), "lamella-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** Cuts at this slant cross level and upright faces alike. */
export const TILT = "--rotate=35,20,0";

type Ring = [number, number][];

/** The sides of all the rings in one plane. */
export type Outline = Line3[];

/** The program named a cause, as against crashing or being missing. */
export class Refusal extends Error {}

/** What the program prints. */
function lamella(...words: string[]): { stdout: string; stderr: string } {
  const done = spawnSync(options.bin, words, { encoding: "utf8", maxBuffer: 2 ** 29 });
  if (done.status === 1) throw new Refusal(done.stderr.trim());
  if (done.status !== 0) throw new Error(done.error?.message ?? done.stderr.trim());
  return done;
}

export function bounds(file: string): Box3 {
  return new Box3().setFromArray(JSON.parse(lamella("info", file, "--json").stdout).bounds.flat());
}

/** Heights that are spread through a box and miss its round numbers. */
export function heightsThrough({ min, max }: Box3, count: number): number[] {
  return Array.from({ length: count }, (_, index) => min.z + ((max.z - min.z) * (index + 0.4871)) / count);
}

export function outlines(file: string, heights: number[], tolerance: number, ...more: string[]): Outline[] {
  const { stdout } = lamella("section", file, "--json", `--z=${heights}`, `--tolerance=${tolerance}`, ...more);
  const sections: { z: number; regions: { outer: Ring; holes: Ring[] }[] }[] = JSON.parse(stdout).sections;
  return sections.map(({ z, regions }) =>
    regions
      .flatMap(({ outer, holes }) => [outer, ...holes])
      .flatMap((ring) => {
        const points = ring.map(([x, y]) => new Vector3(x, y, z));
        return points.map((point, index) => new Line3(points.at(index - 1), point));
      }),
  );
}

/** Evenly spaced points along an outline, each with the side that it is on. */
export function samples(outline: Outline, count: number): { point: Vector3; side: Line3 }[] {
  const step = sum(outline.map((side) => side.distance())) / count;
  const found = [];
  let ahead = step / 2;
  for (const side of outline) {
    for (; ahead < side.distance(); ahead += step)
      found.push({ point: side.at(ahead / side.distance(), new Vector3()), side });
    ahead -= side.distance();
  }
  return found;
}

export function distanceToOutline(point: Vector3, outline: Outline): number {
  const nearest = new Vector3();
  return outline.reduce(
    (least, side) => Math.min(least, side.closestPointToPoint(point, true, nearest).distanceTo(point)),
    Infinity,
  );
}

export const area = (outline: Outline) => sum(outline.map(({ start, end }) => (start.x * end.y - start.y * end.x) / 2));
export const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
export const largest = (numbers: number[]) => numbers.reduce((most, number) => Math.max(most, number), 0);
export const microns = (mm: number) => (1000 * mm).toFixed(2);

/** One line of a Markdown table. */
export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function header(...titles: string[]): void {
  row(...titles);
  row(...titles.map(() => "---"));
}

/** A patch of a `.nurqs` file, evaluated from the format's definition and not by Lamella. */
export class Patch {
  readonly hull: Box3;
  readonly #points: Vector3[];
  readonly #weights: number[];

  constructor(numbers: number[]) {
    this.#points = Array.from({ length: 6 }, (_, index) => new Vector3().fromArray(numbers, 3 * index));
    this.#weights = [1, 1, 1, ...numbers.slice(18)];
    this.hull = new Box3().setFromPoints(this.#points);
  }

  at(s: number, t: number): Vector3 {
    const u = 1 - s - t;
    const shares = [u * u, s * s, t * t, 2 * u * s, 2 * u * t, 2 * s * t].map(
      (share, index) => share * (this.#weights[index] ?? 1),
    );
    const total = this.#points.reduce(
      (total, point, index) => total.addScaledVector(point, shares[index] ?? 0),
      new Vector3(),
    );
    return total.divideScalar(sum(shares));
  }

  /** By Gauss and Newton's method, inside and then along each side. It can only overestimate. */
  distanceTo(point: Vector3): number {
    const hair = 1e-6;
    const clamped = (share: number) => Math.min(Math.max(share || 0, 0), 1);
    let [s, t, least] = [1 / 3, 1 / 3, Infinity];
    for (let round = 0; round < 10; round++) {
      const here = this.at(s, t);
      const [ds, dt, off] = [this.at(s + hair, t).sub(here), this.at(s, t + hair).sub(here), point.clone().sub(here)];
      least = Math.min(least, off.length());
      const scale = hair / (ds.lengthSq() * dt.lengthSq() - ds.dot(dt) ** 2);
      s = clamped(s + scale * (off.dot(ds) * dt.lengthSq() - off.dot(dt) * ds.dot(dt)));
      t = clamped(t + scale * (off.dot(dt) * ds.lengthSq() - off.dot(ds) * ds.dot(dt)));
      [s, t] = [s / Math.max(s + t, 1), t / Math.max(s + t, 1)];
    }
    for (const side of [(x: number) => this.at(x, 0), (x: number) => this.at(0, x), (x: number) => this.at(x, 1 - x)]) {
      for (let [round, x] = [0, 0.5]; round < 6; round++) {
        const here = side(x);
        const [along, off] = [side(x + hair).sub(here), point.clone().sub(here)];
        least = Math.min(least, off.length());
        x = clamped(x + (hair * off.dot(along)) / along.lengthSq());
      }
    }
    return least;
  }
}

export function distanceToPatches(point: Vector3, patches: Patch[]): number {
  const nearestHull = patches.reduce((least, { hull }) => Math.min(least, hull.distanceToPoint(point)), Infinity);
  let least = Infinity;
  // The nearest hulls come first, and then rule out nearly all the rest.
  for (const reach of [nearestHull, Infinity]) {
    for (const patch of patches) {
      const gap = patch.hull.distanceToPoint(point);
      if (gap <= reach && gap < least && (gap > nearestHull || reach === nearestHull))
        least = Math.min(least, patch.distanceTo(point));
    }
  }
  return least;
}

/** Converts a model, tilted. The file lasts until the next conversion. */
export function converted(model: string, tolerance: number) {
  const file = join(scratch, "converted.nurqs");
  const { stderr } = lamella("convert", model, "-o", file, `--tolerance=${tolerance}`, TILT);
  const lists: number[][] = JSON.parse(readFileSync(file, "utf8")).patches;
  const patches = lists.map((numbers) => new Patch(numbers));
  return { file, patches, messages: stderr, box: patches.reduce((box, { hull }) => box.union(hull), new Box3()) };
}
