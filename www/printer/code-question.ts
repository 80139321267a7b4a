/** Shows the code that came with someone else's project before any of it is sent. */

import { button, div, el, fill } from "../dom.js";
import type { ForeignCode } from "../settings/foreign-code.js";
import type { NamedJob } from "./index.js";
import type { Station, View } from "./station.js";

const TITLE = "Run this project's code?";

/** Not modal, which would cover Emergency stop. */
export class CodeQuestion implements View {
  readonly element = el("dialog", { className: "printer-question card", ariaLabel: TITLE });
  readonly #station: Station;
  /** What the user has agreed to, which is not asked about again during this visit. */
  readonly #accepted: ForeignCode[] = [];
  /** The job that the question is about. */
  #job: NamedJob | undefined;

  constructor(station: Station) {
    this.#station = station;
  }

  /** Prints the job on offer, or first asks about its code. */
  print(): void {
    const unread = this.#station.slots.foreignCode().filter((each) => !this.#isAccepted(each));
    if (unread.length > 0) this.#ask(unread);
    else this.#station.print();
  }

  /** An answer holds only for the job that was asked about. */
  render(): void {
    const { offered, phase } = this.#station;
    if (offered === this.#job && phase === "idle") return;
    this.#job = undefined;
    this.element.close();
  }

  #isAccepted({ label, code }: ForeignCode): boolean {
    return this.#accepted.some((accepted) => accepted.label === label && accepted.code === code);
  }

  #ask(unread: readonly ForeignCode[]): void {
    const accept = (): void => {
      this.element.close();
      this.#accepted.push(...unread);
      this.print();
    };
    const decline = button("Don't print", () => this.element.close());
    const listing = unread.flatMap(({ label, code }) => [
      el("h3", {}, label),
      code.trim() === "" ? el("p", {}, "It is empty.") : el("pre", {}, code),
    ]);
    const warning = "It is neither yours nor built in, and it can move and heat the printer in any way.";
    fill(
      this.element,
      el("h2", {}, TITLE),
      el("p", {}, `This code came with ${unread[0]?.source}. ${warning}`),
      el("section", { className: "printer-code", ariaLabel: "The project's code", tabIndex: 0 }, ...listing),
      div("row", decline, button("Print with this code", accept, "danger")),
    );
    this.#job = this.#station.offered;
    this.element.show();
    decline.focus();
  }
}
