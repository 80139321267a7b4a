/** Numbers and errors as people read them. */

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** At most `digits` decimals, with no trailing zeros. */
export function decimal(value: number, digits: number): string {
  return String(Number(value.toFixed(digits)));
}

/** A box's sides, with more decimals for a very short one. */
export function dimensions(sides: readonly number[]): string {
  return `${sides.map((side) => decimal(side, side < 1 ? 3 : 1)).join(" × ")} mm`;
}

export function count(value: number): string {
  return value.toLocaleString("en");
}

export function byteSize(bytes: number): string {
  if (bytes < 1e3) return `${bytes} bytes`;
  return bytes < 1e6 ? `${decimal(bytes / 1e3, 0)} kB` : `${decimal(bytes / 1e6, 1)} MB`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
