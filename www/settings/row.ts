import { div, el } from "../dom.js";
import type { SettingDescription } from "../engine/types.js";
import { messageOf } from "../format.js";
import { iconButton } from "../icons.js";
import { sentence } from "../shell/notices.js";
import { sleep, watch } from "../signal.js";
import type { Slicing } from "../slicing/slicing.js";
import { editorFor } from "./editors.js";
import type { Settings } from "./settings.js";

/** A shorter wait takes "0." on the way to "0.2" for a mistake; a longer one feels slow. */
const TYPING_PAUSE_MS = 450;

let lastId = 0;

/** One setting with its label, its help, and the reason when a value is refused. */
export function settingRow(description: SettingDescription, settings: Settings, slicing: Slicing): HTMLElement {
  const { key, label, help, scope } = description;
  const id = `setting-${++lastId}`;
  const error = el("p", { className: "note error", role: "alert", hidden: true });
  const showError = (text: string) => {
    error.textContent = text;
    error.hidden = text === "";
    editor.control.ariaInvalid = String(text !== "");
  };

  /** Counts the edits and whatever else overtakes one, as only the latest may be applied. */
  let edits = 0;
  /** The value that the control stands for, so that changes to other settings don't overwrite what is being typed. */
  let shown = "";
  const showCurrent = () => {
    edits++;
    shown = settings.values.value[key] ?? "";
    editor.show(shown);
    showError("");
  };
  const editor = editorFor(description, (text, typed) => {
    const edit = ++edits;
    void slicing.hold("Applying settings", async (signal) => {
      signal.onabort = () => edit === edits && showCurrent();
      if (typed) await sleep(TYPING_PAUSE_MS);
      if (edit !== edits) return;
      try {
        const { value, apply } = await settings.checkChange(key, text);
        if (edit !== edits) return;
        if (typed) shown = value;
        apply();
        showError("");
      } catch (refusal) {
        const kept = editor.isWide ? "The last value stays in use." : `It stays at ${shown}.`;
        if (edit === edits) showError(`${sentence(messageOf(refusal).replace(key, label))} ${kept}`);
      }
    });
  });
  editor.control.id = id;
  editor.control.setAttribute("aria-describedby", `${id}-help`);

  const reset = iconButton("undo", `Reset ${label}`, () => {
    settings.reset(key);
    editor.control.focus();
  });
  // What is typed for one printer or filament must not land on the next, even where both have the same value.
  const owner = () => (scope === "quality" ? "" : settings.chosen(scope)?.id);
  let shownOwner: string | undefined;
  watch([settings.values], () => {
    reset.hidden = !(key in settings.changes);
    if (settings.values.value[key] !== shown || owner() !== shownOwner) showCurrent();
    shownOwner = owner();
  });

  return div(
    editor.isWide ? "setting wide" : "setting",
    div("name", el("label", { htmlFor: id, title: key }, label), reset),
    editor.element,
    el("p", { className: "help muted", id: `${id}-help` }, help),
    error,
  );
}
