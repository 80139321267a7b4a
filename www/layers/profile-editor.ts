import { button, div, el } from "../dom.js";
import type { Id, ObjectView } from "../engine/project.js";
import type { Vec2 } from "../engine/types.js";
import { count, decimal } from "../format.js";
import { Fold } from "../shell/fold.js";
import { watch } from "../signal.js";
import type { Workspace } from "../workspace.js";
import { Graph, type Picture } from "./graph.js";
import {
  fromLayers,
  fromRanges,
  layerHeightAt,
  limitsOf,
  type Profile,
  pulled,
  smoothed,
  spanning,
  within,
} from "./profile.js";

/** How far a stroke reaches up and down, as a share of the object's height: about a fingertip on the graph. */
const REACH_SHARE = 0.08;
/** In shares of the object's height. */
const CURSOR_KEYS = new Map([
  ["ArrowUp", 0.025],
  ["ArrowDown", -0.025],
  ["PageUp", 0.2],
  ["PageDown", -0.2],
  ["End", 1],
  ["Home", -1],
]);
const THICKNESS_KEYS_MM = new Map([
  ["ArrowLeft", -0.01],
  ["ArrowRight", 0.01],
]);
const HINT = "Drag left for thinner layers and right for thicker, or use the arrow keys.";

/** The sidebar's section that draws the selected object's layers, and shapes its layer-height profile. */
export class ProfileEditor {
  readonly element: HTMLElement;
  readonly #workspace: Workspace;
  readonly #graph = new Graph();
  readonly #control = el("div", { className: "layer-graph", role: "slider", tabIndex: 0 }, this.#graph.element);
  readonly #readout = el("p", { className: "muted grow" });
  readonly #reset = button("Reset", () => this.#finishWith([]), "small");
  readonly #fold: Fold;
  #object: ObjectView | undefined;
  #picture: Picture | undefined;
  /** Each object's layers in the last result, which stay on view while the next is sliced. */
  #tops = new Map<Id, number[]>();
  /** What the user has drawn, until the project has it. */
  #draft: Profile | undefined;
  #unanswered = 0;
  /** Where the pointer last was, during a stroke. */
  #pen: Vec2 | undefined;
  /** As a share of the object's height. */
  #cursor = 0.5;

