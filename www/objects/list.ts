import { div, el, fill } from "../dom.js";
import type { Edit, Id } from "../engine/project.js";
import { iconButton } from "../icons.js";
import { objectsOf, type Selected } from "../plate/lookup.js";
import type { Plate } from "../plate/plate.js";
import { batch } from "../plate/posing.js";
import { watch } from "../signal.js";
import { moveInList, placedAt } from "./commands.js";
import { type Entry, entryOf, flagOf } from "./entries.js";

/** An object with more rows under it than this starts folded. */
const MAX_OPEN_CHILDREN = 6;
const ARROW_STEPS = new Map<string, -1 | 1>([
  ["ArrowUp", -1],
  ["ArrowDown", 1],
]);

/** It is kept for as long as its entry is listed, so that a change never takes away a press or the focus. */
interface Row {
  entry: Entry;
  element: HTMLElement;
  main: HTMLButtonElement;
  fold: HTMLButtonElement;
  printed: HTMLInputElement;
}

/** The objects on the plate on view, with their volumes and copies. */
export class ObjectList {
  readonly element = el("div", { className: "object-list", role: "group", ariaLabel: "Objects on this plate" });
  readonly #plate: Plate;
  readonly #rename: () => void;
  readonly #empty = el("p", { className: "muted" }, "The plate is empty.");
  /** The objects that the user has unfolded or folded. */
  readonly #isOpen = new Map<Id, boolean>();
  #rows: Row[] = [];
  /** Where a range that is selected with Shift starts. */
  #anchor: Row | undefined;
  #dragged: Row | undefined;

