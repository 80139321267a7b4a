/**
 * How a preview's layers lie. Objects with different layer heights take turns, so a layer may hold only some of them.
 * Objects that print one at a time each have a stack of layers that starts at the bed.
 */

import { MoveKind, type Preview } from "../engine/types.js";
import { decimal } from "../format.js";
import { countUpTo, movesOf } from "./moves.js";

/** G-code gives heights to a thousandth of a millimetre. */
export const SAME_HEIGHT_MM = 1e-3;
/** No usual nozzle prints thicker ones. */
const THICKEST_LAYER_MM = 1.5;

/** Layers whose heights rise. */
export interface Stack {
  first: number;
  /** The layer after its last. */
  end: number;
}

/** They are asked for many times a frame. */
const knownStacks = new WeakMap<Preview, readonly Stack[]>();

export function stacksOf(preview: Preview): readonly Stack[] {
  const stacks = knownStacks.get(preview) ?? findStacks(preview);
  knownStacks.set(preview, stacks);
  return stacks;
}

function findStacks({ layerZ }: Preview): Stack[] {
  const nearBed = (layerZ[0] ?? 0) + THICKEST_LAYER_MM;
  const isBackDown = (layer: number) => (layerZ[layer] ?? 0) <= Math.min(nearBed, layerZ[layer - 1] ?? Infinity);
  const firsts = [...layerZ.keys()].filter(isBackDown);
  return firsts.map((first, index) => ({ first, end: firsts[index + 1] ?? layerZ.length }));
}

export function stackIndexOf(stacks: readonly Stack[], layer: number): number {
  return stacks.findLastIndex(({ first }) => first <= layer);
}

/** The stack's first layer whose top is at or above `z`, if it reaches that high. */
export function layerReaching({ layerZ }: Preview, { first, end }: Stack, z: number): number | undefined {
  const layer = first + countUpTo(layerZ.subarray(first, end), z - SAME_HEIGHT_MM);
  return layer < end ? layer : undefined;
}

export function layerOfMove({ layerStarts, layerZ }: Preview, move: number): number {
  return Math.min(countUpTo(layerStarts, move), layerZ.length) - 1;
}

/** The lowest of the layers under `layer` that hold some object's top so far. It is `layer` itself on the bed. */
export function lowestInSight(preview: Preview, layer: number): number {
  const stacks = stacksOf(preview);
  const first = stacks[stackIndexOf(stacks, layer)]?.first ?? 0;
  const z = preview.layerZ[layer] ?? 0;
  let lowest = Math.max(first, layer - 1);
  for (let below = lowest - 1; below >= first; below--) {
    const depth = z - (preview.layerZ[below] ?? 0);
    if (depth > THICKEST_LAYER_MM) break;
    if (depth <= thickness(preview, below) + SAME_HEIGHT_MM) lowest = below;
  }
  return lowest;
}

/** Of the layer's thickest object. A bridge hangs below its layer, so no bead counts that is as high as it is wide. */
function thickness(preview: Preview, layer: number): number {
  const { kinds, widths, heights } = preview;
  const [first, end] = movesOf(preview, layer);
  let thickest = 0;
  for (let move = first; move < end; move++) {
    const height = heights[move] ?? 0;
    if (kinds[move] !== MoveKind.travel && height < (widths[move] ?? 0)) thickest = Math.max(thickest, height);
  }
  return thickest;
}

/** As in "0.4 mm", or "0.4 mm in object 2 of 3". */
export function heightText(preview: Preview, layer: number): string {
  const stacks = stacksOf(preview);
  const height = `${decimal(preview.layerZ[layer] ?? 0, 3)} mm`;
  return stacks.length > 1 ? `${height} in object ${stackIndexOf(stacks, layer) + 1} of ${stacks.length}` : height;
}
