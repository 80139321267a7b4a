/** What the panel shows in a pause: why, what the heaters do, and the steps of a filament change. */

import { button, div, el } from "../dom.js";
import { duration } from "../format.js";
import { numberRow } from "./controls.js";
import type { Station, View } from "./station.js";
import type { FilamentStep, PauseStatus } from "./types.js";
import { PAUSE_TITLES, setText } from "./wording.js";

interface GuideStep {
  step: FilamentStep;
  label: string;
  /** Shown while it runs. */
  doing: string;
  advice: string;
}

const STEPS: GuideStep[] = [
  { step: "unload", label: "Unload", doing: "Unloading…", advice: "Then pull the old filament out." },
  { step: "load", label: "Load", doing: "Loading…", advice: "Push the new one in until the gears take it." },
  { step: "purge", label: "Purge", doing: "Purging…", advice: "Repeat until the colour runs clean." },
];

export function pauseView(station: Station): View {
  const title = el("h2");
  const swatch = el("span", { className: "printer-swatch", role: "img" });
  const message = el("q");
  const advice = el("p", { role: "status" });
  const guide = guideView(station);
  let wantsGuide = false;
  const openGuide = button("Change filament", () => {
    wantsGuide = true;
    render();
  });
  const element = el(
    "section",
    { className: "printer-pause stack", ariaLabel: "Pause" },
    div("row", title, swatch),
    message,
    advice,
    openGuide,
    guide.element,
  );

  function render(): void {
    const pause = station.status?.pause;
    element.hidden = !pause;
    if (!pause) {
      wantsGuide = false;
      return;
    }
    setText(title, PAUSE_TITLES[pause.cause]);
    swatch.hidden = !pause.color;
    swatch.style.background = pause.color ?? "";
    swatch.ariaLabel = swatch.title = `Next colour: ${pause.color}`;
    message.hidden = !pause.message;
    setText(message, pause.message ?? "");
    setText(advice, adviceFor(pause, station));
    const showsGuide = wantsGuide || pause.cause === "colorChange";
    openGuide.hidden = pause.isPrintersOwn || showsGuide;
    guide.element.hidden = pause.isPrintersOwn || !showsGuide;
    guide.render();
  }
  return { element, render };
}

function adviceFor(pause: PauseStatus, { pauseOptions, status }: Station): string {
  if (pause.cause === "thermal") {
    return "The job is kept. Once the fault has cleared, resume it from the printer's own menu.";
  }
  if (pause.isPrintersOwn) return "The printer has parked itself. Follow its screen, or choose Resume.";
  if (pause.seconds !== undefined) return `The job goes on by itself after ${duration(pause.seconds)}.`;
  const bed = status?.temperatures.bed?.target ? " The bed stays warm." : "";
  if (pause.hasCooled) return `The nozzle has been switched off, and Resume reheats it first.${bed}`;
  if (pauseOptions.coolingMinutes === 0) return "No heater is switched off, however long the pause.";
  return `The nozzle is switched off if left for ${duration(pauseOptions.coolingMinutes * 60)}.${bed}`;
}

function guideView(station: Station): View {
  const rows = STEPS.map((step) => ({
    ...step,
    control: button(step.label, () => station.order({ filament: step.step })),
  }));
  const resume = button("Go on", () => station.order("resume"));
  const tube = numberRow("Bowden tube, mm", (bowdenLength) => station.setPauseOptions({ bowdenLength }));
  tube.element.title = "Its length from the extruder to the hot end, or 0 for a direct drive";
  const list = el(
    "ol",
    { className: "printer-guide" },
    ...rows.map(({ control, advice }) => el("li", {}, control, el("span", {}, advice))),
    el("li", {}, resume, el("span", {}, "First take the purged plastic away. The nozzle is hot.")),
  );
  return {
    element: div("stack", list, tube.element),
    render() {
      const pause = station.status?.pause;
      const isBusy = station.phase !== "paused" || Boolean(pause?.isWorking);
      const next = STEPS.findIndex(({ step }) => step === pause?.step) + 1;
      for (const [index, { step, label, doing, control }] of rows.entries()) {
        const isRunning = pause?.isWorking && pause.step === step;
        const activity = station.status?.delay === "heating" ? "Heating…" : doing;
        setText(control, isRunning ? activity : label);
        control.disabled = isBusy;
        control.classList.toggle("primary", !isBusy && index === next);
      }
      resume.disabled = isBusy || pause?.step === "unload";
      resume.classList.toggle("primary", !isBusy && next === STEPS.length);
      tube.show(station.pauseOptions.bowdenLength);
    },
  };
}
