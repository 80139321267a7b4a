/** Homing, jogging and extruding, and the fan, speed and flow. */

import { button, div, el } from "../dom.js";
import type { Station, View } from "./station.js";

const STEPS_MM = [0.1, 1, 10, 50];

/** A titled group whose controls can be disabled together. */
export function section(title: string, ...children: Element[]): HTMLFieldSetElement {
  return el("fieldset", { className: "printer-section" }, el("legend", {}, title), ...children);
}

/** A number that the printer reports and the user can overwrite. It is sent on Enter or on leaving the field. */
export function numberInput(
  label: string,
  send: (value: number) => void,
): { element: HTMLInputElement; show(value: number | undefined): void } {
  let isEdited = false;
  const element = el("input", { type: "number", min: "0", step: "any", ariaLabel: label });
  element.oninput = () => {
    isEdited = true;
  };
  element.onchange = () => {
    if (Number.isFinite(element.valueAsNumber)) send(element.valueAsNumber);
  };
  element.onblur = () => {
    isEdited = false;
  };
  return {
    element,
    show(value) {
      const text = value === undefined ? "" : `${value}`;
      if (!isEdited && element.value !== text) element.value = text;
    },
  };
}

/** A labelled amount, which cannot be negative. */
export function numberRow(
  label: string,
  send: (value: number) => void,
): { element: HTMLElement; show(value: number): void } {
  const input = numberInput(label, (value) => send(Math.max(value, 0)));
  return { element: el("label", { className: "printer-number" }, label, input.element), show: input.show };
}

export function motionControls(station: Station): View {
  let step = 10;
  const steps = STEPS_MM.map((mm) =>
    button(`${mm}`, () => {
      step = mm;
      showStep();
    }),
  );
  const showStep = (): void => {
    for (const choice of steps) choice.ariaPressed = `${Number(choice.textContent) === step}`;
  };
  showStep();
  const jog = (label: string, x: number, y: number, z: number): HTMLButtonElement =>
    button(label, () => station.control({ jog: [x * step, y * step, z * step] }));
  const gap = (): HTMLElement => el("span");
  const pad = el(
    "fieldset",
    { className: "printer-pad", ariaLabel: "Jog" },
    ...[gap(), jog("Y+", 0, 1, 0), gap(), jog("Z+", 0, 0, 1)],
    ...[jog("X−", -1, 0, 0), button("Home", () => station.control("home")), jog("X+", 1, 0, 0), gap()],
    ...[gap(), jog("Y−", 0, -1, 0), gap(), jog("Z−", 0, 0, -1)],
  );
  const motorsOff = button("Motors off", () => station.control("motorsOff"));
  const element = section(
    "Move",
    div("row", el("span", {}, "Step, mm"), div("segmented grow", ...steps)),
    pad,
    div(
      "printer-pair",
      button("Extrude", () => station.control({ extrude: step })),
      button("Retract", () => station.control({ extrude: -step })),
      motorsOff,
    ),
  );
  return {
    element,
    render() {
      const { phase } = station;
      element.hidden = phase !== "idle" && phase !== "paused";
      pad.hidden = motorsOff.hidden = phase !== "idle";
    },
  };
}

export function tuningControls(station: Station): View {
  const fan = numberInput("Fan in percent", (fan) => station.control({ fan }));
  const speed = numberInput("Speed in percent", (speed) => station.control({ speed }));
  const flow = numberInput("Flow in percent", (flow) => station.control({ flow }));
  const labelled = (name: string, input: HTMLElement): HTMLElement => el("label", {}, `${name}, %`, input);
  const element = section(
    "Tune",
    div(
      "printer-tuning",
      labelled("Fan", fan.element),
      labelled("Speed", speed.element),
      labelled("Flow", flow.element),
    ),
  );
  return {
    element,
    render() {
      const { phase, status } = station;
      element.disabled = phase === "cancelling";
      fan.show(status?.fanPercent);
      speed.show(status?.speedPercent);
      flow.show(status?.flowPercent);
    },
  };
}
