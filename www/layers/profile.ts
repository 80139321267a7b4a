/** A layer-height profile: pairs of a height above the bed and the layer height there, with straight lines between. */

import type { HeightRange } from "../engine/project.js";
import type { SettingValues, Vec2 } from "../engine/types.js";

export type Profile = readonly Vec2[];

/** The layer heights that a profile may ask for. */
export interface Limits {
  thinnest: number;
  thickest: number;
}

/** The engine's own bounds, for a `min_layer_height` or `max_layer_height` of 0. */
const THINNEST_MM = 0.01;
const THICKEST_PER_NOZZLE = 0.75;
/** Straight pieces in each half of a stroke's bell. */
const BELL_PIECES = 8;
/** A point that is this near the line between its neighbours says nothing. */
const STRAIGHT_MM = 2e-4;
/** Smoothing works on this many even steps, and averages over this many to either side. */
const SMOOTHING = { steps: 200, reach: 10 };

export function limitsOf(settings: SettingValues): Limits {
  const nozzle = Number(settings.nozzle_diameter);
  const usual = Number(settings.layer_height);
  const thickest = Math.min(Number(settings.max_layer_height) || THICKEST_PER_NOZZLE * nozzle, nozzle);
  const thinnest = Math.max(Number(settings.min_layer_height), THINNEST_MM);
  return { thinnest: Math.min(thinnest, usual), thickest: rounded(Math.max(thickest, usual)) };
}

export function within({ thinnest, thickest }: Limits, layerHeight: number): number {
  return Math.min(thickest, Math.max(thinnest, layerHeight));
}

/** Beyond its ends a profile stays level. At a step, the upper value holds. */
export function layerHeightAt(profile: Profile, z: number): number {
  const next = profile.findIndex(([height]) => height > z);
  const [above, below] = [profile[next], profile[next - 1]];
  if (!above) return profile.at(-1)?.[1] ?? 0;
  if (!below) return above[1];
  return below[1] + ((above[1] - below[1]) * (z - below[0])) / (above[0] - below[0]);
}

/** The profile that would give these layers. The first has its own setting, and so no part in it. */
export function fromLayers(tops: readonly number[], top: number): Profile {
  const points = tops.slice(1).map((z, index): Vec2 => {
    const bottom = tops[index] ?? 0;
    return [(bottom + z) / 2, z - bottom];
  });
  return spanning(points, top);
}

/** What the settings ask for, while there are no layers to go by. */
export function fromRanges(usual: number, ranges: readonly HeightRange[], top: number): Profile {
  const points: Vec2[] = [[0, usual]];
  let reached = 0;
  for (const range of ranges.toSorted((a, b) => a.bottom - b.bottom)) {
    const [bottom, own] = [Math.max(range.bottom, reached), Number(range.settings.layer_height ?? usual)];
    if (bottom >= range.top) continue;
    points.push([bottom, usual], [bottom, own], [range.top, own], [range.top, usual]);
    reached = range.top;
  }
  return spanning(points, top);
}

/** Cut off or drawn out to run from the bed to `top`, as other slicers require. */
export function spanning(profile: Profile, top: number): Profile {
  const inside = profile.filter(([z]) => z > 0 && z < top);
  return simplified([[0, layerHeightAt(profile, 0)], ...inside, [top, layerHeightAt(profile, top)]]);
}

/** Takes the profile through `target`, and fades the change out within `reach` above and below. */
export function pulled(profile: Profile, target: Vec2, reach: number, limits: Limits): Profile {
  const [centre, wanted] = target;
  const top = profile.at(-1)?.[0] ?? 0;
  const points = [...profile];
  for (let piece = -BELL_PIECES; piece <= BELL_PIECES; piece++) {
    const z = centre + (reach * piece) / BELL_PIECES;
    if (z > 0 && z < top) points.push([z, layerHeightAt(profile, z)]);
  }
  points.sort((a, b) => a[0] - b[0]);
  return simplified(
    points.map(([z, layerHeight]) => {
      if (Math.abs(z - centre) >= reach) return [z, layerHeight];
      const weight = (1 + Math.cos((Math.PI * (z - centre)) / reach)) / 2;
      return [z, within(limits, layerHeight + weight * (wanted - layerHeight))];
    }),
  );
}

/** Each height takes the weighted mean of those around it. */
export function smoothed(profile: Profile): Profile {
  const { steps, reach } = SMOOTHING;
  const step = (profile.at(-1)?.[0] ?? 0) / steps;
  const samples = Array.from({ length: steps + 1 }, (_, index) => layerHeightAt(profile, index * step));
  return simplified(
    samples.map((_, index) => {
      let [sum, weights] = [0, 0];
      for (let other = Math.max(0, index - reach); other <= Math.min(steps, index + reach); other++) {
        const weight = reach + 1 - Math.abs(other - index);
        sum += weight * (samples[other] ?? 0);
        weights += weight;
      }
      return [index * step, sum / weights];
    }),
  );
}

/** Rounded, and without the points that lie on a straight line, which strokes would otherwise pile up. */
function simplified(profile: Profile): Profile {
  const points = profile.map(([z, layerHeight]): Vec2 => [rounded(z), rounded(layerHeight)]);
  const kept: Vec2[] = [];
  // The slopes of the lines from the last point kept that pass close to every point since.
  let [least, most] = [-Infinity, Infinity];
  for (const [index, point] of points.entries()) {
    const [from, to] = [kept.at(-1), points[index + 1]];
    if (from && to) {
      least = Math.max(least, slope(from, point, -STRAIGHT_MM));
      most = Math.min(most, slope(from, point, STRAIGHT_MM));
      const onward = slope(from, to, 0);
      if (to[0] === from[0] || (least <= onward && onward <= most)) continue;
    }
    kept.push(point);
    [least, most] = [-Infinity, Infinity];
  }
  return kept;
}

function slope(from: Vec2, to: Vec2, offset: number): number {
  return (to[1] + offset - from[1]) / (to[0] - from[0]);
}

function rounded(length: number): number {
  return Number(length.toFixed(4));
}
