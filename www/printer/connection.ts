/** Starts the host in a worker where one can reach the port, and otherwise in the window. */

import { messageOf } from "../format.js";
import { findPort, usbIds } from "./ports.js";
import { startSession } from "./session.js";
import type { Opening, Report, Request } from "./types.js";
import type { WorkerOpening } from "./worker.js";
import workerUrl from "./worker.ts?worker&url";

export type Send = (request: Request) => void;
type Listener = (report: Report) => void;

/** Connects to `port`, or to the demo printer if there is none. Requests wait in order until the host runs. */
export function connect(port: SerialPort | undefined, opening: Opening, listener: Listener): Send {
  const started = inWorker(port, opening, listener)
    .catch(() => undefined)
    .then((send) => send ?? startSession(port, opening, listener))
    .catch((error: unknown) => listener({ closed: true, failure: messageOf(error) }));
  return (request) => void started.then((send) => send?.(request));
}

/** A port cannot be handed to a worker. The worker has to find it again among those that the user has permitted. */
async function inWorker(port: SerialPort | undefined, opening: Opening, listener: Listener): Promise<Send | undefined> {
  const device = port && usbIds(port);
  if (port && !(device && port instanceof SerialPort && (await findPort(device)) === port)) return undefined;

  const worker = new Worker(workerUrl, { type: "module", name: "printer" });
  const hear = (report: Report): void => {
    if ("closed" in report) worker.terminate();
    listener(report);
  };
  const hasStarted = await new Promise<boolean>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<boolean | Report>) =>
      typeof data === "boolean" ? resolve(data) : hear(data);
    worker.onerror = () => resolve(false);
    worker.postMessage({ ...opening, device } satisfies WorkerOpening);
  });
  if (!hasStarted) {
    worker.terminate();
    return undefined;
  }
  worker.onerror = () => hear({ closed: true, failure: "The printer connection has crashed. Switch the heaters off." });
  return (request) => worker.postMessage(request);
}
