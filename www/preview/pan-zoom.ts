import type { Vec2 } from "../engine/types.js";
import { apart, followGestures } from "../gestures.js";
import { Signal } from "../signal.js";

/** From a 5 m bed in a small pane, to where single precision begins to show. */
const PIXELS_PER_MM = { min: 0.05, max: 4000 };
const KEY_PAN_PX = 40;

export interface View {
  centre: Vec2;
  pixelsPerMm: number;
}

/** Moves a 2D view by drag, pinch, wheel and keys. Until it is moved, it keeps its subject in the frame. */
export class PanZoom {
  readonly view = new Signal<View>({ centre: [0, 0], pixelsPerMm: 1 });
  readonly #element: HTMLElement;
  #subject: { min: Vec2; max: Vec2 } = { min: [0, 0], max: [1, 1] };
  #isFitted = true;

  constructor(element: HTMLElement) {
    this.#element = element;
    followGestures(element, {
      drag: (from, to) => this.zoom(1, from, to),
      zoom: (factor, from, to) => this.zoom(factor, from, to),
      arrow: ([x, y]) => this.zoom(1, [x * KEY_PAN_PX, y * KEY_PAN_PX], [0, 0]),
      fit: () => this.fit(),
    });
    element.ondblclick = () => this.fit();
    new ResizeObserver(() => this.#isFitted && this.fit()).observe(element);
  }

  /** A subject that is much as before, as after a change of settings, leaves the user's view alone. */
  setSubject(min: Vec2, max: Vec2): void {
    const { min: oldMin, max: oldMax } = this.#subject;
    this.#subject = { min, max };
    if (this.#isFitted || apart(min, oldMin) + apart(max, oldMax) > 0.2 * apart(min, max)) this.fit();
  }

  fit(): void {
    const { min, max } = this.#subject;
    const { clientWidth, clientHeight } = this.#element;
    const scale = Math.min((clientWidth * 0.88) / (max[0] - min[0] + 1), (clientHeight * 0.78) / (max[1] - min[1] + 1));
    this.view.value = { centre: [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2], pixelsPerMm: allowed(scale) };
    this.#isFitted = true;
  }

  /** Scales the view, and takes what was at `from` to `to`. */
  zoom(factor: number, from: Vec2 = [0, 0], to: Vec2 = from): void {
    const { centre, pixelsPerMm: before } = this.view.value;
    const after = allowed(before * factor);
    const along = (axis: 0 | 1) => centre[axis] + from[axis] / before - to[axis] / after;
    this.view.value = { centre: [along(0), along(1)], pixelsPerMm: after };
    this.#isFitted = false;
  }
}

function allowed(pixelsPerMm: number): number {
  return Math.min(PIXELS_PER_MM.max, Math.max(PIXELS_PER_MM.min, pixelsPerMm));
}
