import { withoutExtension } from "../download.js";
import { type Engine, EngineCrashed, type PlateObject, type Progress, type SettingValues } from "../engine/types.js";
import { messageOf } from "../format.js";
import { type Item, toPlateObject } from "../plate/item.js";
import type { Plate } from "../plate/plate.js";
import type { NamedJob } from "../printer/index.js";
import type { Notices } from "../shell/notices.js";
import { Signal, sleep } from "../signal.js";

/** Edits that follow each other this closely, as from a held arrow key, share one slice. */
const EDIT_PAUSE_MS = 200;

export type State =
  | { phase: "empty" | "cancelled" }
  | { phase: "working"; stage: string; share?: number }
  | { phase: "refused"; reason: string }
  | { phase: "done"; job: NamedJob };

/** Keeps the G-code in step with the plate and the settings. Only the `done` state has a job that is current. */
export class Slicing {
  readonly state = new Signal<State>({ phase: "empty" });
  /** The name of the G-code file that is shown instead of a plate. */
  readonly gcodeName = new Signal<string | undefined>(undefined);
  readonly #engine: Engine;
  readonly #plate: Plate;
  readonly #settings: Signal<SettingValues>;
  readonly #notices: Notices;
  readonly #holds = new Set<AbortController>();
  readonly #waiting: ((state: State) => void)[] = [];
  #running: AbortController | undefined;
  #gcode: Uint8Array | undefined;
  /** The last result, and the input that it is for. */
  #settled: { input: string; state: State } | undefined;

  constructor(engine: Engine, plate: Plate, settings: Signal<SettingValues>, notices: Notices) {
    this.#engine = engine;
    this.#plate = plate;
    this.#settings = settings;
    this.#notices = notices;
    plate.items.onChange(() => {
      this.#setGcode(undefined, undefined);
      this.#refresh(EDIT_PAUSE_MS);
    });
    settings.onChange(() => this.#refresh(EDIT_PAUSE_MS));
  }

  /** Runs work that may change the input. The engine is freed for it, and the result counts as out of date meanwhile. */
  async hold(stage: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const hold = new AbortController();
    this.#holds.add(hold);
    this.#running?.abort();
    this.state.value = { phase: "working", stage };
    try {
      await work(hold.signal);
    } finally {
      this.#holds.delete(hold);
      if (!hold.signal.aborted) this.#refresh(0);
    }
  }

  cancel(): void {
    for (const controller of [...this.#holds, this.#running]) controller?.abort();
    this.#holds.clear();
    this.#finish(this.#withoutWork() ?? { phase: "cancelled" });
  }

  restart(): void {
    this.#settled = undefined;
    this.#refresh(0);
  }

  /** Tells the user that the worker died. The engine starts another by itself. */
  reportCrash({ message }: EngineCrashed): void {
    const text = `${message} It has been restarted, and your plate and settings are as they were.`;
    const actions = this.state.value.phase === "done" ? [{ label: "Slice again", run: () => this.restart() }] : [];
    this.#notices.show("crash", { tone: "warning", text, actions });
  }

  /** How the work in hand ends. */
  outcome(): Promise<State> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Shows a G-code file in place of the plate, which undo brings back. Call it during a `hold`. */
  async showGcode(name: string, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    const settings = this.#settings.value;
    const job = { ...(await this.#engine.openGcode(bytes, settings)), name };
    signal.throwIfAborted();
    this.#plate.clear();
    this.#setGcode(name, bytes);
    this.#settled = { input: this.#input(settings), state: { phase: "done", job } };
  }

  #setGcode(name: string | undefined, bytes: Uint8Array | undefined): void {
    this.#gcode = bytes;
    this.gcodeName.value = name;
  }

  #objects(): PlateObject[] {
    return this.#plate.items.value.map((item) => toPlateObject(item, this.#plate.bed.value));
  }

  #input(settings = this.#settings.value): string {
    return JSON.stringify([this.#objects(), settings]);
  }

  /** The state that the input has without any slicing, if there is one. */
  #withoutWork(): State | undefined {
    if (!this.#gcode && this.#plate.items.value.length === 0) return { phase: "empty" };
    return this.#settled?.input === this.#input() ? this.#settled.state : undefined;
  }

  #refresh(pause: number): void {
    this.#running?.abort();
    if (this.#holds.size > 0) return;
    const known = this.#withoutWork();
    if (known) this.#finish(known);
    else void this.#run(pause);
  }

  async #run(pause: number): Promise<void> {
    this.#running = new AbortController();
    const { signal } = this.#running;
    // The engine keeps the layers of its last slice only, so an older result can't come back.
    this.#settled = undefined;
    this.state.value = { phase: "working", stage: "Slicing" };
    await sleep(pause);
    if (signal.aborted) return;
    const state = await this.#attemptTwice(signal).then(
      (job): State => ({ phase: "done", job }),
      (error): State => ({ phase: "refused", reason: messageOf(error) }),
    );
    if (signal.aborted) return;
    this.#settled = { input: this.#input(), state };
    this.#finish(state);
  }

  /** A worker may die by chance. One that dies twice on the same input would go on doing so. */
  async #attemptTwice(signal: AbortSignal): Promise<NamedJob> {
    try {
      return await this.#attempt(signal);
    } catch (error) {
      if (!(error instanceof EngineCrashed) || signal.aborted) throw error;
      return this.#attempt(signal);
    }
  }

  async #attempt(signal: AbortSignal): Promise<NamedJob> {
    const [settings, gcodeName] = [this.#settings.value, this.gcodeName.value];
    if (this.#gcode && gcodeName) return { ...(await this.#engine.openGcode(this.#gcode, settings)), name: gcodeName };

    const onProgress = (progress: Progress) => {
      if (!signal.aborted) this.state.value = { phase: "working", ...progress };
    };
    const items = this.#plate.items.value;
    // The engine works in order: meshes that are only copied go before the slice, and those that are computed after it.
    this.#loadMeshes(items.filter(({ model, smooth }) => !smooth && ["mesh", "cloud"].includes(model.info.kind)));
    const slice = this.#engine.slice(this.#objects(), settings, { onProgress, signal });
    this.#loadMeshes(items);
    return { ...(await slice), name: `${withoutExtension(items[0]?.model.info.name ?? "plate")}.gcode` };
  }

  #loadMeshes(items: readonly Item[]): void {
    this.#plate.loadMeshes(items).catch((error) => {
      if (error instanceof EngineCrashed) return;
      this.#notices.show("view", { tone: "warning", text: `An object can't be drawn in 3D: ${messageOf(error)}` });
    });
  }

  #finish(state: State): void {
    this.state.value = state;
    for (const resolve of this.#waiting.splice(0)) resolve(state);
  }
}
