import { div, el } from "../dom.js";
import type { Vec2, Vec3 } from "../engine/types.js";
import { ARROWS, apart, placeIn } from "../gestures.js";
import { type IconName, iconButton } from "../icons.js";
import { type Item, laidOn, turned } from "../plate/item.js";
import type { Plate } from "../plate/plate.js";
import { type Axis, multiply, plus, turn } from "../plate/vectors.js";
import { Signal, watch } from "../signal.js";
import { colour } from "../theme.js";
import type { Body } from "./body.js";
import { type Camera, onPlane } from "./camera.js";
import type { PlateScene } from "./plate-scene.js";
import { axisVector, Rings } from "./rings.js";
import type { Viewport } from "./viewport.js";

const TURN_SNAP_DEGREES = 5;
/** A press that moves less only selects. */
const DRAG_THRESHOLD_PX = 4;

const TOOLS = {
  move: { label: "Drag to move", hint: "" },
  rotate: { label: "Drag to turn", hint: "Drag a ring to turn the object." },
  face: { label: "Place on a face", hint: "Click the face to put on the bed." },
} satisfies Partial<Record<IconName, unknown>>;
type Tool = keyof typeof TOOLS;

/** Where a drag has got to: how the object looks, and what releasing it would do. */
interface Proposal {
  body: Body;
  change: ((item: Item) => Item) | undefined;
}

/** Selecting, moving, turning and laying down objects in the 3D view. */
export class PlateTools {
  readonly element: HTMLElement;
  readonly #viewport: Viewport;
  readonly #scene: PlateScene;
  readonly #plate: Plate;
  readonly #tool = new Signal<Tool>("move");
  readonly #hint = el("p", { className: "hint", role: "status" });
  /** The ring that is under the pointer, or held. */
  readonly #activeRing = new Signal<Axis | undefined>(undefined);
  #ringColours: string[] = [];

