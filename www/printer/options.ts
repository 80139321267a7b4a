/** The user's choices for pauses. They shape no G-code, so they are kept apart from the settings. */

import type { PauseOptions } from "./types.js";

const STORAGE_KEY = "lamella.pauses";
const VERSION = 1;

/** Ten minutes are enough to drop in a nut, and too few to cook the filament in the nozzle. */
const DEFAULTS: PauseOptions = { coolingMinutes: 10, bowdenLength: 0 };

export function storedPauseOptions(): PauseOptions {
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "{}");
    return {
      coolingMinutes: amountOr(stored.coolingMinutes, DEFAULTS.coolingMinutes),
      bowdenLength: amountOr(stored.bowdenLength, DEFAULTS.bowdenLength),
    };
  } catch {
    return DEFAULTS;
  }
}

export function storePauseOptions(options: PauseOptions): void {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: VERSION, ...options }));
  } catch {
    // Without storage, they last until the page is closed.
  }
}

function amountOr(value: unknown, fallback: number): number {
  return typeof value === "number" && value >= 0 ? value : fallback;
}
