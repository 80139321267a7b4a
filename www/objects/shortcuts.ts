import type { Plate } from "../plate/plate.js";
import type { FileInput } from "./file-input.js";

/** Keys that work anywhere in the workspace. In a text field they keep their usual meaning. */
export function bindShortcuts(workspace: HTMLElement, plate: Plate, files: FileInput): void {
  const actions = new Map([
    ["Control+o", () => files.pick("replace")],
    ["Control+z", () => plate.undo()],
    ["Control+Shift+z", () => plate.redo()],
    ["Control+y", () => plate.redo()],
    ["Control+d", () => plate.duplicate()],
    ["delete", () => plate.remove()],
  ]);
  addEventListener("keydown", (event) => {
    const { target, key, ctrlKey, metaKey, shiftKey } = event;
    const typing = "textarea, input:not([type=range], [type=checkbox])";
    if (workspace.hidden || (target instanceof Element && target.matches(typing))) return;
    const action = actions.get(
      `${ctrlKey || metaKey ? "Control+" : ""}${shiftKey ? "Shift+" : ""}${key.toLowerCase()}`,
    );
    if (!action) return;
    event.preventDefault();
    action();
  });
}
