/** Which kept plate a tab starts with. */

import { type Claim, claim, claimAfterReload, notedId } from "./claims.js";
import type { Database } from "./database.js";
import { type Entry, type PlateRecord, soundRecords } from "./record.js";

/** A record to open. Without a claim, another tab has it and this one goes on with a copy. */
export interface Found {
  record: PlateRecord;
  claim: Claim | undefined;
}

export interface Arrival {
  found: Found | undefined;
  /** The records that are damaged or from a newer version. */
  unreadable: Entry[];
}

/** After a reload it is the tab's own, and on a new visit the latest that no open tab has. */
export async function arrive(database: Database): Promise<Arrival> {
  const id = notedId();
  // Claimed before it is read, so that the page before a reload has finished with it.
  const own = id === undefined ? undefined : await claimAfterReload(id);
  // A store that can't be read is reported once there is something to keep in it.
  const entries = await database.entries().catch(() => []);
  const unreadable = entries.filter(({ state }) => state !== "sound");
  const records = soundRecords(entries);
  if (id === undefined) return { found: await firstUnclaimed(records), unreadable };

  const record = records.find((each) => each.id === id);
  if (!record) own?.release();
  return { found: record && { record, claim: own }, unreadable };
}

async function firstUnclaimed(records: readonly PlateRecord[]): Promise<Found | undefined> {
  for (const record of records) {
    const claimed = await claim(record.id);
    if (claimed) return { record, claim: claimed };
  }
  return undefined;
}
