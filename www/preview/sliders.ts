/** The sliders through the layers and through one layer's moves, and the legend. */

import { div, el, field, fill, toggle } from "../dom.js";
import { count, decimal, duration } from "../format.js";
import { segmented } from "../shell/choices.js";
import { type Signal, watch } from "../signal.js";
import { type Colouring, css, SCHEMES } from "./colouring.js";
import type { Inspection } from "./inspection.js";
import { movesOf } from "./moves.js";
import { heightText } from "./stacks.js";

const NO_ARCS =
  "No arcs: they are written only where the firmware prints them within tolerance. See Arcs in All settings.";

function slider(label: string, onInput: (value: number) => void): HTMLInputElement {
  const input = el("input", { type: "range", ariaLabel: label, min: "1", max: "1", disabled: true });
  input.oninput = () => onInput(input.valueAsNumber);
  return input;
}

function setSlider(input: HTMLInputElement, value: number, max: number, text: string): void {
  Object.assign(input, { max: String(Math.max(1, max)), disabled: max === 0 });
  Object.assign(input, { value: String(value), ariaValueText: text });
}

/** Upright, with a second thumb for the lowest layer while `hasRange` is on. `beside` makes what stands along it. */
export function layerRail(
  inspection: Inspection,
  hasRange: Signal<boolean>,
  beside: (slider: HTMLElement) => HTMLElement,
): HTMLElement {
  const top = slider("Layer", (value) => inspection.setLayer(value - 1));
  const bottom = slider("Range start", (value) => inspection.setLowest(value - 1));
  bottom.className = "lowest";
  const [last, first] = [el("span", { ariaHidden: "true" }), el("span", { ariaHidden: "true" })];
  const track = div("track", top, bottom, beside(top));

  watch([inspection.shown, hasRange], () => {
    const { job, layer = 0, lowest = 0 } = inspection.shown.value ?? {};
    const heights = job?.preview.layerZ ?? [];
    const describe = (index: number) =>
      job ? `${index + 1} of ${heights.length}, at ${heightText(job.preview, index)}` : "Nothing is sliced";
    setSlider(top, layer + 1, heights.length, describe(layer));
    setSlider(bottom, lowest + 1, heights.length, describe(lowest));
    bottom.hidden = !hasRange.value;
    [last.textContent, first.textContent] = job ? [String(heights.length), "1"] : ["", ""];
    const share = (index: number) => String(index / Math.max(1, heights.length - 1));
    track.style.setProperty("--from", share(hasRange.value ? lowest : 0));
    track.style.setProperty("--to", share(layer));
  });
  return div("rail muted", last, track, first);
}

export function moveSlider(inspection: Inspection): HTMLElement {
  let first = 0;
  const input = slider("Move", (value) => inspection.setEnd(first + value));
  input.className = "grow";
  const readout = el("span", { className: "readout muted" });
  const follow = toggle((on) => inspection.follow(on));
  const live = field("Live", follow);

  watch([inspection.shown], () => {
    const shown = inspection.shown.value;
    readout.textContent = "";
    if (!shown) return setSlider(input, 1, 0, "Nothing is sliced");
    const { preview } = shown.job;
    const [start, end] = movesOf(preview, shown.layer);
    first = start;
    const place = `${count(shown.end - start)} of ${count(end - start)}`;
    setSlider(input, shown.end - start, end - start, place);
    const move = shown.end - 1;
    readout.textContent = `Move ${place} · ${decimal(preview.speeds[move] ?? 0, 0)} mm/s · ${duration(preview.seconds[move] ?? 0)} in`;
  });
  watch([inspection.following], () => {
    live.hidden = inspection.following.value === undefined;
    follow.checked = inspection.following.value === true;
  });
  return div("row moves", segmented("Colour by", SCHEMES, inspection.scheme), input, readout, live);
}

/** Each entry is a switch that hides its moves. */
export function legend(inspection: Inspection): HTMLElement {
  const element = el("div", { className: "legend", role: "group", ariaLabel: "Legend" });
  let listed: Colouring | undefined;
  watch([inspection.shown], () => {
    const colouring = inspection.shown.value?.colouring;
    if (colouring === listed) return;
    listed = colouring;
    const entries = (colouring?.shades ?? []).filter(({ isUsed }) => isUsed);
    fill(
      element,
      ...entries.map(({ label, rgb }) => {
        const box = el("input", { type: "checkbox", checked: !inspection.hidden.value.has(label) });
        box.onchange = () => inspection.toggleShade(label);
        box.style.color = css(rgb);
        return el("label", {}, box, label);
      }),
      colouring?.scheme === "Arcs" &&
        inspection.shown.value?.job.totals.arcs === 0 &&
        el("p", { className: "muted" }, NO_ARCS),
    );
  });
  return element;
}
