import type { AssetId, Id, ProjectState } from "../engine/project.js";
import type { SettingValues } from "../engine/types.js";

const MAX_UNDO_STEPS = 100;
/** Assets that only undo could bring back each stay in the worker's memory, so beyond this older steps are forgotten. */
const MAX_SPARE_BYTES = 100e6;

/** Tells one piece of work from another, even where both are made of the same files. Its steps all have the same. */
export type ProjectToken = symbol;

/** A state, and where the user was in it. */
export interface Step {
  project: ProjectToken;
  state: ProjectState;
  /** Those that the state was worked out for. */
  settings: SettingValues;
  current: number;
  selection: readonly Id[];
}

/** The steps to undo and to redo. */
export class History {
  #past: Step[] = [];
  #future: Step[] = [];
  #gesture: string | undefined;

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  /** The states that one undo or one redo would bring. */
  get neighbours(): ProjectState[] {
    return [...this.#past.slice(-1), ...this.#future.slice(-1)].map(({ state }) => state);
  }

  get assets(): Set<AssetId> {
    return assetsIn([...this.#past, ...this.#future].map(({ state }) => state));
  }

  /** Notes the step that a change leaves behind. Changes in a row with the same `gesture` are undone together. */
  record(left: Step, gesture: string | undefined): void {
    if (!gesture || gesture !== this.#gesture) this.#past = [...this.#past, left].slice(-MAX_UNDO_STEPS);
    this.#gesture = gesture;
    this.#future = [];
  }

  undo(left: Step): Step | undefined {
    return this.#travel(this.#past, this.#future, left);
  }

  redo(left: Step): Step | undefined {
    return this.#travel(this.#future, this.#past, left);
  }

  /** Forgets the oldest steps while they hold too much. The last change can always be undone. */
  trim(present: ProjectState, bytesOf: (asset: AssetId) => number): void {
    const needed = assetsIn([present, ...this.neighbours]);
    while (this.#past.length > 1) {
      const spare = [...assetsIn(this.#past.map(({ state }) => state))].filter((id) => !needed.has(id));
      if (spare.reduce((sum, id) => sum + bytesOf(id), 0) <= MAX_SPARE_BYTES) return;
      this.#past.shift();
    }
  }

  #travel(from: Step[], to: Step[], left: Step): Step | undefined {
    const step = from.pop();
    if (step) to.push(left);
    this.#gesture = undefined;
    return step;
  }
}

function assetsIn(states: readonly ProjectState[]): Set<AssetId> {
  return new Set(states.flatMap(({ assets }) => assets.map(({ id }) => id)));
}
