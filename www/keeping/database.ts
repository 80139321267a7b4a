/** The plates and their source files in IndexedDB. Each change is one transaction, so it is made whole or not at all. */

import type { AssetFile, AssetId } from "../engine/project.js";
import { isRecord } from "../settings/stored.js";
import { sleep } from "../signal.js";
import { type Entry, type PlateRecord, readEntry } from "./record.js";

const NAME = "lamella";
const VERSION = 1;
const PLATES = "plates";
const ASSETS = "assets";
/** A browser may leave a request to open unanswered, and the page waits for it to start. */
const OPEN_TIMEOUT_MS = 5000;

interface Stores {
  plates: IDBObjectStore;
  assets: IDBObjectStore;
}

export class Database {
  #connection: Promise<IDBDatabase> | undefined;
  /** The assets of plates that would not open. One may be damaged, so each is written again when next needed. */
  readonly #doubted = new Set<AssetId>();

  entries(): Promise<Entry[]> {
    return this.#transact("readonly", async ({ plates }) => {
      const [keys, values] = await Promise.all([answer(plates.getAllKeys()), answer(plates.getAll())]);
      return keys.map((key, index) => readEntry(String(key), values[index]));
    });
  }

  files(ids: readonly AssetId[]): Promise<AssetFile[]> {
    return this.#transact("readonly", ({ assets }) =>
      Promise.all(ids.map(async (id) => readAsset(id, await answer(assets.get(id))))),
    );
  }

  doubt(ids: readonly AssetId[]): void {
    for (const id of ids) this.#doubted.add(id);
  }

  /** Writes a record and those of its files that are new. False, with nothing written, if it isn't the next revision. */
  async write(record: PlateRecord, files: readonly AssetFile[]): Promise<boolean> {
    const isWritten = await this.#transact("readwrite", async (stores) => {
      const stored: unknown = await answer(stores.plates.get(record.id));
      const before = stored === undefined ? undefined : readEntry(record.id, stored);
      if (before && (before.state !== "sound" || before.record.revision !== record.revision - 1)) return false;

      stores.plates.put(record, record.id);
      if (before?.record.assets.some((id) => !record.assets.includes(id))) await dropUnusedAssets(stores);
      const present = new Set(await answer(stores.assets.getAllKeys()));
      for (const { id, name, bytes } of files) {
        if (!present.has(id) || this.#doubted.has(id)) stores.assets.put({ name, bytes }, id);
      }
      return true;
    });
    if (isWritten) for (const { id } of files) this.#doubted.delete(id);
    return isWritten;
  }

  remove(ids: readonly string[]): Promise<void> {
    return this.#transact("readwrite", (stores) => {
      for (const id of ids) stores.plates.delete(id);
      return dropUnusedAssets(stores);
    });
  }

  /** `work` may wait only for requests of its transaction, which would otherwise end under it. */
  async #transact<T>(mode: IDBTransactionMode, work: (stores: Stores) => Promise<T>): Promise<T> {
    const transaction = (await this.#connect()).transaction([PLATES, ASSETS], mode);
    const isCommitted = new Promise<boolean>((resolve) => {
      transaction.oncomplete = () => resolve(true);
      transaction.onabort = () => resolve(false);
    });
    try {
      const result = await work({ plates: transaction.objectStore(PLATES), assets: transaction.objectStore(ASSETS) });
      if (await isCommitted) return result;
      throw new Error("the browser gave up on it");
    } catch (error) {
      const cause = transaction.error ?? error;
      abort(transaction);
      throw cause;
    }
  }

  /** A connection that fails or closes, as when the user clears the site's data, is made again when next needed. */
  #connect(): Promise<IDBDatabase> {
    const forget = () => {
      this.#connection = undefined;
    };
    if (!this.#connection) {
      this.#connection = open(forget);
      this.#connection.catch(forget);
    }
    return this.#connection;
  }
}

async function open(onClose: () => void): Promise<IDBDatabase> {
  const request = indexedDB.open(NAME, VERSION);
  request.onupgradeneeded = () => {
    request.result.createObjectStore(PLATES);
    request.result.createObjectStore(ASSETS);
  };
  request.addEventListener("success", () => {
    const connection = request.result;
    connection.onclose = onClose;
    // A newer Lamella in another tab must not have to wait for this one.
    connection.onversionchange = () => {
      connection.close();
      onClose();
    };
  });
  const connection = await Promise.race([answer(request), sleep(OPEN_TIMEOUT_MS)]);
  if (!connection) throw new Error("the browser's storage does not answer");
  return connection;
}

function answer<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function abort(transaction: IDBTransaction): void {
  try {
    transaction.abort();
  } catch {
    // It has ended already.
  }
}

function readAsset(id: AssetId, stored: unknown): AssetFile {
  const { name, bytes } = isRecord(stored) ? stored : { name: undefined, bytes: undefined };
  if (typeof name === "string" && bytes instanceof Uint8Array) return { id, name, bytes };
  throw new Error("one of its files is missing from the browser's storage");
}

/** A record that can't be read keeps every asset that it mentions, wherever it does. */
async function dropUnusedAssets({ plates, assets }: Stores): Promise<void> {
  const [records, ids] = await Promise.all([answer(plates.getAll()), answer(assets.getAllKeys())]);
  const mentions = records.map((stored) => {
    const entry = readEntry("", stored);
    return JSON.stringify(entry.state === "sound" ? entry.record.assets : stored);
  });
  for (const id of ids) {
    if (!mentions.some((text) => text.includes(String(id)))) assets.delete(id);
  }
}
