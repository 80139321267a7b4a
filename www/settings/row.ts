import { div, el } from "../dom.js";
import type { SettingDescription } from "../engine/types.js";
import { messageOf } from "../format.js";
import { iconButton } from "../icons.js";
import { sentence } from "../shell/notices.js";
import { sleep, watch } from "../signal.js";
import type { Slicing } from "../slicing/slicing.js";
import { type Editor, editorFor } from "./editors.js";
import type { Settings } from "./settings.js";

/** A shorter wait takes "0." on the way to "0.2" for a mistake; a longer one feels slow. */
const TYPING_PAUSE_MS = 450;

let lastId = 0;

/** Where a row's value goes. */
export interface RowTarget {
  /** The value in its usual spelling. It rejects with the allowed range. */
  check(text: string): Promise<string>;
  apply(value: string): Promise<unknown>;
  reset(): void;
}

/** One setting with its label, its help, and the reason when a value is refused. */
export class SettingRow {
  readonly element: HTMLElement;
  readonly #description: SettingDescription;
  readonly #target: RowTarget;
  readonly #editor: Editor;
  readonly #reset: HTMLElement;
  readonly #error = el("p", { className: "note error", role: "alert", hidden: true });
  /** Counts the edits and whatever else overtakes one, as only the latest may be applied. */
  #edits = 0;
  /** The value in use. */
  #value: string | undefined;
  /** The value that is on its way from the keyboard, and must not be written over what is still being typed. */
  #typed: string | undefined;

  constructor(description: SettingDescription, target: RowTarget, slicing: Slicing) {
    const { key, label, help } = description;
    const id = `setting-${++lastId}`;
    this.#description = description;
    this.#target = target;
    this.#editor = editorFor(description, (text, isTyped) => {
      void slicing.hold("Applying settings", (signal) => this.#edit(text, isTyped, signal));
    });
    this.#editor.control.id = id;
    this.#editor.control.setAttribute("aria-describedby", `${id}-help`);
    this.#reset = iconButton("undo", `Reset ${label}`, () => {
      this.focus();
      target.reset();
    });
    this.element = div(
      this.#editor.isWide ? "setting wide" : "setting",
      div("name", el("label", { htmlFor: id, title: key }, label), this.#reset),
      this.#editor.element,
      el("p", { className: "help muted", id: `${id}-help` }, help),
      this.#error,
    );
  }

  /** Leaves what is being typed alone, unless the value has changed in some other way. */
  show(value: string, canReset: boolean): void {
    this.#reset.hidden = !canReset;
    if (value === this.#value) return;
    this.#value = value;
    if (value !== this.#typed) this.dropEdit();
    this.#typed = undefined;
  }

  /** Goes back to the value in use. */
  dropEdit(): void {
    this.#edits++;
    this.#editor.show(this.#value ?? "");
    this.#showError("");
  }

  focus(): void {
    this.#editor.control.focus();
  }

  async #edit(text: string, isTyped: boolean, signal: AbortSignal): Promise<void> {
    const edit = ++this.#edits;
    const isLatest = () => edit === this.#edits;
    signal.onabort = () => isLatest() && this.dropEdit();
    if (isTyped) await sleep(TYPING_PAUSE_MS);
    if (!isLatest()) return;
    try {
      const value = await this.#target.check(text);
      if (!isLatest()) return;
      this.#typed = isTyped && value !== this.#value ? value : undefined;
      this.#showError("");
      await this.#target.apply(value);
    } catch (refusal) {
      const { key, label } = this.#description;
      const kept = this.#editor.isWide ? "The last value stays in use." : `It stays at ${this.#value}.`;
      if (isLatest()) this.#showError(`${sentence(messageOf(refusal).replace(key, label))} ${kept}`);
    }
  }

  #showError(text: string): void {
    this.#error.textContent = text;
    this.#error.hidden = text === "";
    this.#editor.control.ariaInvalid = String(text !== "");
  }
}

/** The row for one of the plate's settings. */
export function settingRow(description: SettingDescription, settings: Settings, slicing: Slicing): HTMLElement {
  const { key, scope } = description;
  const target: RowTarget = {
    check: (text) => settings.check(key, text),
    apply: async (value) => settings.change(key, value),
    reset: () => settings.reset(key),
  };
  const row = new SettingRow(description, target, slicing);
  let shownOwner: string | undefined;
  watch([settings.values], () => {
    row.show(settings.values.value[key] ?? "", key in settings.changes);
    // What is typed for one printer or filament must not land on the next, even where both have the same value.
    const owner = scope === "quality" ? "" : settings.chosen(scope)?.id;
    if (owner !== shownOwner) row.dropEdit();
    shownOwner = owner;
  });
  return row.element;
}
