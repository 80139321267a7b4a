import { button, div, el } from "../dom.js";
import { icon } from "../icons.js";
import type { Action } from "./notices.js";

/** The least room between a popover and the window's side. */
const MARGIN_PX = 8;

/** A button that opens a list of actions, which are asked for anew each time. */
export function menu(label: string, actions: () => readonly Action[], className = ""): HTMLElement {
  return menuOn(el("button", { type: "button", className }, label, icon("menu")), actions);
}

/** The same, for a button of any look. */
export function menuOn(opener: HTMLButtonElement, actions: () => readonly Action[]): HTMLElement {
  const list = div("menu");
  const entry = ({ label, run }: Action) =>
    button(
      label,
      () => {
        list.hidePopover();
        run();
      },
      "quiet",
    );
  list.addEventListener("beforetoggle", ({ newState }) => {
    if (newState === "open") list.replaceChildren(...actions().map(entry));
  });
  return popover(opener, list);
}

/** Makes `opener` show `card` above or below itself, on the side that has more room. */
export function popover(opener: HTMLButtonElement, card: HTMLElement): HTMLElement {
  card.popover = "auto";
  card.classList.add("card", "floating");
  opener.popoverTargetElement = card;
  card.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    const { top, right, bottom, left } = opener.getBoundingClientRect();
    const [above, below] = top > innerHeight / 2 ? ["auto", `${innerHeight - top}px`] : [`${bottom}px`, "auto"];
    const isOnLeft = left + right < innerWidth;
    const [start, end] = isOnLeft ? [`${left}px`, "auto"] : ["auto", `${innerWidth - right}px`];
    card.style.inset = `${above} ${end} ${below} ${start}`;
    card.style.maxWidth = `${(isOnLeft ? innerWidth - left : right) - MARGIN_PX}px`;
  });
  return div("row", opener, card);
}