  constructor(plate: Plate, rename: () => void) {
    this.#plate = plate;
    this.#rename = rename;
    watch([plate.state, plate.current], () => this.#show());
    plate.selection.onChange(() => {
      const { selected } = plate;
      if (selected?.volume) this.#isOpen.set(selected.object.id, true);
      this.#show();
      this.#revealSelection();
    });
  }

  #show(): void {
    const { picked, copies, current } = this.#plate;
    const hadFocus = this.element.contains(document.activeElement);
    const objects = objectsOf(copies).map((object) => entryOf(object, current.value));
    const entries = objects.flatMap((entry) => [entry, ...(this.#isUnfolded(entry) ? entry.children : [])]);
    const known = new Map(this.#rows.map((row) => [row.entry.id, row]));
    const rows = entries.map((entry) => Object.assign(known.get(entry.id) ?? this.#newRow(entry), { entry }));
    if (rows.length === 0) fill(this.element, this.#empty);
    else if (rows.length !== this.#rows.length || rows.some((row, index) => row !== this.#rows[index])) {
      fill(this.element, ...rows.map(({ element }) => element));
    }
    this.#rows = rows;

    const pickedCopies = new Set(picked?.copies.map(({ copy }) => copy.id));
    for (const row of rows) this.#showRow(row, isSelected(row.entry, picked, pickedCopies));
    // The list is one stop for the Tab key, and the arrows move within it.
    const stop = this.#firstSelected() ?? rows[0];
    for (const row of rows) {
      for (const control of [row.main, row.fold, row.printed]) control.tabIndex = row === stop ? 0 : -1;
    }
    if (hadFocus && !this.element.contains(document.activeElement)) stop?.main.focus();
  }

  #showRow({ entry, element, main, fold, printed }: Row, isSelected: boolean): void {
    const { kind, name, fullName, detail, copies, children } = entry;
    const flag = flagOf(copies);
    const printedCount = copies.filter(({ printable }) => printable).length;
    element.className = `entry ${kind === "object" ? "whole" : `child ${kind}`}`;
    element.draggable = kind === "object";
    fill(
      main,
      el("span", { className: "name" }, name),
      detail !== "" && el("span", { className: "muted" }, detail),
      flag && el("span", { className: flag.className }, flag.text),
    );
    main.title = fullName;
    main.ariaPressed = String(isSelected);
    fold.hidden = children.length === 0;
    fold.ariaExpanded = String(this.#isUnfolded(entry));
    printed.hidden = copies.length === 0;
    printed.ariaLabel = `Print ${fullName}`;
    printed.indeterminate = printedCount > 0 && printedCount < copies.length;
    if (!printed.ariaBusy) printed.checked = printedCount > 0;
  }

  #newRow(entry: Entry): Row {
    const main = el("button", { type: "button", className: "quiet main", ondblclick: this.#rename });
    const printed = el("input", { type: "checkbox", title: "Print it" });
    const fold = iconButton("menu", "Parts and copies", () => this.#unfold(row, !this.#isUnfolded(row.entry)));
    const row: Row = { entry, element: div("", main, fold, printed), main, fold, printed };
    main.onclick = (event) => this.#select(row, event);
    main.onkeydown = (event) => this.#onKey(row, event);
    printed.onchange = () => void this.#setPrinted(row);
    this.#allowDragging(row);
    return row;
  }

  #isUnfolded({ id, children }: Entry): boolean {
    return this.#isOpen.get(id) ?? children.length <= MAX_OPEN_CHILDREN;
  }

  #unfold({ entry }: Row, isOpen: boolean): void {
    this.#isOpen.set(entry.id, isOpen);
    this.#show();
  }

  async #setPrinted({ entry, printed }: Row): Promise<void> {
    const edits = entry.copies.map(({ id }): Edit => ({ type: "setCopy", copy: id, printable: printed.checked }));
    // The box keeps what the user made of it until the project has that too.
    printed.ariaBusy = "true";
    await this.#plate.edit(batch(edits));
    printed.ariaBusy = null;
    this.#show();
  }

  #select(row: Row, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): void {
    const { id, copies } = row.entry;
    const anchor = this.#anchor?.main.ariaPressed === "true" ? this.#anchor : this.#firstSelected();
    const ends = [row, anchor ?? row].map((end) => this.#rows.indexOf(end)).filter((index) => index >= 0);
    this.#anchor = shiftKey ? anchor : row;
    if (copies.length === 0) this.#plate.selection.value = [id];
    else if (ctrlKey || metaKey) this.#plate.toggle(copies.map((copy) => copy.id));
    else {
      const range = shiftKey ? this.#rows.slice(Math.min(...ends), Math.max(...ends) + 1) : [row];
      this.#plate.selection.value = [...new Set(range.flatMap(({ entry }) => entry.copies.map((copy) => copy.id)))];
    }
  }

  #onKey(row: Row, event: KeyboardEvent): void {
    const step = ARROW_STEPS.get(event.key);
    const next = step && this.#rows[this.#rows.indexOf(row) + step];
    if (step && event.altKey) moveInList(this.#plate, step);
    else if (next) {
      next.main.focus();
      this.#select(next, event);
    } else if (event.key === "ArrowLeft" || event.key === "ArrowRight") this.#unfold(row, event.key === "ArrowRight");
    else if (event.key === "F2") this.#rename();
    else return;
    event.preventDefault();
  }

  /** An object that is dropped on another takes its place in the list. */
  #allowDragging(row: Row): void {
    const { element } = row;
    element.ondragstart = ({ dataTransfer }) => {
      // Firefox starts no drag without data.
      dataTransfer?.setData("text/plain", row.entry.name);
      this.#dragged = row;
    };
    element.ondragend = () => {
      this.#dragged = undefined;
    };
    element.ondragover = (event) => {
      if (!this.#dragged || this.#dragged === row || row.entry.kind !== "object") return;
      event.preventDefault();
      element.classList.add(this.#rows.indexOf(this.#dragged) < this.#rows.indexOf(row) ? "drop-after" : "drop-before");
    };
    element.ondragleave = () => element.classList.remove("drop-before", "drop-after");
    element.ondrop = (event) => {
      const dragged = this.#dragged;
      if (!dragged) return;
      event.preventDefault();
      element.classList.remove("drop-before", "drop-after");
      void this.#plate.edit((state) => placedAt(state, dragged.entry.id, row.entry.id));
    };
  }

  #firstSelected(): Row | undefined {
    return this.#rows.find(({ main }) => main.ariaPressed === "true");
  }

  /** Scrolls the list alone: `scrollIntoView` would move the page under a finger that is on the 3D view. */
  #revealSelection(): void {
    const [list, row] = [this.element, this.#firstSelected()?.element];
    if (!row || list.contains(document.activeElement)) return;
    const lowest = row.offsetTop + row.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(row.offsetTop, Math.max(lowest, list.scrollTop));
  }
}

/** An object counts as selected with any of its copies. */
function isSelected({ id, copies }: Entry, picked: Selected | undefined, pickedCopies: ReadonlySet<Id>): boolean {
  return picked?.volume ? picked.volume.id === id : copies.some((copy) => pickedCopies.has(copy.id));
}
