import { messageOf } from "../format.js";
import type { Opener } from "../opening/opener.js";
import type { ProjectToken } from "../plate/history.js";
import { projectName } from "../plate/names.js";
import type { Action } from "../shell/notices.js";
import type { Workspace } from "../workspace.js";
import type { Arrival, Found } from "./arrival.js";
import { claim, isMarkedOpening, noteId, whileMarkedOpening } from "./claims.js";
import type { Database } from "./database.js";
import { saveProject } from "./project-file.js";
import { ProjectSettings } from "./project-settings.js";
import { type Content, type Entry, isEmpty, type PlateRecord } from "./record.js";
import { Writer } from "./writer.js";

/** Noted by a tab that has no record, so that a reload leaves it empty. */
const NO_RECORD = "none";

/** Keeps the project in the browser as it changes, brings kept ones back, and says when it can't. */
export class Keeper {
  readonly #workspace: Workspace;
  readonly #opener: Opener;
  readonly #database: Database;
  readonly #writer: Writer;
  readonly #projectSettings: ProjectSettings;
  /** Writing, opening and removing go in turn. */
  #queue: Promise<unknown> = Promise.resolve();
  /** Whether a write is waiting for its turn. It takes the project as it is then, so one is enough. */
  #isWriteDue = false;
  #writes = 0;
  /** Why the last write failed, which is said once and not on every change. */
  #failure: string | undefined;

