import type { AssetFile, AssetId, Edit, Edited, Id, ProjectState } from "../engine/project.js";
import { type Engine, EngineCrashed, type SettingValues } from "../engine/types.js";
import { messageOf } from "../format.js";
import { inOneNotice, type Notices } from "../shell/notices.js";
import { Signal } from "../signal.js";
import { type Bed, bedOf } from "./bed.js";
import type { CutPlane } from "./cut-plane.js";
import { History, type ProjectToken, type Step } from "./history.js";
import { copiesOn, findCopy, newIn, objectsOf, type Placed, type Selected, selectedIn } from "./lookup.js";
import { Meshes } from "./meshes.js";

const EMPTY: ProjectState = { document: "", assets: [], plates: [{ name: "", events: [] }], objects: [] };

/**
 * An edit, or the means to make one when its turn comes. Whatever is worked out from the state, such as a list with one
 * more entry, must be a function: edits before it may still be on their way.
 */
export type Change = Edit | ((state: ProjectState) => Edit | undefined | Promise<Edit | undefined>);

export type SelectionChange = (selected: Selected) => Edit | undefined | Promise<Edit | undefined>;

/** Work with the engine that gives a new state, or nothing if there is to be none. */
export type Work = (state: ProjectState, settings: SettingValues) => Promise<Edited | undefined>;

interface StepOptions {
  gesture?: string | undefined;
  /** Which of the things that the step adds are then selected. */
  select?: "one" | "all";
  /** Whether the step is where the visit starts, with nothing before it to go back to. */
  isStart?: boolean;
  /** The project that the step opens in place of the present one. */
  opens?: ProjectToken;
}

