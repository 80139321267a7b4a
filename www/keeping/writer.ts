import type { AssetFile } from "../engine/project.js";
import type { ProjectToken } from "../plate/history.js";
import { areSame } from "../settings/values.js";
import { type Claim, claimedIds, claimNew, noteId, unmarkOpening } from "./claims.js";
import type { Database } from "./database.js";
import { type Content, isEmpty, type PlateRecord, RECORD_VERSION, soundRecords } from "./record.js";

/** Beside those that open tabs have. Each may hold large files, and a longer menu is hard to read. */
const MAX_EARLIER = 10;

/** The record that this tab writes to, as it last saw it. */
interface Own {
  claim: Claim;
  record: PlateRecord;
  /** The only project that may be written over it, unless it is empty. */
  project: ProjectToken;
}

/** Writes one tab's plate, and never over another's. Its calls must not overlap. */
export class Writer {
  readonly #database: Database;
  #own: Own | undefined;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Goes on with a stored record. Without one, the next write starts a record of its own. */
  adopt(own: Own | undefined): void {
    this.#own?.claim.release();
    this.#own = own;
    if (own) noteId(own.claim.id);
  }

  /** Another project than the last leaves that one's record as it is. */
  async write(project: ProjectToken, content: Content, files: readonly AssetFile[]): Promise<void> {
    const own = this.#own;
    // The note may have been withdrawn while the plate was empty.
    if (own) noteId(own.claim.id);
    if (own ? isSame(own.record, content) : isEmpty(content)) return;
    if (own && (isEmpty(own.record) || own.project === project)) {
      const record = recordOf(content, own.claim.id, own.record.revision + 1);
      if (await this.#database.write(record, files)) {
        const wasEmpty = isEmpty(own.record);
        own.record = record;
        own.project = project;
        if (wasEmpty) await this.#prune(content);
        return;
      }
    }
    await this.#startRecord(project, content, files);
    await this.#prune(content);
  }

  /** Those that no open tab has, the latest first. */
  async unclaimed(): Promise<PlateRecord[]> {
    const records = soundRecords(await this.#database.entries());
    // Asked second, as a tab claims an id before it writes the record.
    const claimed = await claimedIds();
    return records.filter(({ id }) => !claimed.has(id) && id !== this.#own?.claim.id);
  }

  async remove(ids: readonly string[]): Promise<void> {
    if (ids.length > 0) await this.#database.remove(ids);
    for (const id of ids) unmarkOpening(id);
  }

  async #startRecord(project: ProjectToken, content: Content, files: readonly AssetFile[]): Promise<void> {
    const claim = await claimNew();
    const record = recordOf(content, claim.id, 1);
    try {
      await this.#database.write(record, files);
    } catch (error) {
      claim.release();
      throw error;
    }
    this.adopt({ claim, record, project });
  }

  /** Removes the empty records, those that repeat a later one, and the oldest. */
  async #prune(latest: Content): Promise<void> {
    const kept: Content[] = [];
    const removed: string[] = [];
    for (const record of await this.unclaimed()) {
      const isRepeat = [latest, ...kept].some((later) => isSameWork(later, record));
      if (isEmpty(record) || isRepeat || kept.length === MAX_EARLIER) removed.push(record.id);
      else kept.push(record);
    }
    await this.remove(removed);
  }
}

function recordOf(content: Content, id: string, revision: number): PlateRecord {
  return { version: RECORD_VERSION, id, revision, savedAt: Date.now(), ...content };
}

function isSameWork(a: Content, b: Content): boolean {
  return a.document === b.document && areSame(a.settings?.values ?? {}, b.settings?.values ?? {});
}

function isSame(a: Content, b: Content): boolean {
  return isSameWork(a, b) && a.current === b.current;
}