  constructor(viewport: Viewport, scene: PlateScene, plate: Plate) {
    this.#viewport = viewport;
    this.#scene = scene;
    this.#plate = plate;
    const tools: Tool[] = ["move", "rotate", "face"];
    this.element = div("plate-tools", div("corner", ...tools.map((tool) => this.#button(tool))), this.#hint);
    watch([this.#tool], () => {
      viewport.canvas.style.cursor = this.#tool.value === "face" ? "crosshair" : "";
      this.update();
    });
    this.#activeRing.onChange(() => viewport.request());
    viewport.overlay = (screen, camera) =>
      this.#rings(camera)?.paint(screen, (axis) => this.#ringColours[axis === this.#activeRing.value ? 3 : axis] ?? "");
    viewport.canvas.addEventListener("pointermove", (event) => event.buttons === 0 && this.#hover(event));
    // In the capture phase these come before the camera's own handlers.
    viewport.canvas.addEventListener("pointerdown", (event) => this.#press(event), { capture: true });
    viewport.canvas.addEventListener("keydown", (event) => this.#nudge(event), { capture: true });
  }

  /** Call it when the scene's objects or its visibility have changed. */
  update(): void {
    this.element.hidden = !this.#scene.visible;
    this.#hint.textContent = TOOLS[this.#tool.value].hint;
    const tokens = ["--danger", "--green", "--blue", "--yellow"] as const;
    if (this.#tool.value === "rotate") this.#ringColours = tokens.map(colour);
    this.#viewport.request();
  }

  #button(tool: Tool): HTMLElement {
    const control = iconButton(tool, TOOLS[tool].label, () => {
      this.#tool.value = tool;
    });
    watch([this.#tool], () => {
      control.ariaPressed = String(this.#tool.value === tool);
    });
    return control;
  }

  #rings(camera: Camera): Rings | undefined {
    const body = this.#scene.visible && this.#tool.value === "rotate" ? this.#scene.selected : undefined;
    return body && new Rings(camera, body.middle);
  }

  #hover(event: PointerEvent): void {
    const { camera, canvas } = this.#viewport;
    this.#activeRing.value = this.#rings(camera)?.axisAt(placeIn(canvas, event));
  }

  #press(event: PointerEvent): void {
    if (!this.#scene.visible || event.button !== 0 || !event.isPrimary) return;
    // A finger comes down without having hovered.
    this.#hover(event);
    const [axis, selected] = [this.#activeRing.value, this.#scene.selected];
    if (axis !== undefined && selected) {
      event.stopImmediatePropagation();
      this.#turn(selected, axis, event);
      return;
    }
    const hit = this.#scene.pick(this.#viewport.camera, placeIn(this.#viewport.canvas, event));
    if (!hit) return;
    this.#plate.selectedId.value = hit.body.item.id;
    if (this.#tool.value === "rotate") return;
    event.stopImmediatePropagation();
    if (this.#tool.value === "move") this.#slide(hit.body, hit.point, event);
    else this.#layOn(hit.normal());
  }

  #layOn(normal: Vec3 | undefined): void {
    if (normal) this.#plate.edit((item) => laidOn(item, normal));
    this.#tool.value = "move";
  }

  #slide(body: Body, grip: Vec3, press: PointerEvent): void {
    this.#drag(press, (_, to) => {
      const point = onPlane(this.#viewport.camera.rayAt(to), grip, [0, 0, 1]);
      if (!point) return undefined;
      const along = (axis: 0 | 1) => Math.round((point[axis] - grip[axis]) * 10) / 10;
      const by = [along(0), along(1)] as const;
      return { body: { ...body, middle: plus(body.middle, [...by, 0]) }, change: (item) => shifted(item, by) };
    });
  }

  #turn(body: Body, axis: Axis, press: PointerEvent): void {
    this.#drag(press, (from, to) => {
      const dragged = (new Rings(this.#viewport.camera, body.middle).angle(axis, from, to) * 180) / Math.PI;
      const degrees = Math.round(dragged / TURN_SNAP_DEGREES) * TURN_SNAP_DEGREES;
      const [about, radians] = [axisVector(axis), (degrees * Math.PI) / 180];
      this.#hint.textContent = `${degrees}° about ${"XYZ"[axis]}`;
      return {
        body: { ...body, linear: multiply(turn(about, radians), body.linear) },
        change: degrees === 0 ? undefined : (item) => turned(item, about, radians),
      };
    });
  }

  /** The body follows the pointer, and the plate hears of it only on release. */
  #drag(press: PointerEvent, propose: (from: Vec2, to: Vec2) => Proposal | undefined): void {
    const { canvas } = this.#viewport;
    const [from, dragging] = [placeIn(canvas, press), new AbortController()];
    let proposal: Proposal | undefined;
    const move = (event: PointerEvent) => {
      const to = placeIn(canvas, event);
      if (event.pointerId !== press.pointerId || (!proposal && apart(from, to) < DRAG_THRESHOLD_PX)) return;
      proposal = propose(from, to) ?? proposal;
      this.#scene.held = proposal?.body;
      this.#viewport.request();
    };
    const release = ({ pointerId }: PointerEvent) => {
      if (pointerId !== press.pointerId) return;
      dragging.abort();
      this.#scene.held = undefined;
      // A key may have deleted or changed the object meanwhile.
      if (proposal?.change && proposal.body.item === this.#plate.selected) this.#plate.edit(proposal.change);
      this.update();
    };
    canvas.setPointerCapture(press.pointerId);
    canvas.addEventListener("pointermove", move, { signal: dragging.signal });
    canvas.addEventListener("lostpointercapture", release, { signal: dragging.signal });
  }

  #nudge(event: KeyboardEvent): void {
    const arrow = ARROWS.get(event.key);
    if (event.key === "Escape") this.#tool.value = "move";
    if (!arrow || !this.#scene.visible || event.shiftKey || event.altKey) return;
    event.preventDefault();
    this.#plate.edit((item) => shifted(item, arrow), "nudge");
  }
}

function shifted(item: Item, [x, y]: Vec2): Item {
  return { ...item, offset: [item.offset[0] + x, item.offset[1] + y] };
}