/** The page's view of the project: its present state, what is selected, and the steps to undo. Changes run in order. */
export class Plate {
  readonly state = new Signal(EMPTY);
  /** The plate on view, from 0. */
  readonly current = new Signal(0);
  /** Copies on that plate, or one volume. An object stands for its copies. It is empty only if the plate is. */
  readonly selection = new Signal<readonly Id[]>([]);
  /** Whether any change is on its way, so that `state` is about to be replaced. */
  readonly isChanging = new Signal(false);
  /** Where the selected copy would be cut, while the user is choosing that. */
  readonly cutPlane = new Signal<CutPlane | undefined>(undefined);
  readonly bed: Signal<Bed>;
  readonly meshes: Meshes;
  readonly #engine: Engine;
  readonly #settings: Signal<SettingValues>;
  readonly #notices: Notices;
  readonly #history = new History();
  /** Those of the present state and of every step to undo or redo. */
  readonly #files = new Map<AssetId, AssetFile>();
  /** The settings that `state` was worked out for. */
  #stateSettings: SettingValues;
  #project: ProjectToken = Symbol();
  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(engine: Engine, settings: Signal<SettingValues>, notices: Notices) {
    this.#engine = engine;
    this.#settings = settings;
    this.#stateSettings = settings.value;
    this.#notices = notices;
    this.meshes = new Meshes(engine);
    this.bed = new Signal(bedOf(settings.value));
    settings.onChange(() => {
      const bed = bedOf(settings.value);
      if (JSON.stringify(bed) !== JSON.stringify(this.bed.value)) this.bed.value = bed;
      void this.#inTurn(() => this.#lookAgain());
    });
    this.current.onChange(() => this.#select(this.selection.value));
    this.selection.onChange(() => {
      this.cutPlane.value = undefined;
    });
  }

  /** The project that `state` belongs to. One begins with its first object, and ends when its last is removed. */
  get project(): ProjectToken {
    return this.#project;
  }

  /** Whether no plate has an object. */
  get isEmpty(): boolean {
    return this.state.value.objects.length === 0;
  }

  /** The source files that `state` needs. */
  get files(): AssetFile[] {
    return this.state.value.assets.flatMap(({ id }) => this.#files.get(id) ?? []);
  }

  /** Those on the plate on view. */
  get copies(): Placed[] {
    return copiesOn(this.state.value, this.current.value);
  }

  /** All that is selected. It changes with `state` and `selection`. */
  get picked(): Selected | undefined {
    return selectedIn(this.state.value, this.current.value, this.selection.value);
  }

  /** The same, but nothing unless all of it belongs to one object. */
  get selected(): Selected | undefined {
    const { picked } = this;
    return picked?.copies.every(({ object }) => object === picked.object) ? picked : undefined;
  }

  get canUndo(): boolean {
    return this.#history.canUndo;
  }

  get canRedo(): boolean {
    return this.#history.canRedo;
  }

  /** Changes in a row with the same `gesture`, such as typing, are undone together. A refusal is shown, and gives false. */
  edit(change: Change, gesture?: string): Promise<boolean> {
    return this.#told(this.tryEdit(change, gesture));
  }

  /** Like `edit`, but a refusal rejects, for the caller to show. */
  tryEdit(change: Change, gesture?: string): Promise<void> {
    return this.#inTurn(() => this.#commit(this.#editing(change), { gesture }));
  }

  /** Edits what is selected now, or else what `ids` select, as it is when its turn comes. */
  editSelection(change: SelectionChange, gesture?: string, ids = this.selection.value): Promise<boolean> {
    const plate = this.current.value;
    const ofSelection = (state: ProjectState) => {
      const selected = selectedIn(state, plate, ids);
      return selected && change(selected);
    };
    return this.edit(ofSelection, gesture && `${gesture} ${ids}`);
  }

  /** Adds copies to the selection, or takes them out if all are in it. The last one stays. */
  toggle(copies: readonly Id[]): void {
    const before = this.picked?.copies.map(({ copy }) => copy.id) ?? [];
    const others = before.filter((id) => !copies.includes(id));
    const after = copies.every((id) => before.includes(id)) ? others : [...others, ...copies];
    if (after.length > 0) this.selection.value = after;
  }

  /** Edits, and selects the copies or volumes that this makes. */
  create(change: Change): Promise<boolean> {
    return this.#told(this.#inTurn(() => this.#commit(this.#editing(change), { select: "all" })));
  }

  /** Makes one step of `work`, such as opening files, and selects one thing that it adds. It rejects as that does. */
  add(work: Work): Promise<void> {
    return this.#inTurn(() => this.#commit(work, { select: "one" }));
  }

  /** Starts an empty project. Undo brings the last one back. */
  clear(): Promise<void> {
    const work: Work = async (state) => (state === EMPTY ? undefined : { state: EMPTY, files: [], notes: [] });
    return this.#inTurn(() => this.#commit(work, { opens: Symbol() }));
  }

  /** Puts a stored project in place of the present one. If it is refused, it rejects and nothing changes. */
  async restore(document: string, files: readonly AssetFile[], signal: AbortSignal): Promise<ProjectToken> {
    const work: Work = async (_, settings) => {
      for (const file of files) await this.#engine.loadAsset(file, { signal });
      return { ...(await this.#engine.edit(document, settings, { type: "look" })), files: [...files] };
    };
    const opens = Symbol();
    await this.#inTurn(() => this.#commit(work, { select: "one", isStart: this.isEmpty && !this.canUndo, opens }));
    return opens;
  }

  undo(): Promise<void> {
    return this.#inTurn(() => this.#travel(this.#history.undo(this.#step)));
  }

  redo(): Promise<void> {
    return this.#inTurn(() => this.#travel(this.#history.redo(this.#step)));
  }

  /** Resolves once the changes asked for so far have been made or refused. */
  async settled(): Promise<void> {
    await this.#queue;
  }

  /** Asks for the meshes that the plate on view lacks. */
  async loadMeshes(which: "quick" | "all"): Promise<void> {
    const volumes = objectsOf(this.copies).flatMap((object) => object.volumes);
    const wanted = volumes.filter((volume) => which === "all" || !this.meshes.isSlow(volume));
    try {
      await Promise.all(wanted.map((volume) => this.meshes.load(this.state.value, this.#stateSettings, volume)));
    } catch (error) {
      this.#notices.show("view", { tone: "warning", text: `An object can't be drawn in 3D: ${messageOf(error)}` });
    }
  }

  get #step(): Step {
    const [state, settings] = [this.state.value, this.#stateSettings];
    return { project: this.#project, state, settings, current: this.current.value, selection: this.selection.value };
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    this.#waiting++;
    const result = this.#queue.then(work).finally(() => {
      this.#waiting--;
      this.isChanging.value = this.#waiting > 0;
    });
    this.#queue = result.catch(() => {});
    this.isChanging.value = true;
    return result;
  }

  async #told(work: Promise<void>): Promise<boolean> {
    try {
      await work;
      return true;
    } catch (error) {
      this.#notices.show("plate", { tone: "error", text: messageOf(error) });
      return false;
    }
  }

  #editing(change: Change): Work {
    return async (state, settings) => {
      const edit = typeof change === "function" ? await change(state) : change;
      return edit && this.#send(state, settings, edit);
    };
  }

  /** A worker may die by chance, and the next one loses nothing by that. */
  async #send({ document }: ProjectState, settings: SettingValues, edit: Edit): Promise<Edited> {
    try {
      return await this.#engine.edit(document, settings, edit);
    } catch (error) {
      if (!(error instanceof EngineCrashed)) throw error;
      return this.#engine.edit(document, settings, edit);
    }
  }

  async #commit(work: Work, { gesture, select, isStart, opens }: StepOptions): Promise<void> {
    const [before, settings] = [this.state.value, this.#settings.value];
    try {
      const edited = await work(before, settings);
      if (!edited) return;
      const { state, files, notes } = edited;
      for (const file of files) this.#files.set(file.id, file);
      if (opens || state.document !== before.document) {
        if (!isStart) this.#history.record(this.#step, gesture);
        // What was said or offered was for the project as it then was.
        this.#notices.clear("plate");
        const fresh = select ? newIn(state, before, this.current.value) : [];
        const added = select === "one" ? fresh.slice(0, 1) : fresh;
        const current = findCopy(state, added[0] ?? 0)?.copy.plate ?? this.current.value;
        const beginsOrEnds = this.isEmpty !== (state.objects.length === 0);
        const project = opens ?? (beginsOrEnds ? Symbol() : this.#project);
        this.#show({ project, state, settings, current, selection: added.length > 0 ? added : this.selection.value });
      }
      if (notes.length > 0) this.#notices.show("plate", { tone: "warning", ...inOneNotice("Worth knowing:", notes) });
    } finally {
      this.#forgetUnused();
    }
  }

  async #travel(step: Step | undefined): Promise<void> {
    if (!step) return;
    this.#notices.clear("plate");
    this.#show(step);
    await this.#lookAgain();
  }

  /** Another printer or brim moves the copies' marks, so a state is only good for its own settings. */
  async #lookAgain(): Promise<void> {
    const settings = this.#settings.value;
    if (settings === this.#stateSettings || this.isEmpty) return;
    try {
      const { state } = await this.#send(this.state.value, settings, { type: "look" });
      this.#show({ ...this.#step, state, settings });
    } catch (error) {
      this.#notices.show("plate", { tone: "error", text: messageOf(error) });
    }
  }

  #show({ project, state, settings, current, selection }: Step): void {
    this.#project = project;
    this.#stateSettings = settings;
    // In this order the plate on view exists at every moment.
    this.current.value = Math.min(this.current.value, state.plates.length - 1);
    this.state.value = state;
    this.current.value = Math.min(current, state.plates.length - 1);
    this.#select(selection);
  }

  /** Keeps those that are on the plate on view, and falls back on its first copy. */
  #select(wanted: readonly Id[]): void {
    const { copies } = this;
    const here = new Set(copies.map(({ copy }) => copy.id));
    for (const object of objectsOf(copies)) for (const { id } of [object, ...object.volumes]) here.add(id);
    const kept = wanted.filter((id) => here.has(id));
    const selection = kept.length > 0 ? kept : copies.slice(0, 1).map(({ copy }) => copy.id);
    if (String(selection) !== String(this.selection.value)) this.selection.value = selection;
  }

  #forgetUnused(): void {
    const state = this.state.value;
    this.#history.trim(state, (id) => this.#files.get(id)?.bytes.length ?? 0);
    const used = new Set([...this.#history.assets, ...state.assets.map(({ id }) => id)]);
    for (const id of this.#files.keys()) if (!used.has(id)) this.#files.delete(id);
    this.meshes.keepFor([state, ...this.#history.neighbours]);
    // A worker that dies lets go of them too.
    this.#engine.keepAssets([...used]).catch(() => {});
  }
}
