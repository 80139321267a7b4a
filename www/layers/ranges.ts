/** The sidebar's section for the selected object's ranges of heights. */

import { div, el, fill, withUnit } from "../dom.js";
import type { HeightRange, Id } from "../engine/project.js";
import type { SettingValues } from "../engine/types.js";
import { decimal } from "../format.js";
import { icon, iconButton } from "../icons.js";
import { OwnSettings } from "../settings/own-settings.js";
import { Fold } from "../shell/fold.js";
import { watch } from "../signal.js";
import type { Workspace } from "../workspace.js";

/** A new range is this high. */
const FIRST_SPAN_MM = 2;

type ChangeRanges = (ranges: readonly HeightRange[]) => HeightRange[];

function editRanges({ plate }: Workspace, id: Id, change: ChangeRanges, gesture?: string): Promise<boolean> {
  return plate.edit(({ objects }) => {
    const object = objects.find((each) => each.id === id);
    return object && { type: "setRanges", object: id, ranges: change(object.ranges) };
  }, gesture);
}

/** The range at one place in an object's list. */
class RangeEditor {
  readonly element: HTMLElement;
  /** Set once the list has shifted, so that what is still being typed does not land on another range. */
  isRetired = false;
  readonly #workspace: Workspace;
  readonly #object: Id;
  readonly #index: number;
  readonly #from = el("input", { type: "number", min: "0", step: "any", ariaLabel: "From height" });
  readonly #to = el("input", { type: "number", min: "0", step: "any", ariaLabel: "To height" });
  readonly #error = el("p", { className: "note error", role: "alert", hidden: true });
  readonly #settings: OwnSettings;
  #range: HeightRange = { bottom: 0, top: 0, settings: {} };

  constructor(workspace: Workspace, object: Id, index: number, remove: () => void) {
    this.#workspace = workspace;
    this.#object = object;
    this.#index = index;
    this.#settings = new OwnSettings("range", workspace.settings, workspace.slicing, (change) =>
      this.#edit((range) => ({ ...range, settings: change(range.settings) })),
    );
    this.#from.oninput = () => this.#typeBottom(this.#from.valueAsNumber);
    this.#to.oninput = () => this.#typeTop(this.#to.valueAsNumber);
    for (const input of [this.#from, this.#to]) input.onblur = () => this.#showHeights();
    const heights = div(
      "row heights",
      withUnit(this.#from, "mm"),
      "to",
      withUnit(this.#to, "mm"),
      iconButton("delete", `Remove range ${index + 1}`, remove),
    );
    const properties = { className: "range", role: "group", ariaLabel: `Range ${index + 1}` };
    this.element = el("div", properties, heights, this.#error, this.#settings.element);
  }

  show(range: HeightRange, inherited: SettingValues): void {
    this.#range = range;
    this.#showHeights();
    this.#settings.show(range.settings, inherited);
  }

  focus(): void {
    this.#from.select();
  }

  /** What is being typed stays until the field is left. */
  #showHeights(): void {
    for (const input of [this.#from, this.#to]) {
      if (input === document.activeElement) continue;
      if (input.ariaInvalid === "true") this.#refuse(input, "");
      input.value = decimal(input === this.#from ? this.#range.bottom : this.#range.top, 3);
    }
  }

  /** A bottom that passes the top takes the top along. */
  #typeBottom(bottom: number): void {
    this.#refuse(this.#from, bottom >= 0 ? "" : "A range starts at the bed, at 0 mm, or above it.");
    if (!(bottom >= 0)) return;
    const move = (range: HeightRange) => ({
      ...range,
      bottom,
      top: bottom < range.top ? range.top : bottom + range.top - range.bottom,
    });
    void this.#edit(move, "bottom");
  }

  #typeTop(top: number): void {
    const bottom = this.#from.valueAsNumber;
    this.#refuse(this.#to, top > bottom ? "" : `The range must end above ${bottom} mm, where it starts.`);
    if (top > bottom) void this.#edit((range) => ({ ...range, top }), "top");
  }

  #refuse(input: HTMLInputElement, reason: string): void {
    input.ariaInvalid = String(reason !== "");
    this.#error.textContent = reason;
    this.#error.hidden = reason === "";
  }

  async #edit(change: (range: HeightRange) => HeightRange, typed?: string): Promise<void> {
    if (this.isRetired) return;
    const atIndex: ChangeRanges = (ranges) =>
      ranges.map((each, index) => (index === this.#index ? change(each) : each));
    await editRanges(this.#workspace, this.#object, atIndex, typed && `range ${this.#object} ${this.#index} ${typed}`);
  }
}

export function heightRanges(workspace: Workspace): HTMLElement {
  const { plate, settings } = workspace;
  const list = div("stack");
  const add = el("button", { type: "button", className: "small" }, icon("add"), "Add a range");
  const advice = el("p", { className: "muted" });
  const fold = new Fold("Height ranges", div("stack ranges", list, advice, add));
  let editors: RangeEditor[] = [];
  let shownId: Id = 0;

  add.onclick = async () => {
    const isAdded = await editRanges(workspace, shownId, (ranges) => {
      const bottom = Math.max(0, ...ranges.map(({ top }) => top));
      return [...ranges, { bottom, top: bottom + FIRST_SPAN_MM, settings: {} }];
    });
    if (isAdded) editors.at(-1)?.focus();
  };
  const remove = (index: number) => {
    for (const editor of editors) editor.isRetired = true;
    add.focus();
    void editRanges(workspace, shownId, (ranges) => ranges.toSpliced(index, 1));
  };

  watch([plate.state, plate.selection, settings.values, fold.isOpen], () => {
    const { object, volume } = plate.selected ?? {};
    fold.element.hidden = volume !== undefined;
    if (!object) return;
    const { id, ranges } = object;
    fold.gist.textContent = ranges.length > 0 ? String(ranges.length) : "";
    if (id !== shownId || ranges.length < editors.length) {
      [shownId, editors] = [id, []];
      fill(list);
    }
    if (!fold.isOpen.value) return;
    const inherited = { ...settings.values.value, ...object.settings };
    for (const [index, range] of ranges.entries()) {
      const editor = editors[index] ?? new RangeEditor(workspace, id, index, () => remove(index));
      if (!editors[index]) list.append(editor.element);
      editors[index] = editor;
      editor.show(range, inherited);
    }
    advice.textContent = adviceOn(ranges, object.layerProfile.length > 0);
  });
  return fold.element;
}

function adviceOn(ranges: readonly HeightRange[], hasProfile: boolean): string {
  if (ranges.length === 0) return "Other settings for the layers between two heights above the bed.";
  if (hasProfile && ranges.some(({ settings }) => "layer_height" in settings)) {
    return "The layer profile decides the layer heights until you reset it.";
  }
  const overlap = ranges.some((a) => ranges.some((b) => a !== b && a.bottom < b.top && b.bottom < a.top));
  return overlap ? "Where two ranges overlap, the one that starts lower holds." : "";
}
