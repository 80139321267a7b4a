/** Drags, pinches, the wheel and keys, alike in every view. Places are pixels from the element's middle, with Y up. */

import type { Vec2 } from "./engine/types.js";

export const ZOOM_STEP = 1.4;

export const ARROWS = new Map<string, Vec2>([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, 1]],
  ["ArrowDown", [0, -1]],
]);

export const ZOOM_KEYS = new Map([
  ["+", ZOOM_STEP],
  ["=", ZOOM_STEP],
  ["-", 1 / ZOOM_STEP],
]);

export interface Gestures {
  /** One pointer has moved. */
  drag(from: Vec2, to: Vec2, event: PointerEvent): void;
  /** Scales the view, and takes what was at `from` to `to`. */
  zoom(factor: number, from: Vec2, to: Vec2): void;
  arrow(direction: Vec2): void;
  fit(): void;
}

export function placeIn(element: Element, { clientX, clientY }: MouseEvent): Vec2 {
  const { left, top, width, height } = element.getBoundingClientRect();
  return [clientX - left - width / 2, top + height / 2 - clientY];
}

export function apart(a: Vec2, b: Vec2): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function followGestures(element: HTMLElement, gestures: Gestures): void {
  const pointers = new Map<number, Vec2>();
  element.onpointerdown = (event) => {
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeIn(element, event));
  };
  element.onlostpointercapture = ({ pointerId }) => pointers.delete(pointerId);
  element.onpointermove = (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const to = placeIn(element, event);
    pointers.set(event.pointerId, to);
    const resting = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (!resting) return gestures.drag(from, to, event);
    const spread = (finger: Vec2) => Math.max(1, apart(finger, resting));
    const middle = ([x, y]: Vec2): Vec2 => [(x + resting[0]) / 2, (y + resting[1]) / 2];
    gestures.zoom(spread(to) / spread(from), middle(from), middle(to));
  };

  const onWheel = (event: WheelEvent) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const place = placeIn(element, event);
    // A pinch on a touchpad comes as small steps of the wheel with Ctrl.
    gestures.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), place, place);
  };
  element.addEventListener("wheel", onWheel, { passive: false });

  element.onkeydown = (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, factor] = [ARROWS.get(event.key), ZOOM_KEYS.get(event.key)];
    if (arrow) gestures.arrow(arrow);
    else if (factor) gestures.zoom(factor, [0, 0], [0, 0]);
    else if (event.key === "0") gestures.fit();
    else return;
    event.preventDefault();
  };
}
