/** The whole model, as a backdrop that shows where in it a step takes place. */

import type { DisplayMesh, Lesson, Shape, Vec3 } from "../engine/types.js";
import { boxAround, plus, times } from "../plate/vectors.js";

/** More than this cannot be redrawn while the view turns. A larger mesh becomes a cloud of its vertices. */
const MOST_DRAWN = 20_000;

/** The middle of its box is at the origin. */
export function ghostOf({ positions, triangles }: DisplayMesh): Shape {
  const { min, max } = boxAround(positions);
  const vertices = positions.length / 3;
  const solid = triangles.length > 0 && triangles.length <= 3 * MOST_DRAWN;
  const count = solid ? triangles.length : Math.min(vertices, MOST_DRAWN);
  const vertex = (index: number) => (solid ? (triangles[index] ?? 0) : Math.floor((index * vertices) / count));
  const points = new Float32Array(3 * count).map((_, at) => positions[3 * vertex(Math.floor(at / 3)) + (at % 3)] ?? 0);
  return shifted(
    { label: "Model", form: solid ? "triangles" : "dots", ink: "faint", points },
    times(plus(min, max), -0.5),
  );
}

/** Moves it to where the lesson has the model: that on toolpaths puts it on the bed. */
export function ghostAt(ghost: Shape, { bounds: [min, max] }: Lesson): Shape {
  return shifted(ghost, times(plus(min, max), 0.5));
}

function shifted(shape: Shape, by: Vec3): Shape {
  return { ...shape, points: shape.points.map((value, at) => value + (by[at % 3] ?? 0)) };
}
