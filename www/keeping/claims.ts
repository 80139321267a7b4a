/**
 * Which tab has which kept plate. A tab holds a Web Lock on its plate's id, which the browser lets go of however the
 * tab ends, and notes the id in `sessionStorage`, which lasts through a reload. A duplicated tab gets a copy of the note
 * but not the lock. Where there are no locks, the records' revisions still keep tabs from overwriting each other.
 */

import { attempt } from "../settings/store.js";

const LOCK_PREFIX = "lamella-plate-";
const TAB_NOTE = "lamella.plate";
/** The page before a reload may take this long to let go of its lock. */
const HANDOVER_MS = 1000;
const OPENING_PREFIX = "lamella.opening.";

/** One tab's hold on one id. */
export interface Claim {
  id: string;
  release(): void;
}

/** Nothing if another tab holds the id. */
export function claim(id: string): Promise<Claim | undefined> {
  return request(id, { ifAvailable: true });
}

export async function claimAfterReload(id: string): Promise<Claim | undefined> {
  return (await claim(id)) ?? request(id, { signal: AbortSignal.timeout(HANDOVER_MS) });
}

export async function claimNew(): Promise<Claim> {
  const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
  return (await claim(id)) ?? unlocked(id);
}

/** The ids that open tabs hold, this one included. */
export async function claimedIds(): Promise<Set<string>> {
  const snapshot = await navigator.locks?.query().catch(() => undefined);
  const names = (snapshot?.held ?? []).map(({ name = "" }) => name);
  return new Set(names.filter((name) => name.startsWith(LOCK_PREFIX)).map((name) => name.slice(LOCK_PREFIX.length)));
}

function request(id: string, options: LockOptions): Promise<Claim | undefined> {
  if (!navigator.locks) return Promise.resolve(unlocked(id));
  return new Promise((resolve) => {
    const hold = (lock: Lock | null) =>
      lock ? new Promise<void>((release) => resolve({ id, release })) : resolve(undefined);
    // Locks are refused outright where the site may store nothing.
    navigator.locks
      .request(LOCK_PREFIX + id, options, hold)
      .catch(() => resolve(options.signal?.aborted ? undefined : unlocked(id)));
  });
}

function unlocked(id: string): Claim {
  return { id, release() {} };
}

/** The id that this tab had before it was reloaded, or that the tab had which it is a duplicate of. */
export function notedId(): string | undefined {
  return attempt(() => sessionStorage.getItem(TAB_NOTE)) ?? undefined;
}

export function noteId(id: string): void {
  attempt(() => sessionStorage.setItem(TAB_NOTE, id));
}

/** Runs `open` under a mark that stays only if the whole tab dies meanwhile, as it may when memory runs out. */
export async function whileMarkedOpening(id: string, open: () => Promise<unknown>): Promise<void> {
  const unmark = () => unmarkOpening(id);
  attempt(() => localStorage.setItem(OPENING_PREFIX + id, "1"));
  addEventListener("pagehide", unmark);
  try {
    await open();
  } finally {
    removeEventListener("pagehide", unmark);
    unmark();
  }
}

export function isMarkedOpening(id: string): boolean {
  return typeof attempt(() => localStorage.getItem(OPENING_PREFIX + id)) === "string";
}

export function unmarkOpening(id: string): void {
  attempt(() => localStorage.removeItem(OPENING_PREFIX + id));
}
