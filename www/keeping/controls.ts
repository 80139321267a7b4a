/** The header's share of keeping work. */

import { button, div, el, fill } from "../dom.js";
import { icon } from "../icons.js";
import { popover } from "../shell/menu.js";
import { sentence } from "../shell/notices.js";
import { watch } from "../signal.js";
import type { Workspace } from "../workspace.js";
import { causeOf, type Keeper } from "./keeper.js";
import { saveProject } from "./project-file.js";
import type { PlateRecord } from "./record.js";

export function saveButton(workspace: Workspace): HTMLElement {
  const { plate } = workspace;
  const save = el("button", { type: "button", className: "quiet", title: "Ctrl+S" }, icon("save"), "Save project");
  save.onclick = () => void saveProject(workspace);
  watch([plate.state], () => {
    save.disabled = plate.isEmpty;
  });
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key !== "s" || save.disabled) return;
    event.preventDefault();
    save.click();
  });
  return save;
}

/** Lists the earlier projects anew each time, as other tabs add to them. */
export function recentMenu(keeper: Keeper): HTMLElement {
  const list = el("div", { className: "menu recent", role: "group", ariaLabel: "Earlier projects" });
  const note = (text: string) => el("p", { className: "muted" }, text);

  const entry = (record: PlateRecord) => {
    const when = new Date(record.savedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const onclick = () => {
      list.hidePopover();
      void keeper.openEarlier(record);
    };
    return el(
      "button",
      { type: "button", className: "quiet", onclick },
      el("span", { className: "grow" }, record.title),
      el("span", { className: "muted" }, when),
    );
  };
  const forget = () => {
    const confirm = button(
      "Forget them",
      () => {
        list.hidePopover();
        keeper.forgetEarlier();
      },
      "small danger",
    );
    const cancel = button("Keep them", () => list.hidePopover(), "small");
    fill(list, note("They are removed from this browser for good."), div("row", cancel, confirm));
    cancel.focus();
  };

  list.addEventListener("beforetoggle", async ({ newState }) => {
    if (newState !== "open") return;
    fill(list, note("Looking…"));
    try {
      const records = await keeper.earlier();
      if (records.length === 0) fill(list, note("Projects that you close are listed here."));
      else fill(list, ...records.map(entry), button("Forget all of these…", forget, "quiet small forget"));
    } catch (error) {
      fill(list, note(sentence(causeOf(error))));
    }
  });
  return popover(el("button", { type: "button", className: "quiet" }, "Recent", icon("menu")), list);
}
