// Times STEP files with faces taken out against the whole files, and compares their layers. Needs Linux.
//
//     npx tsx bench/open.ts FILE.step… [--bin target/release/lamella]

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";

const LAYER_MM = 0.2;
const TOLERANCE_MM = 0.005;
/** One face in this many is taken out of each shell, and at least one. */
const FACE_INTERVAL = 25;
const ALLOWED_RATIO = 5;

type Ring = [number, number][];

interface Sections {
  sections: { z: number; regions: { outer: Ring; holes: Ring[] }[] }[];
}

interface Run {
  seconds: number;
  heights: number[];
  areas: number[];
}

const { values: options, positionals: files } = parseArgs({
  allowPositionals: true,
  options: { bin: { type: "string", default: "target/release/lamella" } },
});

function withoutSomeFaces(step: string): string {
  const shells = /(=\s*CLOSED_SHELL\s*\(\s*'[^']*'\s*,\s*\()([^)]*)/g;
  return step.replace(shells, (whole: string, start: string, list: string) => {
    const faces = list.split(",");
    const kept = faces.filter((_, index) => index % FACE_INTERVAL !== 1);
    return faces.length < 3 ? whole : start + kept.join(",");
  });
}

/** Nothing then says which shells were meant as solids, so rays must find that out. */
function asSurfaces(step: string): string {
  const solids = /MANIFOLD_SOLID_BREP\s*\(\s*('[^']*')\s*,\s*(#\d+)\s*\)/g;
  return step.replace(solids, "SHELL_BASED_SURFACE_MODEL($1,($2))");
}

/** The user and system time of all the child processes that have ended. */
function childSeconds(): number {
  const [user, system] = readFileSync("/proc/self/stat", "utf8").split(") ").at(-1)?.split(" ").slice(13) ?? [];
  return (Number(user) + Number(system)) / 100;
}

function signedArea(ring: Ring): number {
  let sum = 0;
  for (const [index, [x, y]] of ring.entries()) {
    const [nextX, nextY] = ring[(index + 1) % ring.length] ?? [x, y];
    sum += (x * nextY - y * nextX) / 2;
  }
  return sum;
}

function cut(file: string, planes: string): Run {
  const before = childSeconds();
  const call = ["section", file, "--json", planes, `--tolerance=${TOLERANCE_MM}`];
  const done = spawnSync(options.bin, call, { encoding: "utf8", maxBuffer: 2 ** 29 });
  const seconds = childSeconds() - before;
  if (done.status !== 0) throw new Error(done.stderr);
  const { sections } = JSON.parse(done.stdout) as Sections;
  const areas = sections.map(({ regions }) => {
    const rings = regions.flatMap((region) => [region.outer, ...region.holes]);
    return rings.reduce((sum, ring) => sum + signedArea(ring), 0);
  });
  return { seconds, heights: sections.map((section) => section.z), areas };
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** Cuts `text` at the heights of the whole file, and prints how it compares. */
function compare(name: string, form: string, text: string, whole: Run): void {
  const file = join(folder, name);
  writeFileSync(file, text, "latin1");
  const open = cut(file, `--z=${whole.heights.join(",")}`);
  // The first and last layers of a round part are so small that any missing face is most of them.
  const mean = total(whole.areas) / whole.areas.length;
  const shares = whole.areas.map((area, layer) => (area > mean / 10 ? (open.areas[layer] ?? 0) / area : 1));
  const ratio = open.seconds / whole.seconds;
  const cells = [
    `${name}, ${(text.length / 1e6).toFixed(1)} MB`,
    form,
    whole.seconds.toFixed(2),
    open.seconds.toFixed(2),
    ratio.toFixed(1),
    `${((100 * total(open.areas)) / total(whole.areas)).toFixed(1)}%`,
    `${(100 * Math.min(...shares)).toFixed(0)}%`,
  ];
  console.log(`| ${cells.join(" | ")} |`);
  if (ratio > ALLOWED_RATIO) process.exitCode = 1;
}

const folder = mkdtempSync(join(tmpdir(), "lamella-open-"));
console.log("| File | Written as | Whole, s | Open, s | Ratio | Volume kept | Least kept of a layer |");
console.log("| --- | --- | --- | --- | --- | --- | --- |");
for (const file of files) {
  const whole = cut(file, `--layer-height=${LAYER_MM}`);
  const open = withoutSomeFaces(readFileSync(file, "latin1"));
  compare(basename(file), "Solids", open, whole);
  compare(basename(file), "Surfaces", asSurfaces(open), whole);
}
rmSync(folder, { recursive: true });
