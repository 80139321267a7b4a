/** The station's state in words. */

import { count, duration } from "../format.js";
import { hasWebSerial } from "./ports.js";
import { progressAt } from "./progress.js";
import type { Ending, Run, Station } from "./station.js";
import type { PauseCause, Phase, Reading } from "./types.js";

const PHASES: Record<Phase, string> = {
  connecting: "Connecting…",
  idle: "Ready",
  printing: "Printing",
  pausing: "Pausing…",
  paused: "Paused",
  cancelling: "Cancelling…",
  halted: "Halted",
  closed: "Not connected",
};
export const PAUSE_TITLES: Record<PauseCause, string> = {
  user: "Paused by you",
  file: "Paused by the file",
  colorChange: "Colour change",
  printer: "Paused by the printer",
  thermal: "Thermal anomaly",
};
const ENDINGS = { finished: "Finished", cancelled: "Cancelled", refused: "Not started", stopped: "Stopped" };

export type Mood = "off" | "good" | "waiting" | "bad";

/** A word or two for the state, and its colour. */
export function headline({ phase, status, ending, failure }: Station): [string, Mood] {
  if (status?.delay === "silence") return ["No answer", "bad"];
  if (status?.delay === "user") return ["Waiting for you", "waiting"];
  if (phase === "printing") return [status?.delay === "heating" ? "Heating" : PHASES.printing, "good"];
  if (phase === "halted") return [PHASES.halted, "bad"];
  if (ending && "reason" in ending.outcome && phase !== "connecting") return [ENDINGS[ending.outcome.type], "bad"];
  if (phase === "idle") return [ending ? ENDINGS[ending.outcome.type] : PHASES.idle, "good"];
  if (phase === "closed") return [hasWebSerial() ? PHASES.closed : "No Web Serial here", failure ? "bad" : "off"];
  return [PHASES[phase], "waiting"];
}

export function degrees(reading: Reading | undefined): string {
  return reading ? `${Math.round(reading.actual)} °C` : "–";
}

export function timeLeft(station: Station, { job, line }: Run): string {
  const speed = Math.max(station.status?.speedPercent ?? 100, 1) / 100;
  return `${duration(progressAt(job, line ?? -1).secondsLeft / speed / (station.isDemo ? station.demoPace : 1))} left`;
}

export function describeEnding({ job, outcome, line, seconds }: Ending): string {
  if (outcome.type === "finished") return `${job.name} finished in ${duration(seconds)}.`;
  if (outcome.type === "refused") return `${job.name} was not started. ${outcome.reason}`;
  const { layer, layers } = progressAt(job, line ?? -1);
  const place =
    line === undefined
      ? "No line had been confirmed."
      : `The last confirmed line is ${count(line + 1)}, in layer ${layer} of ${layers}.`;
  if (outcome.type === "stopped") return `${job.name} has stopped. ${outcome.reason.replace(/[^.!]$/, "$&.")} ${place}`;
  return `${job.name} was cancelled, and the heaters are off. ${place}`;
}

/** Sets an element's text only if it differs, so that a screen reader doesn't repeat it and a selection stays. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}
