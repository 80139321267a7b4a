/** What plates and their files are called. */

import { withoutExtension } from "../download.js";
import type { ProjectState } from "../engine/project.js";
import { sourceOf } from "./lookup.js";

export function plateName({ plates }: ProjectState, plate: number): string {
  return plates[plate]?.name || `Plate ${plate + 1}`;
}

/** That of its only object, or else of the file that its first object came from. It has no extension. */
export function projectName(state: ProjectState): string {
  const { objects } = state;
  const [first] = objects;
  if (!first) return "project";
  const source = sourceOf(state, first)?.name ?? first.name;
  const isRenamed = objects.length === 1 && first.name !== source && !source.toLowerCase().endsWith(".3mf");
  return isRenamed ? first.name : withoutExtension(source);
}

/** Each plate's differs from the others' by its number. */
export function gcodeName(state: ProjectState, plate: number): string {
  const words = [projectName(state)];
  if (state.plates.length > 1) words.push("plate", String(plate + 1), state.plates[plate]?.name ?? "");
  const name = words.filter((word) => word !== "").join("-");
  return `${name.replace(/[\\/:*?"<>|]/g, "_")}.gcode`;
}
