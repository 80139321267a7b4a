import type { Workspace } from "../workspace.js";
import { duplicate, remove, selectAll, undo } from "./commands.js";

const TEXT_FIELDS = "textarea, input:not([type=range], [type=checkbox])";

/** Keys that work anywhere in `view`, while it is shown, but in a text field. */
export function bindShortcuts(view: HTMLElement, workspace: Workspace, choose: () => void): void {
  const { plate, slicing } = workspace;
  const general = new Map([
    ["Control+o", choose],
    ["Control+z", () => undo(workspace)],
  ]);
  const onPlate = new Map([
    ["Control+Shift+z", () => void plate.redo()],
    ["Control+y", () => void plate.redo()],
    ["Control+a", () => selectAll(plate)],
    ["Control+d", () => duplicate(plate)],
    ["delete", () => remove(plate)],
  ]);
  addEventListener("keydown", (event) => {
    const { target, key, ctrlKey, metaKey, shiftKey, defaultPrevented } = event;
    if (view.hidden || defaultPrevented) return;
    if (key === "Escape") plate.cutPlane.value = undefined;
    if (target instanceof Element && target.matches(TEXT_FIELDS)) return;
    const chord = `${ctrlKey || metaKey ? "Control+" : ""}${shiftKey ? "Shift+" : ""}${key.toLowerCase()}`;
    const action = general.get(chord) ?? (slicing.gcodeName.value ? undefined : onPlate.get(chord));
    if (!action) return;
    event.preventDefault();
    action();
  });
}
