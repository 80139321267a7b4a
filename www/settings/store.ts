import type { Notices } from "../shell/notices.js";
import { type Fields, FORMAT_VERSION, isFromNewerVersion, parseRecord } from "./stored.js";

const PREFIX = "lamella.";
/** Where a record that can't be read is kept, in case its owner can mend it. */
const DAMAGED_PREFIX = "lamella-damaged.";

/** Records in the browser's storage. Each has its own key and version, so that harm to one costs no other. */
export class Store {
  readonly #notices: Notices;
  readonly #problems: string[] = [];
  readonly #newer = new Set<string>();

  constructor(notices: Notices) {
    this.#notices = notices;
  }

  names(start: string): string[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    return keys.filter((key) => key.startsWith(PREFIX + start)).map((key) => key.slice(PREFIX.length));
  }

  read<T>(name: string, interpret: (record: Fields) => T | undefined): T | undefined {
    const text = attempt(() => localStorage.getItem(PREFIX + name));
    if (typeof text !== "string") return undefined;
    const record = parseRecord(text) ?? {};
    if (isFromNewerVersion(record)) {
      this.#newer.add(name);
      this.report(`“${name}” was saved by a newer Lamella. It is left as it is, and changes to it are not saved`);
      return undefined;
    }
    const { version } = record;
    const value = version === FORMAT_VERSION ? interpret(record) : undefined;
    if (value === undefined) {
      this.remove(name);
      attempt(() => localStorage.setItem(DAMAGED_PREFIX + name, text));
      this.report(`“${name}” was damaged, and has been set aside`);
    }
    return value;
  }

  /** False if the browser refused, which leaves the record as it was. */
  write(name: string, record: object): boolean {
    if (this.#newer.has(name)) return false;
    try {
      localStorage.setItem(PREFIX + name, JSON.stringify({ version: FORMAT_VERSION, ...record }));
      return true;
    } catch {
      const text =
        "This change could not be saved, as the browser's storage is full or turned off. It holds until you close " +
        "the page, and what was saved before is safe. To keep it, use Save to a file under All settings.";
      this.#notices.show("storage", { tone: "warning", text });
      return false;
    }
  }

  remove(name: string): void {
    attempt(() => localStorage.removeItem(PREFIX + name));
  }

  /** Tells the user of something stored that can't be used. */
  report(problem: string): void {
    this.#problems.push(problem);
    const text = "Some saved settings could not be used. All the others are kept.";
    this.#notices.show("storage", { tone: "warning", text, details: this.#problems });
  }
}

/** Even naming `localStorage` throws where the user has blocked it. */
export function attempt<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
