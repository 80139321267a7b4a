import { div, el, fill } from "../dom.js";
import { icon } from "../icons.js";
import type { Inspection } from "../preview/inspection.js";
import { heightText } from "../preview/stacks.js";
import { watch } from "../signal.js";
import type { Workspace } from "../workspace.js";
import { EventCard } from "./event-card.js";
import { EVENT_NAMES, Events, type EventType, type Marker } from "./events.js";

/** A press that moves less than this is a click. */
const DRAG_PX = 4;
/** About how much of the slider's length a marker covers. */
const MARKER_SHARE = 0.03;
const ADDING_KEYS = new Map<string, EventType>([
  ["p", "pause"],
  ["c", "colourChange"],
]);
const MOVING_KEYS = new Map([
  ["ArrowUp", 1],
  ["ArrowDown", -1],
  ["PageUp", 10],
  ["PageDown", -10],
]);

/** A marker as it is moved, which may be ahead of the plate while edits are on their way. */
interface MovingMarker extends Marker {
  /** The layers that had another stop of its type when the list was made. */
  takenLayers: readonly number[];
}

/** The pauses and colour changes beside the layer slider, and the button that adds one at the layer on view. */
export class Markers {
  readonly #events: Events;
  readonly #inspection: Inspection;
  readonly #card: EventCard;
  readonly #slider: HTMLElement;
  readonly #list = el("div", { className: "markers", role: "group", ariaLabel: "Pauses and colour changes" });
  readonly #add = el("button", { type: "button", className: "add-marker" }, icon("add"));
  readonly element: HTMLElement;
  /** What `#list` was last made from. */
  #listed = "";
  /** While a marker is being moved the list is left alone, so that it keeps the pointer and the keyboard. */
  #moving = 0;

