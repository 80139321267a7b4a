import type { SettingValues, Vec2, Vec3 } from "../engine/types.js";
import { sizeOf } from "../plate/item.js";
import type { Plate } from "../plate/plate.js";
import { type Box, perAxis, plus, times } from "../plate/vectors.js";
import { channels } from "../theme.js";
import { type Body, bodyOf, type Hit, hitOn, middleOf } from "./body.js";
import type { Camera } from "./camera.js";
import type { Gpu } from "./gpu.js";
import { Shading } from "./object-shading.js";

/** The plate's objects in 3D. Copies of a model share its mesh on the GPU. */
export class PlateScene {
  visible = true;
  /** Drawn in place of the object that it comes from, while that is dragged or turned. */
  held: Body | undefined;
  readonly shading: Shading;
  readonly #gpu: Gpu;
  readonly #plate: Plate;
  #bodies: Body[] = [];
  #tints: Record<"selected" | "other", Vec3> = { selected: [0, 0, 0], other: [0, 0, 0] };

  constructor(gpu: Gpu, plate: Plate) {
    this.shading = new Shading(gpu);
    this.#gpu = gpu;
    this.#plate = plate;
  }

  get selected(): Body | undefined {
    return this.#bodies.find(({ item }) => item === this.#plate.selected);
  }

  /** Around all objects, if there are any. */
  get box(): Box | undefined {
    const corners = this.#plate.items.value.flatMap((item) =>
      [-0.5, 0.5].map((side) => plus(middleOf(item, this.#plate.bed.value), times(sizeOf(item), side))),
    );
    const extreme = (pick: typeof Math.min) => perAxis((axis) => pick(...corners.map((corner) => corner[axis])));
    return corners.length > 0 ? { min: extreme(Math.min), max: extreme(Math.max) } : undefined;
  }

  show(settings: SettingValues): void {
    this.shading.setLook(settings);
    this.#tints = { selected: channels("--object-selected"), other: channels("--object") };
    const before = this.#bodies;
    this.#bodies = this.#plate.items.value.flatMap((item) => {
      const mesh = item.model.mesh(item.smooth);
      return mesh ? [bodyOf(item, mesh, this.#plate.bed.value)] : [];
    });
    const used = new Set(this.#bodies.map(({ mesh }) => mesh));
    for (const { mesh } of before) if (!used.has(mesh)) this.#gpu.release(mesh.positions, mesh.triangles);
  }

  draw(camera: Camera): void {
    if (!this.visible) return;
    const { held, selected } = this;
    for (const body of this.#bodies) {
      const tint = body === selected ? this.#tints.selected : this.#tints.other;
      this.shading.draw(camera, held?.item === body.item ? { ...held, mesh: body.mesh } : body, tint);
    }
  }

  pick(camera: Camera, place: Vec2): Hit | undefined {
    const ray = camera.rayAt(place);
    const hits = this.#bodies.flatMap((body) => hitOn(body, ray, camera) ?? []);
    return hits.sort((a, b) => a.distance - b.distance)[0];
  }
}
