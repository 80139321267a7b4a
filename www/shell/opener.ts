import type { Engine } from "../engine/types.js";
import { byteSize, messageOf } from "../format.js";
import { arranged } from "../plate/arrange.js";
import { type Item, isOutside, newItem } from "../plate/item.js";
import { Model } from "../plate/model.js";
import type { Plate } from "../plate/plate.js";
import type { Settings } from "../settings/settings.js";
import type { Slicing } from "../slicing/slicing.js";
import type { Arrival } from "./file-input.js";
import { kindOf, textOf } from "./file-kind.js";
import type { Notices } from "./notices.js";

/** The engine's own limit, checked here too so that such a file is never read into memory. */
const MAX_FILE_BYTES = 2 ** 30;

export interface Workspace {
  engine: Engine;
  settings: Settings;
  plate: Plate;
  slicing: Slicing;
  notices: Notices;
}

async function bytesOf(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

/** Takes each file to where it belongs. One that is refused or cancelled changes nothing. */
export class Opener {
  readonly #workspace: Workspace;
  #last: Promise<unknown> = Promise.resolve();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    // An offer such as Keep both is for the plate as it then was.
    workspace.plate.items.onChange(() => workspace.notices.clear("plate"));
  }

  open(files: readonly File[], arrival: Arrival): void {
    const names = files.map((file) => file.name).join(", ");
    this.#inTurn(names, (signal) => this.#readAll(files, arrival, signal));
  }

  openSample(name: string): void {
    this.#inTurn(name, async (signal) => {
      const bytes = await this.#workspace.engine.sample(name);
      await this.#readAll([new File([bytes.slice()], name)], "replace", signal);
    });
  }

  /** Swaps an object for another plate of the project that it came from. */
  openPlate(item: Item, index: number): void {
    const { plate } = this.#workspace;
    this.#inTurn(item.model.file.name, async (signal) => {
      const added = await this.#readModel(item.model.file, index, signal);
      const kept = plate.items.value.filter(({ id }) => id !== item.id);
      plate.place([{ ...added, offset: item.offset }], kept);
    });
  }

  /** Slicing waits from this moment, so the old result is never offered as the new file's. */
  #inTurn(name: string, read: (signal: AbortSignal) => Promise<void>): void {
    const { slicing, notices } = this.#workspace;
    const before = this.#last;
    this.#last = slicing.hold(`Reading ${name}`, async (signal) => {
      await before;
      notices.clear("file");
      try {
        await read(signal);
      } catch (error) {
        if (!signal.aborted) notices.show("file", { tone: "error", text: refusal(name, error) });
      }
    });
  }

  async #readAll(files: readonly File[], arrival: Arrival, signal: AbortSignal): Promise<void> {
    const items: Item[] = [];
    const refusals: string[] = [];
    for (const file of files) {
      try {
        const item = await this.#read(file, signal);
        if (item) items.push(item);
      } catch (error) {
        if (signal.aborted) break;
        refusals.push(refusal(file.name, error));
      }
    }
    const [text, ...details] = refusals;
    if (text) this.#workspace.notices.show("file", { tone: "error", text, details });
    // Objects that are too many for the bed are still placed, and then marked as off it.
    const isNewLayout = items.length > 1 && arrival === "replace";
    const laidOut = isNewLayout ? await arranged(items, this.#workspace).catch(() => items) : items;
    if (signal.aborted) for (const { model } of items) model.close();
    else if (laidOut.length > 0) this.#place(laidOut, arrival);
  }

  /** The object to place, if the file is a model. */
  async #read(file: File, signal: AbortSignal): Promise<Item | undefined> {
    const { settings, slicing } = this.#workspace;
    if (file.size > MAX_FILE_BYTES) throw new Error(`it is ${byteSize(file.size)}, and the limit is 1 GiB`);
    const kind = await kindOf(file);
    signal.throwIfAborted();
    if (kind === "model") return this.#readModel(file, 0, signal);
    if (kind === "gcode") await slicing.showGcode(file.name, await bytesOf(file), signal);
    else if (kind === "config") await settings.importConfig(file.name, await bytesOf(file));
    else await settings.importFile(await textOf(file));
    return undefined;
  }

  async #readModel(file: File, plate: number, signal: AbortSignal): Promise<Item> {
    const { engine } = this.#workspace;
    const info = await engine.open(await bytesOf(file), file.name, plate, signal);
    return newItem(new Model(engine, info, file, plate));
  }

  #place(added: readonly Item[], arrival: Arrival): void {
    const { plate, notices } = this.#workspace;
    const previous = plate.items.value;
    plate.place(added, arrival === "add" ? previous : []);
    if (previous.length === 0) return;

    if (arrival === "replace") {
      const what = previous.length === 1 ? previous[0]?.model.info.name : `${previous.length} objects`;
      const keepBoth = { label: "Keep both", run: () => plate.place(plate.items.value, previous) };
      notices.show("plate", { tone: "info", text: `Replaced ${what}`, actions: [keepBoth] });
    }
    this.#takeBackIfRefused(added);
  }

  /** Some faults, such as a surface with no thickness, only show in slicing. A wrong size can be mended, so that stays. */
  #takeBackIfRefused(added: readonly Item[]): void {
    const { plate, slicing, notices } = this.#workspace;
    const placed = plate.items.value;
    if (placed.some((item) => isOutside(item, plate.bed.value)) || added.some((item) => item.model.info.rescale))
      return;
    void slicing.outcome().then((state) => {
      if (state.phase !== "refused" || plate.items.value !== placed) return;
      plate.undo();
      const text = refusal(added.map((item) => item.model.info.name).join(", "), state.reason);
      notices.show("file", { tone: "error", text, actions: [{ label: "Open it anyway", run: () => plate.redo() }] });
    });
  }
}

function refusal(name: string, error: unknown): string {
  const reason = messageOf(error);
  return reason.includes(name) ? reason : `Can't use ${name}: ${reason}`;
}