  /** `slider` is the one for the layer. */
  constructor(workspace: Workspace, inspection: Inspection, slider: HTMLElement) {
    const { plate, slicing } = workspace;
    this.#events = new Events(workspace, inspection);
    this.#inspection = inspection;
    this.#slider = slider;
    this.#card = new EventCard(this.#events, (layer) => inspection.setLayer(layer), slider);
    this.#add.ariaLabel = "Add a pause or a colour change";
    this.#add.title = "Add a pause (P) or a colour change (C) before this layer";
    this.#add.onclick = () => this.#card.offer(this.#layer, this.#add);
    this.element = div("marker-lane", this.#add, this.#list, this.#card.element);

    slider.addEventListener("keydown", (event) => this.#pressOnSlider(event));
    plate.current.onChange(() => this.#card.close());
    slicing.state.onChange(() => slicing.state.value.phase === "working" || this.#show());
    watch([inspection.shown, plate.state, plate.current], () => this.#show());
  }

  get #layer(): number {
    return this.#inspection.shown.value?.layer ?? 0;
  }

  get #canAdd(): boolean {
    return this.#events.canEdit && this.#layer >= this.#events.rangeAround(this.#layer).first;
  }

  #show(): void {
    const { markers, preview, canEdit } = this.#events;
    if (!canEdit) this.#card.close();
    this.#add.hidden = !this.#canAdd;
    const columns = this.#columnsOf(markers);
    const beside = columns.filter((_, index) => this.#areClose(markers[index]?.layer, this.#layer));
    this.#add.style.setProperty("--column", String(Math.max(-1, ...beside) + 1));
    this.#place(this.#add, this.#layer);
    const listed = JSON.stringify([preview?.layerZ.length, markers, markers.map((marker) => this.#name(marker))]);
    if (listed === this.#listed || this.#moving > 0) return;
    this.#listed = listed;
    const focused = document.activeElement;
    const hadFocus = this.#list.contains(focused);
    const buttons = markers.map((marker, index) => this.#button(marker, markers, columns[index] ?? 0));
    fill(this.#list, ...buttons);
    if (hadFocus) (buttons.find(({ ariaLabel }) => ariaLabel === focused?.ariaLabel) ?? this.#slider).focus();
  }

  /** Of two markers that would cover each other, the upper stands to the left. */
  #columnsOf(markers: readonly Marker[]): number[] {
    const columns: number[] = [];
    for (const [index, { layer }] of markers.entries()) {
      columns.push(columns.at(-1) === 0 && this.#areClose(markers[index - 1]?.layer, layer) ? 1 : 0);
    }
    return columns;
  }

  #areClose(one: number | undefined, other: number): boolean {
    return one !== undefined && Math.abs(one - other) <= MARKER_SHARE * (this.#events.preview?.layerZ.length ?? 0);
  }

  #place(element: HTMLElement, layer: number): void {
    const last = (this.#events.preview?.layerZ.length ?? 0) - 1;
    element.style.setProperty("--at", String(layer / Math.max(1, last)));
  }

  #name({ type, layer, event, isReached }: Marker): string {
    const { preview } = this.#events;
    if (!isReached || !preview) return `${EVENT_NAMES[type]} at ${event?.z} mm, above the print`;
    return `${EVENT_NAMES[type]} before layer ${layer + 1}, at ${heightText(preview, layer)}`;
  }

  #button(listed: Marker, all: readonly Marker[], column: number): HTMLButtonElement {
    // Moving changes the copy, until the list is made again.
    const others = all.filter((other) => other.type === listed.type && other.event?.z !== listed.event?.z);
    const marker = { ...listed, takenLayers: others.map(({ layer }) => layer) };
    const { type, colour, event } = marker;
    const element = el("button", { type: "button", className: `marker ${type}` }, type === "pause" && icon("pause"));
    element.ariaLabel = this.#name(marker);
    element.title =
      event?.type === "pause" && event.message ? `${element.ariaLabel}: ${event.message}` : element.ariaLabel;
    element.style.setProperty("--column", String(column));
    element.classList.toggle("unreached", !marker.isReached);
    if (colour) element.style.setProperty("--colour", colour);
    this.#place(element, marker.layer);

    let wasDragged = false;
    element.onclick = () => {
      if (wasDragged) return;
      this.#inspection.setLayer(marker.layer);
      if (marker.event) this.#card.edit(marker.event, marker.layer, element);
    };
    element.onkeydown = (key) => {
      wasDragged = false;
      this.#pressOnMarker(key, marker, element);
    };
    element.onpointerdown = (down) => {
      wasDragged = false;
      if (!event || down.button !== 0) return;
      this.#drag(down, marker, element, () => {
        wasDragged = true;
      });
    };
    return element;
  }

  #drag(down: PointerEvent, marker: MovingMarker, element: HTMLElement, onDragged: () => void): void {
    const from = marker.layer;
    const layersPerPx = ((this.#events.preview?.layerZ.length ?? 0) - 1) / this.#list.clientHeight;
    let to: number | undefined;
    this.#moving++;
    element.setPointerCapture(down.pointerId);
    element.onpointermove = ({ clientY }) => {
      if (to === undefined && Math.abs(clientY - down.clientY) < DRAG_PX) return;
      to = this.#allowed(marker, Math.round(from + (down.clientY - clientY) * layersPerPx));
      onDragged();
      this.#place(element, to);
      this.#inspection.setLayer(to);
    };
    element.onlostpointercapture = () => {
      element.onpointermove = element.onlostpointercapture = null;
      if (to !== undefined) void this.#move(marker, element, to);
      this.#moving--;
    };
  }

  #pressOnMarker(key: KeyboardEvent, marker: MovingMarker, element: HTMLElement): void {
    const step = MOVING_KEYS.get(key.key);
    if (step === undefined && !isDelete(key)) return;
    key.preventDefault();
    if (!marker.event) return;
    if (step === undefined) void this.#events.replace([marker.event], undefined);
    else void this.#move(marker, element, this.#allowed(marker, marker.layer + step), `move ${marker.type}`);
  }

  /** Delete never reaches the plate from here, where it would take the selected object. */
  #pressOnSlider(key: KeyboardEvent): void {
    const isPlain = !key.ctrlKey && !key.metaKey && !key.altKey;
    const type = isPlain ? ADDING_KEYS.get(key.key.toLowerCase()) : undefined;
    if (!type && !isDelete(key)) return;
    key.preventDefault();
    if (type && this.#canAdd) this.#card.add(type, this.#layer, this.#add);
    const here = this.#events.markers.flatMap(({ layer, event }) => (layer === this.#layer && event) || []);
    if (!type && here.length > 0) void this.#events.replace(here, undefined);
  }

  /** The nearest layer to `wanted` in the marker's own object, past any that have a stop of its type already. */
  #allowed({ layer, takenLayers }: MovingMarker, wanted: number): number {
    const { first, end } = this.#events.rangeAround(layer);
    let free = Math.min(Math.max(wanted, first), end - 1);
    while (free !== layer && takenLayers.includes(free)) free += Math.sign(free - layer);
    return free >= first && free < end ? free : layer;
  }

  async #move(marker: Marker, element: HTMLElement, layer: number, gesture?: string): Promise<void> {
    const before = marker.event;
    if (!before) return;
    const event = { ...before, z: this.#events.heightOf(layer) };
    Object.assign(marker, { layer, event, isReached: true });
    element.ariaLabel = this.#name(marker);
    this.#place(element, layer);
    this.#moving++;
    this.#inspection.setLayer(layer);
    await this.#events.replace([before], event, gesture);
    this.#moving--;
    this.#listed = "";
    this.#show();
  }
}

function isDelete({ key }: KeyboardEvent): boolean {
  return key === "Delete" || key === "Backspace";
}
