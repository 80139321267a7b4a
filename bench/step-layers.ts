// Cuts every STEP part of a corpus at every layer, upright and tilted, and checks that no body falls back to the grid
// method and that the layers add up to the part's volume.
//
//     npx tsx bench/step-layers.ts CORPUS [--bin target/release/lamella] [--only NAME] [--rotate X,Y,Z]…
//
// CORPUS holds step/NAME and reference/step/NAME.json, which gives the `volume` of its `bodies` added together.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";

const LAYER_MM = 0.2;
const ALLOWED_ERROR = 0.01;
/** A layer that straddles a level face counts whole or not at all, so thin parts are cut again this much finer. */
const REFINEMENTS = [1, 5, 25];
/** The command line's own limit is 20,000. */
const MAX_LAYERS = 19_000;

type Ring = [number, number][];

interface Cut {
  sections: { z: number; regions: { outer: Ring; holes: Ring[] }[] }[];
  warnings: string[];
}

interface Reference {
  volume: number;
  bodies: number;
  bounds: [number[], number[]];
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    bin: { type: "string", default: "target/release/lamella" },
    only: { type: "string", default: "" },
    rotate: { type: "string", multiple: true, default: ["0,0,0", "35,20,0"] },
  },
});

function signedArea(ring: Ring): number {
  let [twice, [lastX, lastY]] = [0, ring.at(-1) ?? [0, 0]];
  for (const [x, y] of ring) {
    twice += lastX * y - x * lastY;
    [lastX, lastY] = [x, y];
  }
  return twice / 2;
}

/** The volume of the layers, and what else is wrong with them. */
function measure(
  model: string,
  rotate: string,
  layer: number,
  tolerance: number,
): { volume: number; faults: string[] } {
  const call = [
    "section",
    model,
    "--json",
    `--layer-height=${layer}`,
    `--rotate=${rotate}`,
    `--tolerance=${tolerance}`,
  ];
  const output = execFileSync(options.bin, call, { encoding: "utf8", maxBuffer: 2 ** 29, stdio: "pipe" });
  const { sections, warnings } = JSON.parse(output) as Cut;
  const areas = sections.map(({ regions }) =>
    regions.flatMap(({ outer, holes }) => [outer, ...holes]).reduce((sum, ring) => sum + signedArea(ring), 0),
  );
  const faults = warnings.filter((warning) => warning.includes("grid"));
  // A lost face shows as one layer unlike its neighbours, long before it shows in the volume.
  for (const [index, area] of areas.entries()) {
    const [before = area, after = area] = [areas[index - 1], areas[index + 1]];
    if (Math.abs(before - after) < 0.02 * before && area < 0.8 * before) {
      faults.push(`the layer at ${sections[index]?.z} has ${area.toFixed(2)} mm² between two of ${before.toFixed(2)}`);
    }
  }
  return { volume: layer * areas.reduce((sum, area) => sum + area, 0), faults };
}

/** Whether the part passes in one pose, and its figures. */
function check(model: string, reference: Reference, rotate: string): { passes: boolean; text: string } {
  const [low, high] = reference.bounds;
  const size = Math.hypot(...high.map((end, axis) => end - (low[axis] ?? 0)));
  const faults: string[] = [];
  let [error, layer] = [0, 0];
  for (const refinement of REFINEMENTS) {
    layer = Math.max(LAYER_MM / refinement, size / MAX_LAYERS);
    const found = measure(model, rotate, layer, Math.max(0.002, 2e-5 * size));
    faults.push(...found.faults);
    error = found.volume / reference.volume - 1;
    if (Math.abs(error) <= ALLOWED_ERROR) break;
  }
  // Where bodies overlap, their union is a little less than their sum. Much less would be a lost body.
  const overlaps = reference.bodies > 1 && error < -ALLOWED_ERROR && error > -2 * ALLOWED_ERROR;
  const passes = faults.length === 0 && (Math.abs(error) <= ALLOWED_ERROR || overlaps);
  const notes = [...(overlaps ? ["less than the sum of its bodies"] : []), ...faults.slice(0, 1)];
  return { passes, text: [`${(100 * error).toFixed(2)}% at ${layer.toPrecision(2)} mm`, ...notes].join(", ") };
}

const [corpus] = positionals;
if (corpus === undefined) throw new Error("name the corpus folder");
const names = readdirSync(join(corpus, "step")).filter((name) => name.includes(options.only));
let passed = 0;
for (const name of names.sort()) {
  const reference = JSON.parse(readFileSync(join(corpus, "reference/step", `${name}.json`), "utf8")) as Reference;
  const poses = options.rotate.map((rotate) => {
    try {
      return check(join(corpus, "step", name), reference, rotate);
    } catch (failure) {
      return { passes: false, text: String(failure) };
    }
  });
  const passes = poses.every((pose) => pose.passes);
  passed += Number(passes);
  console.log(`${passes ? "ok  " : "FAIL"} ${name}: ${poses.map((pose) => pose.text).join("; ")}`);
}
console.log(`${passed} of ${names.length} parts pass`);
process.exitCode = passed === names.length ? 0 : 1;
