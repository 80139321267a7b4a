import type { PlateEvent } from "../engine/project.js";
import type { Preview, Vec3 } from "../engine/types.js";
import { colourChanges, FILAMENT_RGB } from "../preview/colouring.js";
import type { Inspection } from "../preview/inspection.js";
import { layerOfMove, layerReaching, SAME_HEIGHT_MM, type Stack, stackIndexOf, stacksOf } from "../preview/stacks.js";
import type { Workspace } from "../workspace.js";

export type EventType = PlateEvent["type"];

export const EVENT_NAMES: Record<EventType, string> = { pause: "Pause", colourChange: "Colour change" };

/** A pause or a colour change, at a layer of the preview. */
export interface Marker {
  type: EventType;
  layer: number;
  /** For a colour change. */
  colour: string | undefined;
  /** The plate's event. A stop that is only in the G-code has none, and can't be changed. */
  event: PlateEvent | undefined;
  /** False for an event above the whole print, which is marked at the top so that it can still be reached. */
  isReached: boolean;
}

export function hex(rgb: Vec3): string {
  return `#${rgb.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}

function isSame(a: PlateEvent, b: PlateEvent): boolean {
  return a.type === b.type && a.z === b.z;
}

/** The pauses and colour changes of the plate on view, by the preview's layers. */
export class Events {
  readonly #workspace: Workspace;
  readonly #inspection: Inspection;

  constructor(workspace: Workspace, inspection: Inspection) {
    this.#workspace = workspace;
    this.#inspection = inspection;
  }

  get preview(): Preview | undefined {
    return this.#inspection.shown.value?.job.preview;
  }

  /** False while the preview is of a G-code file, or of a print that was sliced before the last change. */
  get canEdit(): boolean {
    return this.preview !== undefined && this.#inspection.isLatest && !this.#workspace.slicing.gcodeName.value;
  }

  /** From the lowest layer up. With one object at a time, an event is marked in each object that reaches it. */
  get markers(): Marker[] {
    const { preview } = this;
    if (!preview) return [];
    const markers = this.canEdit ? this.#markersOfPlate(preview) : [];
    const taken = new Set(markers.map(({ type, layer }) => `${type} ${layer}`));
    // While the next result is on its way, the G-code still has the stops that were just moved or removed.
    if (!this.canEdit || this.#workspace.slicing.state.value.phase === "done") {
      markers.push(...markersOfGcode(preview).filter(({ type, layer }) => !taken.has(`${type} ${layer}`)));
    }
    return markers.sort((a, b) => a.layer - b.layer);
  }

  /** The layers that an event at `layer` can be moved to. Before the first, nothing has been printed to stop for. */
  rangeAround(layer: number): Stack {
    const stacks = this.preview ? stacksOf(this.preview) : [];
    const { first = 0, end = 0 } = stacks[stackIndexOf(stacks, layer)] ?? {};
    return { first: first + 1, end };
  }

  /** A new event before `layer`. A colour change takes the next of the usual colours. */
  create(type: EventType, layer: number): PlateEvent {
    const z = this.heightOf(layer);
    if (type === "pause") return { type, z, message: "" };
    const used = this.#events.filter((event) => event.type === type).length;
    return { type, z, colour: hex(FILAMENT_RGB[used % FILAMENT_RGB.length] ?? [0, 0, 0]) };
  }

  /** The layer's top as it was sliced. The G-code's height is rounded, and may lie just above that. */
  heightOf(layer: number): number {
    const z = (this.preview?.layerZ[layer] ?? 0) - this.#zOffset;
    const tops = this.#inspection.shown.value?.job.layerTops.flatMap(([, own]) => own) ?? [];
    return Number((tops.find((top) => Math.abs(top - z) < SAME_HEIGHT_MM) ?? z).toFixed(4));
  }

  /** Takes `removed` out and puts `added` in, in place of any of its type at its height. */
  replace(removed: readonly PlateEvent[], added: PlateEvent | undefined, gesture?: string): Promise<boolean> {
    const { plate } = this.#workspace;
    const index = plate.current.value;
    const gone = added ? [...removed, added] : removed;
    return plate.edit(({ plates }) => {
      const kept = (plates[index]?.events ?? []).filter((event) => !gone.some((each) => isSame(each, event)));
      return { type: "setPlate", plate: index, events: added ? [...kept, added] : kept };
    }, gesture);
  }

  get #events(): PlateEvent[] {
    const { plate } = this.#workspace;
    return plate.state.value.plates[plate.current.value]?.events ?? [];
  }

  get #zOffset(): number {
    return Number(this.#workspace.settings.values.value.z_offset ?? 0);
  }

  #markersOfPlate(preview: Preview): Marker[] {
    const stacks = stacksOf(preview);
    return this.#events.flatMap((event) => {
      const layers = stacks.flatMap((stack) => layerReaching(preview, stack, event.z + this.#zOffset) ?? []);
      const isReached = layers.length > 0;
      const colour = event.type === "colourChange" ? event.colour : undefined;
      const marked = isReached ? layers : [preview.layerZ.length - 1];
      return marked.map((layer) => ({ type: event.type, layer, colour, event, isReached }));
    });
  }
}

/** One of each type at most for a layer, where a file for several filaments may have many. */
function markersOfGcode(preview: Preview): Marker[] {
  const colours = new Map(colourChanges(preview).map(({ nextMove, rgb }) => [nextMove, hex(rgb)]));
  const markers = new Map<string, Marker>();
  for (const { type, nextMove } of preview.stops) {
    const layer = layerOfMove(preview, nextMove);
    const colour = type === "colourChange" ? colours.get(nextMove) : undefined;
    markers.set(`${type} ${layer}`, { type, layer, colour, event: undefined, isReached: true });
  }
  return [...markers.values()];
}
