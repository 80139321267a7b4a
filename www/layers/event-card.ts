import { button, div, el, field, fill } from "../dom.js";
import type { PlateEvent } from "../engine/project.js";
import { FILAMENT_RGB } from "../preview/colouring.js";
import { heightText } from "../preview/stacks.js";
import { EVENT_NAMES, type Events, type EventType, hex } from "./events.js";

/** The least room between the card and the window's edge. */
const MARGIN_PX = 8;
const SWATCH_NAMES = ["Orange", "Blue", "Red", "Green", "Yellow", "Violet"];
const SWATCHES = [
  ...FILAMENT_RGB.map((rgb, index) => ({ name: SWATCH_NAMES[index] ?? "", colour: hex(rgb) })),
  { name: "White", colour: "#f5f5f5" },
  { name: "Black", colour: "#303030" },
];

/** The card beside the layer slider that adds a pause or a colour change, or edits one. Each change holds at once. */
export class EventCard {
  readonly element = el("div", { className: "card floating event-card", popover: "auto", role: "dialog" });
  readonly #events: Events;
  readonly #showLayer: (layer: number) => void;
  /** Where the keyboard goes back to, as the marker that opened the card may be gone by then. */
  readonly #home: HTMLElement;
  readonly #title = el("h3");
  #event: PlateEvent | undefined;
  /** Counts the cards, as all that is changed in one is undone together. */
  #opened = 0;

  constructor(events: Events, showLayer: (layer: number) => void, home: HTMLElement) {
    this.#events = events;
    this.#showLayer = showLayer;
    this.#home = home;
    // Delete would otherwise reach the plate, and take the selected object.
    this.element.onkeydown = (key) => {
      if (key.key === "Delete" && key.target instanceof HTMLButtonElement) key.preventDefault();
    };
  }

  /** Asks which of the two it is to be. */
  offer(layer: number, beside: Element): void {
    const choice = (type: EventType) => button(EVENT_NAMES[type], () => this.add(type, layer, beside), "grow");
    this.#entitle("Stop", layer);
    this.#open(beside, div("row", choice("pause"), choice("colourChange")));
  }

  add(type: EventType, layer: number, beside: Element): void {
    const existing = this.#events.markers.find((marker) => marker.type === type && marker.layer === layer)?.event;
    const event = existing ?? this.#events.create(type, layer);
    this.edit(event, layer, beside);
    if (!existing) this.#change(event);
  }

  edit(event: PlateEvent, layer: number, beside: Element): void {
    this.#event = event;
    this.#opened++;
    this.#entitle(EVENT_NAMES[event.type], layer);
    const remove = () => {
      if (this.#event) void this.#events.replace([this.#event], undefined);
      this.#finish();
    };
    const form = el(
      "form",
      { className: "stack", noValidate: true },
      ...(event.type === "pause" ? [this.#messageField(event.message)] : this.#colourFields(event.colour)),
      this.#layerField(event.type, layer),
      div("row ends", button("Remove", remove, "small"), el("button", { className: "small primary" }, "Done")),
    );
    form.onsubmit = (submit) => {
      submit.preventDefault();
      this.#finish();
    };
    this.#open(beside, form);
  }

  close(): void {
    if (this.element.matches(":popover-open")) this.element.hidePopover();
  }

  #finish(): void {
    this.close();
    this.#home.focus();
  }

  #entitle(what: string, layer: number): void {
    const { preview } = this.#events;
    this.element.ariaLabel = what;
    this.#title.textContent = preview ? `${what} at ${heightText(preview, layer)}` : what;
  }

  #open(beside: Element, body: HTMLElement): void {
    const card = this.element;
    const { left, top, height } = beside.getBoundingClientRect();
    fill(card, this.#title, body);
    if (!card.matches(":popover-open")) card.showPopover();
    const lowest = innerHeight - card.offsetHeight - MARGIN_PX;
    const y = Math.max(MARGIN_PX, Math.min(top + (height - card.offsetHeight) / 2, lowest));
    card.style.inset = `${y}px auto auto ${Math.max(MARGIN_PX, left - card.offsetWidth - MARGIN_PX)}px`;
    card.querySelector<HTMLElement>("input, button")?.focus();
  }

  #change(event: PlateEvent): void {
    void this.#events.replace(this.#event ? [this.#event] : [], event, `event card ${this.#opened}`);
    this.#event = event;
  }

  #messageField(message: string): HTMLElement {
    const input = el("input", { value: message, maxLength: 100, placeholder: "Such as: put in the magnet" });
    input.oninput = () => {
      if (this.#event?.type === "pause") this.#change({ ...this.#event, message: input.value });
    };
    return field("Message", input);
  }

  #colourFields(colour: string): HTMLElement[] {
    const input = el("input", { type: "color", value: colour });
    const choose = (chosen: string) => {
      input.value = chosen;
      if (this.#event?.type === "colourChange") this.#change({ ...this.#event, colour: chosen });
    };
    input.onchange = () => choose(input.value);
    const swatches = SWATCHES.map(({ name, colour: own }) => {
      const swatch = el("button", { type: "button", ariaLabel: name, title: name, onclick: () => choose(own) });
      swatch.style.setProperty("--colour", own);
      return swatch;
    });
    return [field("Colour", input), div("swatches", ...swatches)];
  }

  #layerField(type: EventType, layer: number): HTMLElement {
    const { first, end } = this.#events.rangeAround(layer);
    const input = el("input", { type: "number", min: String(first + 1), max: String(end), value: String(layer + 1) });
    let current = layer;
    input.oninput = () => {
      const wanted = input.valueAsNumber - 1;
      // On the way to 120, a stop at layer 12 must not be replaced.
      const isTaken = this.#events.markers.some((marker) => marker.type === type && marker.layer === wanted);
      const isValid = input.value !== "" && input.validity.valid && (wanted === current || !isTaken);
      input.ariaInvalid = String(!isValid);
      if (!isValid || !this.#event) return;
      current = wanted;
      this.#change({ ...this.#event, z: this.#events.heightOf(wanted) });
      this.#entitle(EVENT_NAMES[type], wanted);
      this.#showLayer(wanted);
    };
    return field("Before layer", input);
  }
}
