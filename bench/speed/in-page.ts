/** Times the page's own engine. It runs in Chromium. */

import { EngineClient } from "../../www/engine/client.js";
import type { PlateObject, SettingValues } from "../../www/engine/types.js";

export interface PageTimes {
  fullMs: number;
  /** After a change of temperature alone. */
  rewriteMs: number;
}

const RUNS = 10;

export async function measure(url: string, settings: SettingValues): Promise<PageTimes> {
  const [engine, bytes] = [new EngineClient(), new Uint8Array(await (await fetch(url)).arrayBuffer())];
  const times = { fullMs: Infinity, rewriteMs: Infinity };
  for (let run = 0; run < RUNS; run++) {
    const started = performance.now();
    const { id } = await engine.open(bytes, "model.stl");
    const plate: PlateObject[] = [
      { model: id, mirror: [false, false, false], scale: 1, rotate: [0, 0, 0], sink: 0, smooth: false },
    ];
    await engine.slice(plate, settings);
    const sliced = performance.now();
    await engine.slice(plate, { ...settings, temperature: "215" });
    times.rewriteMs = Math.min(times.rewriteMs, performance.now() - sliced);
    times.fullMs = Math.min(times.fullMs, sliced - started);
    await engine.close(id);
  }
  return times;
}
