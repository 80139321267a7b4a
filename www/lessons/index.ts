/** The teaching view: a lesson for each method, drawn from what the method itself recorded. */

import "./lessons.css";
import { button, div, el, field, fill } from "../dom.js";
import type { EngineClient } from "../engine/client.js";
import type { AssetId, AssetView } from "../engine/project.js";
import type { Shape } from "../engine/types.js";
import { decimal, messageOf } from "../format.js";
import { ghostAt, ghostOf } from "./ghost.js";
import { Steps } from "./steps.js";
import { SYLLABUS, type Topic } from "./syllabus.js";

export interface Lessons {
  /** Opens the lesson that a link such as `#learn/biarcs` names, or the first one. `own` is the user's model. */
  show(hash: string, own: AssetView | undefined): void;
}

export function mountLessons(container: HTMLElement, engine: EngineClient): Lessons {
  const view = new LessonView(engine);
  fill(container, view.element);
  return view;
}

class LessonView implements Lessons {
  readonly element: HTMLElement;
  readonly #engine: EngineClient;
  readonly #samples = new Map<string, AssetId>();
  readonly #steps = new Steps((share) => this.#movePlane(share));
  readonly #links = SYLLABUS.map(({ slug, title }) => el("a", { href: `#learn/${slug}` }, title));
  readonly #heading = div("stack");
  readonly #problem = el("p", { className: "note error", role: "alert", hidden: true });
  readonly #source = el("select", { onchange: () => void this.#run() });
  readonly #plane = el("input", {
    type: "range",
    min: "0",
    max: "1",
    step: "0.001",
    oninput: () => this.#movePlane(this.#share),
  });
  readonly #height = el("output");
  readonly #stops = div("row lesson-stops");
  /** It holds the logarithm, so that each factor of ten gets the same room. */
  readonly #tolerance = el("input", { type: "range", step: "any", oninput: () => void this.#run() });
  readonly #toleranceShown = el("output");
  readonly #toleranceRow = div("lesson-slider", field("Tolerance", this.#tolerance), this.#toleranceShown);
  readonly #flat = button("From above", () => this.#look(!this.#steps.figure.camera.flat), "small lesson-view");
  #topic: Topic | undefined;
  #own: AssetView | undefined;
  #lastGhost: { asset: AssetId; shape: Shape } | undefined;
  #running = false;
  #stale = false;

  constructor(engine: EngineClient) {
    this.#engine = engine;
    const plane = div("lesson-slider", field("Plane height", this.#plane), this.#height);
    const controls = div("stack lesson-controls", field("Model", this.#source), plane, this.#stops, this.#toleranceRow);
    this.#steps.picture.append(this.#flat);
    const list = el("ol", {}, ...this.#links.map((link) => el("li", {}, link)));
    const side = div("lesson-side", this.#heading, this.#problem, this.#steps.words, controls);
    this.element = div("lessons", el("nav", { ariaLabel: "Lessons" }, list), this.#steps.picture, side);
  }

  get #share(): number {
    return this.#plane.valueAsNumber;
  }

  show(hash: string, own: AssetView | undefined): void {
    const topic = SYLLABUS.find(({ slug }) => hash === `#learn/${slug}`) ?? SYLLABUS[0];
    if (topic === this.#topic && own?.id === this.#own?.id) return;
    // A model dropped while a lesson is open is meant for it.
    const wantsOwn = own && (topic === this.#topic || this.#source.value === "own");
    const ownLabel = own ? `Your model: ${own.name}` : "Drop a file to use your own";
    fill(
      this.#source,
      el("option", { value: "sample" }, "The lesson's sample"),
      el("option", { value: "own", disabled: !own }, ownLabel),
    );
    this.#source.value = wantsOwn ? "own" : "sample";
    this.#own = own;
    if (topic !== this.#topic) this.#open(topic);
    void this.#run();
  }

  #open(topic: Topic): void {
    this.#topic = topic;
    for (const [index, link] of this.#links.entries()) link.ariaCurrent = SYLLABUS[index] === topic ? "page" : null;
    fill(this.#heading, el("h2", {}, topic.title), el("p", { className: "muted" }, topic.summary));
    const [finest = 0, first = -3, coarsest = 0] = topic.tolerance?.map(Math.log10) ?? [-3];
    Object.assign(this.#tolerance, { min: finest, max: coarsest, value: first });
    this.#toleranceRow.hidden = !topic.tolerance;
    this.#plane.value = String(topic.share);
    fill(
      this.#stops,
      ...Object.entries(topic.stops ?? {}).map(([name, share]) => button(name, () => this.#movePlane(share), "small")),
    );
    this.#steps.clear();
    this.#look(topic.flat ?? false);
  }

  #look(flat: boolean): void {
    this.#flat.ariaPressed = String(flat);
    this.#steps.figure.camera.reset(flat);
    this.#steps.figure.redraw();
  }

  #movePlane(share: number): void {
    this.#plane.value = String(share);
    this.#steps.figure.share = share;
    this.#steps.figure.redraw();
    void this.#run();
  }

  /** Runs the lesson, and once more afterwards if anything has changed meanwhile. */
  async #run(): Promise<void> {
    this.#stale = true;
    if (this.#running) return;
    this.#running = true;
    this.element.ariaBusy = "true";
    while (this.#stale && this.#topic) {
      this.#stale = false;
      await this.#teach(this.#topic);
    }
    this.#running = false;
    this.element.ariaBusy = "false";
  }

  async #teach(topic: Topic): Promise<void> {
    const tolerance = Number((10 ** this.#tolerance.valueAsNumber).toPrecision(2));
    this.#toleranceShown.value = this.#tolerance.ariaValueText = `${tolerance} mm`;
    const own = this.#source.value === "own" ? this.#own : undefined;
    this.#stops.hidden = own !== undefined || !topic.stops;
    try {
      const asset = own?.id ?? (await this.#sample(topic.sample));
      const lesson = await this.#engine.lesson({ lesson: topic.id, asset, share: this.#share, tolerance });
      const ghost = await this.#ghost(asset);
      if (topic !== this.#topic) return;
      this.#steps.figure.ghost = ghostAt(ghost, lesson);
      this.#height.value = this.#plane.ariaValueText = `${decimal(lesson.z, 2)} mm`;
      this.#steps.figure.share = this.#share;
      this.#steps.set(lesson);
      [this.#problem.hidden, this.#steps.words.hidden] = [true, false];
    } catch (error) {
      const message = messageOf(error);
      this.#problem.textContent = message.charAt(0).toUpperCase() + message.slice(1);
      this.#steps.clear();
      [this.#problem.hidden, this.#steps.words.hidden] = [false, true];
    }
  }

  async #ghost(asset: AssetId): Promise<Shape> {
    if (this.#lastGhost?.asset !== asset)
      this.#lastGhost = { asset, shape: ghostOf(await this.#engine.lessonMesh(asset)) };
    return this.#lastGhost.shape;
  }

  async #sample(file: string): Promise<AssetId> {
    const asset = this.#samples.get(file) ?? (await this.#engine.openSample(file));
    this.#samples.set(file, asset);
    return asset;
  }
}
