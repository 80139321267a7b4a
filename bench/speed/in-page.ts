/** Times the page's own engine. It runs in Chromium. */

import { EngineClient } from "../../www/engine/client.js";
import type { SettingValues } from "../../www/engine/types.js";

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
    const { document } = (await engine.open("", settings, bytes, "model.stl", { plate: 0 })).state;
    await engine.slice(document, settings, 0);
    const sliced = performance.now();
    await engine.slice(document, { ...settings, temperature: "215" }, 0);
    times.rewriteMs = Math.min(times.rewriteMs, performance.now() - sliced);
    times.fullMs = Math.min(times.fullMs, sliced - started);
    await engine.keepAssets([]);
  }
  return times;
}
