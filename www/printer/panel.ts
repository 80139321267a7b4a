/** The side panel: the connection, messages and the job, above the heaters, controls and console. */

import { button, div, el, field } from "../dom.js";
import { count, duration } from "../format.js";
import { motionControls, tuningControls } from "./controls.js";
import { heaters } from "./heaters.js";
import { pauseView } from "./pause.js";
import { hasWebSerial, rememberedPort } from "./ports.js";
import { progressAt } from "./progress.js";
import type { Station, View } from "./station.js";
import { describeEnding, headline, setText, timeLeft } from "./wording.js";

const DEMO_PACES = [1, 10, 50];

export function panel(station: Station, terminal: View): View {
  const always = [connectionView(station), messages(station), welcome(station)];
  const connected = [
    pauseView(station),
    jobView(station),
    heaters(station),
    motionControls(station),
    tuningControls(station),
  ];
  const sections = div("printer-sections", ...connected.map((view) => view.element));
  return {
    element: div("printer-panel", ...always.map((view) => view.element), sections, terminal.element),
    render() {
      sections.hidden = !station.isListening;
      for (const view of [...always, ...connected, terminal]) view.render();
    },
  };
}

function welcome(station: Station): View {
  const how = hasWebSerial()
    ? el("p", {}, "Plug the printer in by USB, switch it on, and choose ", el("b", {}, "Connect printer"), " below.")
    : el("p", { className: "note warning" }, ...withoutWebSerial());
  const another = button("Choose another port", () => void station.connect(true));
  const element = div(
    "stack printer-welcome",
    el("h2", {}, "Over USB"),
    how,
    another,
    el("p", { className: "muted" }, "Klipper printers take the downloaded file through their own web page."),
    el("h2", {}, "No hardware?"),
    el("p", {}, "A simulated printer heats up and runs the job, with the real protocol in its console."),
    button("Start the demo", () => station.connectDemo()),
  );
  return {
    element,
    render() {
      element.hidden = station.isConnected;
      if (!element.hidden) another.hidden = !hasWebSerial() || !rememberedPort();
    },
  };
}

function withoutWebSerial(): (string | Node)[] {
  const cause = isSecureContext
    ? "This browser has no Web Serial, so it cannot reach a printer. Chrome and Edge can."
    : "Web Serial only works on pages served over HTTPS or from localhost.";
  return [`${cause} Choose `, el("b", {}, "Download G-code"), " and take the file to the printer instead."];
}

function connectionView(station: Station): View {
  const state = el("h2", { className: "printer-state" });
  const detail = div("muted");
  const disconnect = button("Disconnect", () => station.disconnect(), "small");
  const options = DEMO_PACES.map((pace) =>
    el(
      "option",
      { value: `${pace}`, selected: pace === station.demoPace },
      pace === 1 ? "Real time" : `${pace}× as fast`,
    ),
  );
  const paces = el("select", { onchange: () => station.setDemoPace(Number(paces.value)) }, ...options);
  const pace = field("Demo pace", paces);
  const element = div("stack", div("row", div("grow", state, detail), disconnect), pace);
  return {
    element,
    render() {
      const { status, baudRate, run, phase } = station;
      const [text, mood] = headline(station);
      element.hidden = !station.isConnected;
      setText(state, text);
      state.setAttribute("data-mood", mood);
      const resends = status?.resends ? `${count(status.resends)} resent` : "";
      setText(detail, [status?.firmware, baudRate && `${baudRate} baud`, resends].filter(Boolean).join(" · "));
      // Closing the port would leave the heaters on, so a job is cancelled first unless that cannot work.
      disconnect.disabled = run !== undefined && status?.delay !== "silence" && phase !== "cancelling";
      pace.hidden = !station.isDemo;
    },
  };
}

function messages(station: Station): View {
  const stopped = (): string | undefined => {
    const outcome = station.ending?.outcome;
    return outcome && "reason" in outcome ? outcome.reason : undefined;
  };
  const ending = (): string | undefined => station.ending && describeEnding(station.ending);
  const sources: [string, () => string | false | undefined][] = [
    ["error", () => stopped() !== undefined && ending()],
    ["error", () => stopped() === undefined && station.failure],
    ["", () => stopped() === undefined && ending()],
    ["warning", () => advice(station)],
    ["warning", () => station.notice],
    ["warning", () => station.warnings.join("\n\n")],
    ["warning", () => station.status?.misfit],
    ["", () => station.status?.lacksArcs && "This firmware has no arcs, so they are sent as short lines."],
  ];
  const notes = sources.map(([kind, source]) => ({
    note: el("p", { className: `note ${kind}`, role: kind === "error" ? "alert" : "status" }),
    source,
  }));
  const element = div("stack", ...notes.map(({ note }) => note));
  return {
    element,
    render() {
      for (const { note, source } of notes) {
        setText(note, source() || "");
        note.hidden = !note.textContent;
      }
      element.hidden = notes.every(({ note }) => note.hidden);
    },
  };
}

function advice({ phase, status, isDemo }: Station): string | undefined {
  if (phase === "halted") {
    return isDemo ? "Disconnect to reset the demo." : "Reset the printer, or switch it off and on, before you go on.";
  }
  if (status?.delay === "silence") return "The printer does not answer. Sending goes on as soon as it does.";
  if (status?.delay !== "user" || status.pause?.cause === "thermal") return undefined;
  return `The printer is waiting for you. Press its button${status.canClick ? ", or choose Resume" : ""}.`;
}

function jobView(station: Station): View {
  const [name, left, layer, elapsed] = [el("strong"), el("span"), el("span"), el("span")];
  const progress = el("progress", { max: 1, ariaLabel: "Share of the job done" });
  const lower = div("printer-split muted", layer, elapsed);
  const element = div("printer-job", div("printer-split", name, left), progress, lower);
  return {
    element,
    render() {
      const { run, offered } = station;
      const job = run?.job ?? offered;
      element.hidden = !job;
      progress.hidden = lower.hidden = !run;
      if (!job) return;
      setText(name, job.name);
      setText(left, run ? timeLeft(station, run) : duration(job.totals.seconds));
      if (!run) return;
      const reached = progressAt(job, run.line ?? -1);
      progress.value = reached.share;
      setText(layer, `Layer ${reached.layer} of ${reached.layers} · line ${count((run.line ?? -1) + 1)}`);
      setText(elapsed, `${duration((Date.now() - run.startedAt) / 1000)} so far`);
    },
  };
}
