/** The picture of an object's layers: height upward, and each layer as a bar that is as long as the layer is thick. */

import { fill, svg } from "../dom.js";
import type { Vec2 } from "../engine/types.js";
import { decimal } from "../format.js";
import { type Limits, layerHeightAt, type Profile } from "./profile.js";

const SIZE = { width: 300, height: 210 };
/** The edges of the plot, with room for the labels. */
const PLOT = { left: 46, right: 286, top: 8, bottom: 188 };
/** The lines between more layers than this would run together. */
const MAX_SEPARATED_LAYERS = 70;
/** Labels that are closer than this would touch. */
const LABEL_WIDTH = 34;

export interface Picture {
  /** The object's height. */
  top: number;
  limits: Limits;
  /** The layer height of the object's settings. */
  usual: number;
  /** Those of the last slice. */
  tops: readonly number[];
  profile: Profile;
  /** The height that the pointer or the keys work at. */
  cursor: number;
}

export class Graph {
  readonly element = svg("svg", { viewBox: `0 0 ${SIZE.width} ${SIZE.height}`, "aria-hidden": "true" });
  #top = 1;
  #widest = 1;

  draw({ top, limits, usual, tops, profile, cursor }: Picture): void {
    this.#top = top;
    this.#widest = Math.max(limits.thickest, ...profile.map(([, layerHeight]) => layerHeight));
    const { left, right, bottom } = PLOT;
    const [cursorX, cursorY] = [this.#x(layerHeightAt(profile, cursor)), this.#y(cursor)];
    const line = profile.map(([z, layerHeight]) => `${this.#x(layerHeight)},${this.#y(z)}`);
    const bounds = [limits.thinnest, limits.thickest];
    const apart = bounds.filter((bound) => Math.abs(this.#x(bound) - this.#x(usual)) >= LABEL_WIDTH);
    fill(
      this.element,
      svg("rect", { class: "plot", x: left, y: PLOT.top, width: right - left, height: bottom - PLOT.top }),
      svg("path", { class: tops.length > MAX_SEPARATED_LAYERS ? "bars" : "bars separate", d: this.#bars(tops) }),
      ...[...bounds, usual].map((mark) =>
        svg("path", { class: "guide", d: `M${this.#x(mark)} ${PLOT.top}V${bottom}` }),
      ),
      ...[...apart, usual].map((mark) =>
        svg("text", { x: this.#x(mark), y: bottom + 15, "text-anchor": "middle" }, decimal(mark, 3)),
      ),
      ...[0, top / 2, top].map((z) =>
        svg("text", { x: left - 6, y: this.#y(z) + 4, "text-anchor": "end" }, decimal(z, top < 100 ? 1 : 0)),
      ),
      svg("text", { x: left - 6, y: bottom + 15, "text-anchor": "end" }, "mm"),
      svg("polyline", { class: "wanted", points: line.join(" ") }),
      svg("path", { class: "cursor", d: `M${left} ${cursorY}H${right}` }),
      svg("circle", { cx: cursorX, cy: cursorY, r: 4.5 }),
    );
  }

  /** The height, and the layer height, under the pointer. */
  placeOf({ clientX, clientY }: PointerEvent): Vec2 {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.element.getScreenCTM()?.inverse());
    const up = Math.min(1, Math.max(0, (PLOT.bottom - y) / (PLOT.bottom - PLOT.top)));
    return [up * this.#top, (this.#widest * (x - PLOT.left)) / (PLOT.right - PLOT.left)];
  }

  #bars(tops: readonly number[]): string {
    const bars = tops.map((top, index) => {
      const bottom = tops[index - 1] ?? 0;
      return `M${PLOT.left} ${this.#y(bottom)}H${this.#x(top - bottom)}V${this.#y(top)}H${PLOT.left}z`;
    });
    return bars.join("");
  }

  #x(layerHeight: number): number {
    return PLOT.left + (PLOT.right - PLOT.left) * Math.min(1, layerHeight / this.#widest);
  }

  #y(z: number): number {
    return PLOT.bottom - (PLOT.bottom - PLOT.top) * Math.min(1, z / this.#top);
  }
}