  constructor(workspace: Workspace, opener: Opener, database: Database, { found, unreadable }: Arrival) {
    this.#workspace = workspace;
    this.#opener = opener;
    this.#database = database;
    this.#writer = new Writer(database);
    this.#projectSettings = new ProjectSettings(workspace);
    opener.onSettings = (saved) => this.#projectSettings.receive(saved);
    const { plate, settings } = workspace;
    for (const signal of [plate.state, plate.current, settings.values]) signal.onChange(() => this.#keep());
    addEventListener("beforeunload", (event) => {
      if (this.#writes > 0) event.preventDefault();
    });
    this.#reportUnreadable(unreadable);
    this.#start(found);
  }

  /** The projects that no open tab has, the latest first. */
  async earlier(): Promise<PlateRecord[]> {
    const records = await this.#inTurn(() => this.#writer.unclaimed());
    return records.filter((record) => !isEmpty(record));
  }

  /** The present project becomes an earlier one. */
  async openEarlier(record: PlateRecord): Promise<void> {
    await this.#open({ record, claim: await claim(record.id) });
  }

  forgetEarlier(): void {
    this.#remove(async () => (await this.#writer.unclaimed()).map(({ id }) => id));
  }

  #start(found: Found | undefined): void {
    if (!found) {
      noteId(NO_RECORD);
    } else if (isEmpty(found.record)) {
      this.#adopt(found, this.#workspace.plate.project);
    } else if (found.claim && isMarkedOpening(found.record.id)) {
      this.#leave(found, "the page stopped the last time that it was opened");
    } else {
      void this.#open(found);
    }
  }

  /** Files that are dropped meanwhile wait, and then join it. */
  #open(found: Found): Promise<void> {
    const { slicing } = this.#workspace;
    return whileMarkedOpening(found.record.id, async () => {
      await this.#opener.inOrder(`Restoring ${found.record.title}`, (signal) =>
        this.#inTurn(() => this.#restore(found, signal)),
      );
      if (slicing.state.value.phase === "working") await slicing.outcome();
    });
  }

  async #restore(found: Found, signal: AbortSignal): Promise<void> {
    const { plate, slicing, notices } = this.#workspace;
    const { document, assets, current, settings } = found.record;
    let project: ProjectToken;
    try {
      project = await plate.restore(document, await this.#database.files(assets), signal);
    } catch (error) {
      if (!signal.aborted) this.#database.doubt(assets);
      notices.clear("crash");
      this.#leave(found, signal.aborted ? "you cancelled" : messageOf(error));
      return;
    }
    this.#adopt(found, project);
    slicing.closeGcode();
    notices.clear("restoring");
    plate.current.value = Math.min(current, plate.state.value.plates.length - 1);
    if (settings) await this.#projectSettings.use(settings, [], project);
  }

  #adopt({ record, claim }: Found, project: ProjectToken): void {
    this.#writer.adopt(claim && { record, claim, project });
  }

  /** Leaves a record as it is, among the earlier projects. */
  #leave({ record, claim }: Found, reason: string): void {
    const { plate, notices } = this.#workspace;
    claim?.release();
    if (plate.isEmpty) noteId(NO_RECORD);
    notices.show("restoring", {
      tone: "warning",
      text: `“${record.title}” was not brought back, and is still under Recent:`,
      details: [reason],
      actions: [{ label: "Try again", run: () => void this.openEarlier(record) }],
    });
  }

  #keep(): void {
    if (this.#isWriteDue) return;
    this.#isWriteDue = true;
    this.#writes++;
    void this.#inTurn(async () => {
      this.#isWriteDue = false;
      try {
        const { project, files } = this.#workspace.plate;
        await this.#writer.write(project, this.#content(), files);
        this.#failure = undefined;
        this.#workspace.notices.clear("keeping");
      } catch (error) {
        this.#reportFailure(error);
      }
      this.#writes--;
    });
  }

  #content(): Content {
    const { plate, settings } = this.#workspace;
    if (plate.isEmpty) return { title: "", document: "", assets: [], current: 0 };
    const state = plate.state.value;
    const [name, count] = [projectName(state) || "Project", state.objects.length];
    return {
      title: count > 1 ? `${name}, ${count} objects` : name,
      document: state.document,
      assets: state.assets.map(({ id }) => id),
      current: plate.current.value,
      settings: settings.borrowed ?? { source: name, values: settings.values.value },
    };
  }

  #remove(ids: () => Promise<string[]>): void {
    this.#inTurn(async () => this.#writer.remove(await ids())).then(
      () => {
        // There may be room now. If there still isn't, that is said again.
        this.#failure = undefined;
        this.#keep();
      },
      (error) => this.#workspace.notices.show("restoring", { tone: "error", text: `Can't remove: ${causeOf(error)}` }),
    );
  }

  #reportFailure(error: unknown): void {
    const cause = causeOf(error);
    if (cause === this.#failure) return;
    this.#failure = cause;
    const actions: Action[] = [{ label: "Save it as a file", run: () => void saveProject(this.#workspace) }];
    if (isFull(error)) actions.push({ label: "Forget earlier projects", run: () => this.forgetEarlier() });
    const text = `Your changes to this project can't be kept, as ${cause}. They last until you close or reload the page.`;
    this.#workspace.notices.show("keeping", { tone: "warning", text, actions });
  }

  #reportUnreadable(entries: readonly Entry[]): void {
    if (entries.length === 0) return;
    const damaged = entries.filter(({ state }) => state === "damaged").map(({ id }) => id);
    const causes = entries.map(({ state }) =>
      state === "newer" ? "A newer Lamella saved it. Reload the page to update." : "Its record is damaged.",
    );
    const discard = { label: "Discard what is damaged", run: () => this.#remove(async () => damaged) };
    this.#workspace.notices.show("unreadable", {
      tone: "warning",
      text: "A project that is kept in this browser can't be read, and has been left as it is:",
      details: [...new Set(causes)],
      actions: damaged.length > 0 ? [discard] : [],
    });
  }

  #inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }
}

function isFull(error: unknown): boolean {
  return error instanceof DOMException && error.name === "QuotaExceededError";
}

export function causeOf(error: unknown): string {
  if (isFull(error)) return "the browser's storage is full";
  const isNewer = error instanceof DOMException && error.name === "VersionError";
  return isNewer
    ? "a newer Lamella has taken over the browser's storage"
    : "the browser's storage is blocked or not working";
}
