/** The settings that an object, a part, a modifier or a range of heights has of its own. */

import { div, el, fill } from "../dom.js";
import type { SettingDescription, SettingValues } from "../engine/types.js";
import type { Slicing } from "../slicing/slicing.js";
import { valueText } from "./editors.js";
import { type RowTarget, SettingRow } from "./row.js";
import { searched } from "./search.js";
import type { Settings } from "./settings.js";
import { without } from "./values.js";

/** A volume is a part or a modifier. */
export type Holder = "object" | "volume" | "range";

/** Shown even while they are inherited, where the holder takes them. */
export const COMMON_KEYS = ["fill_density", "perimeters", "layer_height", "support_material"];
/** More would push the sections below out of the sidebar. Another word narrows them. */
const MAX_MATCHES = 6;

/** Takes a change as a function, so that it applies to the values as they are once the edits before it are done. */
export type ChangeValues = (change: (own: SettingValues) => SettingValues) => Promise<unknown>;

interface ShownRow {
  row: SettingRow;
  /** Says what the value would be without its own. */
  otherwise: HTMLElement;
}

/** As `Holder::takes` in the core, which has the last word. */
function takes(holder: Holder, { key, level }: SettingDescription): boolean {
  if (holder === "object") return level !== "plate";
  return level === "region" || (holder === "range" && key === "layer_height");
}

export class OwnSettings {
  readonly element: HTMLElement;
  readonly #allowed: readonly SettingDescription[];
  readonly #settings: Settings;
  readonly #slicing: Slicing;
  readonly #change: ChangeValues;
  readonly #rows = new Map<string, ShownRow>();
  readonly #list = div("rows");
  readonly #search = el("input", { type: "search", placeholder: "Add a setting", ariaLabel: "Add a setting" });
  readonly #matches = div("matches");
  #inherited: SettingValues = {};

  constructor(holder: Holder, settings: Settings, slicing: Slicing, change: ChangeValues) {
    this.#allowed = settings.catalogue.settings.filter((description) => takes(holder, description));
    this.#settings = settings;
    this.#slicing = slicing;
    this.#change = change;
    this.#search.oninput = () => this.#showMatches();
    this.#search.onkeydown = ({ key }) => {
      if (key === "Enter") this.#matches.querySelector("button")?.click();
    };
    this.element = div("own-settings", this.#list, this.#search, this.#matches);
  }

  show(own: SettingValues, inherited: SettingValues): void {
    this.#inherited = inherited;
    const keys = new Set([...COMMON_KEYS, ...Object.keys(own)]);
    for (const [key, { row }] of this.#rows) {
      if (keys.has(key)) continue;
      if (row.element.contains(document.activeElement)) this.#search.focus();
      row.element.remove();
      this.#rows.delete(key);
    }
    for (const key of keys) {
      const description = this.#allowed.find((allowed) => allowed.key === key);
      if (!description) continue;
      const { row, otherwise } = this.#rows.get(key) ?? this.#addRow(description);
      const isOwn = key in own;
      row.show(own[key] ?? inherited[key] ?? "", isOwn);
      row.element.classList.toggle("inherited", !isOwn);
      otherwise.textContent = isOwn ? `in place of ${valueText(description, inherited[key] ?? "")}` : "inherited";
    }
  }

  #addRow(description: SettingDescription): ShownRow {
    const { key, help } = description;
    const target: RowTarget = {
      check: (text) => this.#settings.check(key, text),
      apply: (value) => this.#change((own) => ({ ...own, [key]: value })),
      reset: () => void this.#change((own) => without(own, key)),
    };
    const shown = { row: new SettingRow(description, target, this.#slicing), otherwise: div("otherwise muted") };
    shown.row.element.title = help;
    shown.row.element.querySelector(".name")?.append(shown.otherwise);
    this.#list.append(shown.row.element);
    this.#rows.set(key, shown);
    return shown;
  }

  #showMatches(): void {
    const query = this.#search.value.trim();
    if (query === "") {
      fill(this.#matches);
      return;
    }
    const found = searched(this.#allowed, query);
    const offer = (description: SettingDescription) =>
      el(
        "button",
        { type: "button", className: "quiet small", title: description.help, onclick: () => this.#add(description) },
        description.label,
        el("span", { className: "muted", ariaHidden: "true" }, description.category),
      );
    const summary = found.length === 0 ? this.#whyNone(query) : `${found.length - MAX_MATCHES} more match.`;
    const isComplete = found.length > 0 && found.length <= MAX_MATCHES;
    fill(
      this.#matches,
      ...found.slice(0, MAX_MATCHES).map(offer),
      !isComplete && el("p", { className: "muted", role: "status" }, summary),
    );
  }

  #whyNone(query: string): string {
    const [other] = searched(this.#settings.catalogue.settings, query);
    if (!other) return "No setting matches.";
    return `${other.label} is set for ${other.level === "plate" ? "the whole plate" : "a whole object"} only.`;
  }

  /** It starts at the inherited value, and from then on stays there when that changes. */
  async #add({ key }: SettingDescription): Promise<void> {
    this.#search.value = "";
    this.#search.focus();
    fill(this.#matches);
    await this.#change((own) => ({ [key]: this.#inherited[key] ?? "", ...own }));
    this.#rows.get(key)?.row.focus();
  }
}
