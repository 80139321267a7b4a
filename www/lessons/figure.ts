/** A canvas with a lesson's picture, in which the plane can be dragged and the view turned. */

import { el } from "../dom.js";
import type { Shape } from "../engine/types.js";
import { ARROWS, ZOOM_KEYS } from "../gestures.js";
import { colour, onThemeChange } from "../theme.js";
import { Camera } from "./camera.js";
import { INK_TOKENS, paint, paintSilhouette, rectangle } from "./paint.js";

/** How near the pointer must be to the plane's handle to take it. */
const GRAB_PX = 26;
const KEY_DRAG_PX = 20;

export class Figure {
  readonly canvas: HTMLCanvasElement;
  readonly camera = new Camera();
  /** The plane's height, from 0 at the bottom of the camera's bounds to 1 at the top. */
  share: number | undefined;
  /** The whole model, drawn behind a tilted view. */
  ghost: Shape | undefined;
  #shapes: readonly Shape[] = [];
  #colours = new Map<string, string>();
  #frame = 0;

  constructor(label: string, onDragPlane: (share: number) => void = () => {}) {
    this.canvas = el("canvas", { role: "img", ariaLabel: label, tabIndex: 0 });
    new ResizeObserver(() => this.redraw()).observe(this.canvas);
    onThemeChange(() => {
      this.#colours.clear();
      this.redraw();
    });
    this.#listen(onDragPlane);
  }

  show(shapes: readonly Shape[]): void {
    this.#shapes = shapes;
    this.redraw();
  }

  redraw(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #listen(onDragPlane: (share: number) => void): void {
    const { canvas, camera } = this;
    let dragged: "plane" | "view" | undefined;
    const atHandle = ({ offsetX, offsetY }: PointerEvent) => {
      const handle = this.#handle(this.share);
      return handle !== undefined && Math.hypot(handle[0] - offsetX, handle[1] - offsetY) < GRAB_PX;
    };
    canvas.onpointerdown = (event) => {
      dragged = atHandle(event) ? "plane" : "view";
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onlostpointercapture = () => {
      dragged = undefined;
    };
    canvas.onpointermove = (event) => {
      canvas.style.cursor = dragged === "plane" || (!dragged && atHandle(event)) ? "ns-resize" : "";
      const [bottom, top] = [this.#handle(0), this.#handle(1)];
      if (dragged === "plane" && bottom && top) {
        onDragPlane(Math.min(1, Math.max(0, (event.offsetY - bottom[1]) / (top[1] - bottom[1]))));
      } else if (dragged) {
        camera.drag(event.movementX, event.movementY);
        this.redraw();
      }
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      camera.zoomBy(
        Math.exp(-event.deltaY / 400),
        event.offsetX - canvas.clientWidth / 2,
        event.offsetY - canvas.clientHeight / 2,
      );
      this.redraw();
    };
    canvas.onkeydown = (event) => {
      const [arrow, zoom] = [ARROWS.get(event.key), ZOOM_KEYS.get(event.key)];
      if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || zoom)) return;
      event.preventDefault();
      if (arrow) camera.drag(arrow[0] * KEY_DRAG_PX, -arrow[1] * KEY_DRAG_PX);
      camera.zoomBy(zoom ?? 1);
      this.redraw();
    };
  }

  #plane(share: number) {
    const [min, max] = this.camera.bounds;
    return rectangle(min, max, min[2] + share * (max[2] - min[2]));
  }

  /** The plane's rightmost corner on the canvas. A view from above has none. */
  #handle(share: number | undefined) {
    if (share === undefined || this.camera.flat) return undefined;
    const project = this.camera.projection(this.canvas.clientWidth, this.canvas.clientHeight);
    return this.#plane(share)
      .map((corner) => project(...corner))
      .reduce((a, b) => (b[0] > a[0] ? b : a));
  }

  #colour(token: `--${string}`): string {
    const known = this.#colours.get(token) ?? colour(token);
    this.#colours.set(token, known);
    return known;
  }

  #draw(): void {
    const { canvas, share } = this;
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    const context = canvas.getContext("2d");
    if (!context) return;
    context.scale(devicePixelRatio, devicePixelRatio);
    const project = this.camera.projection(canvas.clientWidth, canvas.clientHeight);
    const handle = this.#handle(share);
    if (handle && share !== undefined) {
      if (this.ghost) paintSilhouette(context, this.ghost, this.#colour("--sunken"), project);
      context.strokeStyle = context.fillStyle = this.#colour("--accent");
      for (const corner of this.#plane(share)) context.lineTo(...project(...corner));
      context.globalAlpha = 0.08;
      context.fill();
      context.globalAlpha = 0.45;
      context.stroke();
      context.globalAlpha = 1;
    }
    for (const shape of this.#shapes) paint(context, shape, this.#colour(INK_TOKENS[shape.ink]), project);
    if (handle) this.#drawHandle(context, ...handle);
  }

  #drawHandle(context: CanvasRenderingContext2D, x: number, y: number): void {
    context.fillStyle = this.#colour("--accent");
    context.beginPath();
    context.arc(x, y, 12, 0, 2 * Math.PI);
    context.fill();
    context.fillStyle = this.#colour("--on-accent");
    context.fill(new Path2D(`M${x} ${y - 8}l4.5 6h-9zM${x} ${y + 8}l4.5 -6h-9z`));
  }
}
