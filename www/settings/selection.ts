/** The sidebar's section for the own settings of the selected object, part or modifier. */

import { el, fill } from "../dom.js";
import type { Id, ProjectState } from "../engine/project.js";
import { Fold } from "../shell/fold.js";
import { watch } from "../signal.js";
import type { Workspace } from "../workspace.js";
import { type Holder, OwnSettings } from "./own-settings.js";

function ownSettingsOf({ objects }: ProjectState, id: Id) {
  return objects.flatMap((object) => [object, ...object.volumes]).find((each) => each.id === id)?.settings;
}

/** It stays tied to `id`, so that what was typed for one thing never lands on the next that is selected. */
function editorOf({ plate, settings, slicing }: Workspace, holder: Holder, id: Id): OwnSettings {
  return new OwnSettings(holder, settings, slicing, (change) =>
    plate.edit((state) => {
      const own = ownSettingsOf(state, id);
      return own && { type: "setSettings", id, settings: change(own) };
    }),
  );
}

export function selectionSettings(workspace: Workspace): HTMLElement {
  const { plate, settings } = workspace;
  const body = el("div", { role: "group" });
  const fold = new Fold("", body);
  let editor: OwnSettings | undefined;
  let selectedKey = "";

  watch([plate.state, plate.selection, settings.values, fold.isOpen], () => {
    const { object, volume } = plate.selected ?? {};
    const role = volume?.role ?? "object";
    fold.element.hidden = !["object", "part", "modifier"].includes(role);
    if (!object || fold.element.hidden) return;

    const { id, settings: own } = volume ?? object;
    const count = Object.keys(own).length;
    fold.title.textContent = body.ariaLabel = `Settings for this ${role}`;
    fold.gist.textContent = count > 0 ? `${count} of its own` : "";
    if (selectedKey !== `${role} ${id}`) {
      selectedKey = `${role} ${id}`;
      editor = undefined;
      fill(body);
      // A modifier does nothing until it has a setting.
      if (role === "modifier") fold.open();
    }
    if (!fold.isOpen.value) return;
    if (!editor) {
      editor = editorOf(workspace, volume ? "volume" : "object", id);
      fill(body, editor.element);
    }
    editor.show(own, { ...settings.values.value, ...(volume && object.settings) });
  });
  return fold.element;
}
