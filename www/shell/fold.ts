import { el } from "../dom.js";
import { Signal } from "../signal.js";

/** A section that opens on a press. Closed, it still says in a few words what it holds. */
export class Fold {
  readonly element: HTMLDetailsElement;
  readonly isOpen = new Signal(false);
  readonly title = el("span");
  readonly gist = el("span", { className: "gist muted" });

  constructor(title: string, body: HTMLElement) {
    this.title.textContent = title;
    this.element = el("details", { className: "fold" }, el("summary", {}, this.title, this.gist), body);
    this.element.ontoggle = () => {
      this.isOpen.value = this.element.open;
    };
  }

  open(): void {
    this.element.open = true;
    this.isOpen.value = true;
  }
}
