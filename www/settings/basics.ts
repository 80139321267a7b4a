import { button, div, el, field, fill } from "../dom.js";
import type { Profile } from "../engine/types.js";
import { watch } from "../signal.js";
import type { Slicing } from "../slicing/slicing.js";
import { settingRow } from "./row.js";
import type { Settings } from "./settings.js";
import { SCOPES, type Scope } from "./stored.js";

const FIRST_KEYS = ["fill_density", "support_material"];
export const SCOPE_LABELS: Record<Scope, string> = { printer: "Printer", filament: "Filament", quality: "Quality" };

/** The five choices that most prints need, and a reminder of any others that are in force. */
export function basicSettings(settings: Settings, slicing: Slicing, showChanged: () => void): HTMLElement {
  const first = settings.catalogue.settings.filter(({ key }) => FIRST_KEYS.includes(key));
  const reminder = button("", showChanged, "quiet small changed");
  watch([settings.values], () => {
    const others = Object.keys(settings.changes).filter((key) => !FIRST_KEYS.includes(key)).length;
    reminder.hidden = others === 0;
    reminder.textContent = `${others} other ${others === 1 ? "setting" : "settings"} changed`;
  });
  return div(
    "basics stack",
    borrowedNote(settings),
    ...SCOPES.map((scope) => profilePicker(scope, settings)),
    ...first.map((description) => settingRow(description, settings, slicing)),
    reminder,
  );
}

/** Stays for as long as a project's settings are in use, as they may be for another printer. */
function borrowedNote(settings: Settings): HTMLElement {
  const text = el("p");
  const note = div(
    "note borrowed",
    text,
    button("Use my own settings", () => settings.giveBack(), "small"),
  );
  watch([settings.values], () => {
    note.hidden = !settings.borrowed;
    text.textContent = `These settings came with ${settings.borrowed?.source}.`;
  });
  return note;
}

function profilePicker(scope: Scope, settings: Settings): HTMLElement {
  const select = el("select", { ariaLabel: SCOPE_LABELS[scope] });
  select.onchange = () => settings.choose(scope, select.value);
  const option = ({ id, name }: Profile) => el("option", { value: id }, name);
  watch([settings.values], () => {
    const own = settings.own(scope).map(option);
    fill(
      select,
      ...settings.builtIn(scope).map(option),
      own.length > 0 && el("optgroup", { label: "Your own" }, ...own),
      ...settings.fromProject(scope).map(option),
    );
    select.value = settings.chosen(scope)?.id ?? "";
  });
  return field(SCOPE_LABELS[scope], select);
}
