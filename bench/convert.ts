// Converts every STEP and IGES part of a corpus to `.nurqs`, and cuts the result against the original.
//
//     npx tsx bench/convert.ts CORPUS [--bin target/release/lamella] [--only NAME]

import { readdirSync } from "node:fs";
import { join } from "node:path";
import {
  area,
  converted,
  corpus,
  distanceToOutline,
  distanceToPatches,
  header,
  heightsThrough,
  largest,
  microns,
  type Outline,
  options,
  outlines,
  Refusal,
  row,
  samples,
  sum,
  TILT,
} from "./steiner/measure.js";

const TOLERANCE_MM = 0.01;
const CUT_TOLERANCE_MM = 0.001;
const [PLANES, POINTS] = [5, 60];
/** A lost cavity changes the area too little to tell, but the outlines' length by more than this share. */
const LENGTH_SHARE = 0.005;

const length = (planes: Outline[]) => sum(planes.flat().map((side) => side.distance()));

function check(model: string): (string | number)[] {
  const { file, patches, messages, box } = converted(model, TOLERANCE_MM);
  const heights = heightsThrough(box, PLANES);
  const [exact, cut] = [outlines(model, heights, CUT_TOLERANCE_MM, TILT), outlines(file, heights, CUT_TOLERANCE_MM)];
  // Either measure can only overestimate: the first where the plane grazes a face, the second on sliver patches.
  const distances = exact.flatMap((outline, plane) =>
    samples(outline, POINTS).map(({ point }) => {
      const inPlane = distanceToOutline(point, cut[plane] ?? []);
      return inPlane <= CUT_TOLERANCE_MM ? inPlane : Math.min(inPlane, distanceToPatches(point, patches));
    }),
  );
  const distance = largest(distances);
  const areaError = sum(exact.map((outline, plane) => Math.abs(area(outline) - area(cut[plane] ?? []))));
  const meanOffset = areaError / length(exact);

  const admitted = Number(/patches are up to ([\d.]+) mm/.exec(messages)?.[1] ?? 0);
  const allowed = TOLERANCE_MM + CUT_TOLERANCE_MM + admitted;
  const isWrong = Math.max(distance, meanOffset) > allowed || Math.abs(length(cut) / length(exact) - 1) > LENGTH_SHARE;
  const verdict = isWrong ? "wrong" : admitted ? "warned" : "within";
  return [verdict, patches.length, microns(distance), microns(meanOffset), admitted ? `${microns(admitted)} µm` : ""];
}

header("Part", "Verdict", "Patches", "Largest distance, µm", "Area error over length, µm", "Message");
const counts = new Map<unknown, number>();
for (const kind of ["step", "iges"]) {
  for (const name of readdirSync(join(corpus, kind)).filter((name) => new RegExp(options.only).test(name))) {
    let cells: (string | number)[];
    try {
      cells = check(join(corpus, kind, name));
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      cells = ["refused", "", "", "", String(refusal).split("\n").at(-1) ?? ""];
    }
    row(name, ...cells);
    counts.set(cells[0], (counts.get(cells[0]) ?? 0) + 1);
  }
}
console.log([...counts].map(([verdict, count]) => `${count} ${verdict}`).join(", "));
if (counts.has("wrong")) process.exitCode = 1;
