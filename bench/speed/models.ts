/** The models that the speed benchmark makes for itself. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import type { Opened } from "../../www/engine/project.js";
import type { DisplayMesh } from "../../www/engine/types.js";
import { loadWasm } from "../../www/engine/wasm.js";

/** Nine coordinates for each triangle. */
type Soup = Float32Array;

const wasm = await loadWasm();

export function meshOf(file: string): Soup {
  const workbench = new wasm.Workbench(() => false);
  const { state }: Opened = workbench.open("", {}, readFileSync(file), file, { plate: 0 });
  const { positions, triangles }: DisplayMesh = workbench.lessonMesh(state.assets[0]?.id ?? "");
  return new Float32Array(3 * triangles.length).map(
    (_, at) => positions[3 * (triangles[Math.floor(at / 3)] ?? 0) + (at % 3)] ?? 0,
  );
}

/** Each triangle as four. */
export function subdivided(soup: Soup): Soup {
  // The two corners between which each of the twelve new ones lies.
  const [firsts, seconds] = [
    [0, 0, 0, 1, 1, 0, 2, 0, 1, 0, 1, 0],
    [0, 1, 2, 1, 2, 1, 2, 2, 2, 1, 2, 2],
  ];
  return new Float32Array(4 * soup.length).map((_, at) => {
    const coordinate = (corners: number[]) =>
      soup[9 * Math.floor(at / 36) + 3 * (corners[Math.floor(at / 3) % 12] ?? 0) + (at % 3)] ?? 0;
    return (coordinate(firsts) + coordinate(seconds)) / 2;
  });
}

export function binaryStl(soup: Soup): Uint8Array {
  const file = Buffer.alloc(84 + (50 * soup.length) / 9);
  file.writeUInt32LE(soup.length / 9, 80);
  for (const [at, value] of soup.entries()) file.writeFloatLE(value, 96 + 50 * Math.floor(at / 9) + 4 * (at % 9));
  return file;
}

/** `u` and `v` are in turns. */
function onTorus(u: number, v: number): number[] {
  const [around, across] = [2 * Math.PI * (u % 1), 2 * Math.PI * (v % 1)];
  const reach = 25 + 10 * Math.cos(across);
  return [reach * Math.cos(around), reach * Math.sin(around), 10 * Math.sin(across)];
}

export function torusMesh(triangles: number): Soup {
  const side = Math.round(Math.sqrt(triangles / 2));
  const soup = new Float32Array(18 * side * side);
  for (let quad = 0; quad < side * side; quad++) {
    const corner = (du: number, dv: number) =>
      onTorus(((quad % side) + du) / side, (Math.floor(quad / side) + dv) / side);
    soup.set([corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 0), corner(1, 1), corner(0, 1)].flat(), 18 * quad);
  }
  return soup;
}

export function torusPoints(count: number): string {
  const line = (_: unknown, index: number) =>
    onTorus(index * 0.754877666246693, index * 0.569840290998053).map((value) => value.toFixed(4));
  return Array.from({ length: count }, line)
    .map((point) => point.join(" "))
    .join("\n");
}

/** A plate 2 mm thick with a round hole in each 4 mm square. It has 20 or 40 columns, to fit the bed. */
export function sieve(holes: number): Soup {
  const [SIDES, columns] = [24, holes > 1000 ? 40 : 20];
  const triangles: number[] = [];
  for (let hole = 0; hole < holes; hole++) {
    const [x, y] = [4 * (hole % columns), 4 * Math.floor(hole / columns)];
    const at = (side: number, onSquare: boolean, z: number) => {
      const angle = (2 * Math.PI * (side % SIDES)) / SIDES;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const reach = onSquare ? 2 / Math.max(Math.abs(cos), Math.abs(sin)) : 0.7;
      return [x + 2 + reach * cos, y + 2 + reach * sin, z].map((value) => Math.round(value * 1e4) / 1e4);
    };
    for (let side = 0; side < SIDES; side++) {
      const band = (from: [boolean, number], to: [boolean, number]) => {
        const [a, b, c, d] = [at(side, ...from), at(side + 1, ...from), at(side + 1, ...to), at(side, ...to)];
        triangles.push(...[a, b, c, a, c, d].flat());
      };
      band([true, 2], [false, 2]);
      band([false, 2], [false, 0]);
      band([false, 0], [true, 0]);
      const [start, end, size] = [at(side, true, 0), at(side + 1, true, 0), [4 * columns, (4 * holes) / columns]];
      if (size.some((far, axis) => start[axis] === end[axis] && [0, far].includes(start[axis] ?? 1))) {
        band([true, 0], [true, 2]);
      }
    }
  }
  return Float32Array.from(triangles);
}

/** A STEP file with `count` rings on a grid. */
export function rings(count: number): string {
  const [head, entities = "", tail] = readFileSync(join(root, "tests/data/ring.step"), "utf8").split(
    /(?<=\nDATA;)|(?=ENDSEC;\s*END-ISO)/,
  );
  // The shape's own placement would be shifted with its points, and then move them once more.
  const unplaced = entities.replace(/(SHAPE_REPRESENTATION\('',\()#\d+,/, "$1");
  const copy = (_: unknown, index: number) =>
    unplaced
      .replace(/#(\d+)/g, (_, id) => `#${Number(id) + 1000 * index}`)
      .replace(
        /(CARTESIAN_POINT\('',\s*\()([^,()]+),([^,()]+),/g,
        (_, start, x, y) =>
          `${start}${(Number(x) + 31 * (index % 10)).toFixed(9)},${(Number(y) + 31 * Math.floor(index / 10)).toFixed(9)},`,
      );
  return [head, ...Array.from({ length: count }, copy), tail].join("");
}