  constructor(workspace: Workspace) {
    const { plate, settings, slicing } = workspace;
    this.#workspace = workspace;
    const smooth = button("Smooth", () => this.#picture && this.#finishWith(smoothed(this.#picture.profile)), "small");
    smooth.ariaLabel = "Smooth the profile";
    this.#reset.ariaLabel = "Reset the profile";
    const hint = el("p", { className: "muted", id: "layer-graph-hint" }, HINT);
    this.#fold = new Fold(
      "Layer profile",
      div("stack", this.#control, div("row", this.#readout, smooth, this.#reset), hint),
    );
    this.element = this.#fold.element;

    const control = this.#control;
    control.ariaLabel = "Thickness profile";
    control.setAttribute("aria-describedby", hint.id);
    control.onpointerdown = (event) => this.#startStroke(event);
    control.onpointermove = (event) => this.#movePointer(event);
    control.onlostpointercapture = () => this.#endStroke();
    control.onkeydown = (event) => this.#press(event);
    slicing.state.onChange(() => {
      const state = slicing.state.value;
      if (state.phase === "working") return;
      this.#tops = new Map(state.phase === "done" ? state.job.layerTops : []);
      this.#show();
    });
    watch([plate.state, plate.selection, settings.values, this.#fold.isOpen], () => this.#show());
  }

  #show(): void {
    const { plate, settings } = this.#workspace;
    const { object, copy, volume } = plate.selected ?? {};
    if (object?.id !== this.#object?.id) [this.#draft, this.#pen] = [undefined, undefined];
    this.#object = object;
    this.element.hidden = volume !== undefined;
    if (!object || !copy) return;
    this.#fold.gist.textContent = object.layerProfile.length > 0 ? "drawn" : "";
    if (!this.#fold.isOpen.value) return;

    const values: Record<string, string> = { ...settings.values.value, ...object.settings };
    const [top, usual, limits] = [Math.max(copy.size[2], 0.01), Number(values.layer_height), limitsOf(values)];
    const tops = this.#tops.get(object.id) ?? [];
    const profile = this.#draft ?? this.#profileOf(object, tops, usual, top);
    const cursor = this.#cursor * top;
    this.#picture = { top, limits, usual, tops, profile, cursor };
    this.#graph.draw(this.#picture);

    const thickness = decimal(layerHeightAt(profile, cursor), 3);
    const here = `${thickness} mm at a height of ${decimal(cursor, 1)} mm`;
    this.#readout.textContent = tops.length > 0 ? `${count(tops.length)} layers; ${here}` : here;
    Object.assign(this.#control, {
      ariaValueMin: String(limits.thinnest),
      ariaValueMax: String(limits.thickest),
      ariaValueNow: thickness,
      ariaValueText: here,
    });
    this.#reset.disabled = object.layerProfile.length === 0;
  }

  /** Without one of its own, a stroke starts from the layers as they are, adaptive ones too. */
  #profileOf(object: ObjectView, tops: readonly number[], usual: number, top: number): Profile {
    if (object.layerProfile.length > 0) return spanning(object.layerProfile, top);
    const isCurrent = this.#workspace.slicing.state.value.phase === "done" && tops.length > 1;
    return isCurrent ? fromLayers(tops, top) : fromRanges(usual, object.ranges, top);
  }

  #startStroke(event: PointerEvent): void {
    if (event.button !== 0) return;
    this.#control.setPointerCapture(event.pointerId);
    this.#pen = this.#graph.placeOf(event);
    this.#movePointer(event);
  }

  /** A quick pointer leaves no gaps: the way between two of its places is drawn in small steps. */
  #movePointer(event: PointerEvent): void {
    if (!this.#picture) return;
    const [from, to] = [this.#pen, this.#graph.placeOf(event)];
    this.#cursor = to[0] / this.#picture.top;
    if (from) {
      const steps = Math.max(1, Math.ceil((4 * Math.abs(to[0] - from[0])) / (REACH_SHARE * this.#picture.top)));
      for (let step = 1; step <= steps; step++) {
        this.#pull(from[0] + ((to[0] - from[0]) * step) / steps, from[1] + ((to[1] - from[1]) * step) / steps);
      }
      this.#pen = to;
    }
    this.#show();
  }

  #endStroke(): void {
    this.#pen = undefined;
    if (this.#draft) void this.#send(this.#draft);
  }

  #press(event: KeyboardEvent): void {
    const [climb, thicken] = [CURSOR_KEYS.get(event.key), THICKNESS_KEYS_MM.get(event.key)];
    if (!this.#picture || (climb === undefined && thicken === undefined)) return;
    event.preventDefault();
    if (climb !== undefined) this.#cursor = Math.min(1, Math.max(0, this.#cursor + climb));
    if (thicken !== undefined) {
      const { profile, cursor } = this.#picture;
      this.#pull(cursor, layerHeightAt(profile, cursor) + thicken);
      if (this.#draft) void this.#send(this.#draft, `profile ${this.#object?.id} ${cursor}`);
    }
    this.#show();
  }

  #pull(z: number, layerHeight: number): void {
    if (!this.#picture) return;
    const { profile, top, limits } = this.#picture;
    this.#draft = pulled(this.#draft ?? profile, [z, within(limits, layerHeight)], REACH_SHARE * top, limits);
  }

  #finishWith(profile: Profile): void {
    this.#draft = profile.length > 0 ? profile : undefined;
    // The button for resetting is about to be disabled.
    if (profile.length === 0) this.#control.focus();
    void this.#send(profile);
    this.#show();
  }

  async #send(profile: Profile, gesture?: string): Promise<void> {
    if (!this.#object) return;
    this.#unanswered++;
    await this.#workspace.plate.edit(
      { type: "setLayerProfile", object: this.#object.id, profile: [...profile] },
      gesture,
    );
    this.#unanswered--;
    if (this.#unanswered === 0 && !this.#pen) this.#draft = undefined;
    this.#show();
  }
}
