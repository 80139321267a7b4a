/** How many `ok`s a second the host answers while the page slices, in the window and in its worker. */

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page, Worker } from "playwright-core";
import { launch, newPage, serveSite } from "../tests/browser/harness.js";
import { button, moves, printerWorker, simulate, simulateNative, state } from "../tests/browser/printer/steps.js";
import { binaryStl } from "./speed/models.js";

const TARGET_OKS_A_SECOND = 2000;
/** Enough to outlast the slice. */
const JOB_MOVES = 600_000;

/** The handle from tests/browser/printer/simulated-port.js. */
declare const printer: { commands: string[]; faults: string[] };

/** A fluted vase of 500,000 triangles as a binary STL, which takes some seconds to slice. */
function vase(): Buffer {
  const steps = 500;
  const corner = (around: number, up: number): number[] => {
    const angle = (2 * Math.PI * (around % steps)) / steps;
    const level = Math.min(Math.max(up, 0), steps);
    const radius = level === up ? 60 + 5 * Math.sin(12 * angle + up / 30) : 0;
    return [radius * Math.cos(angle), radius * Math.sin(angle), level * 0.3];
  };
  const triangles: number[][] = [];
  for (let up = -1; up <= steps; up++) {
    for (let around = 0; around < steps; around++) {
      if (up >= 0) triangles.push([corner(around, up), corner(around + 1, up), corner(around + 1, up + 1)].flat());
      if (up < steps) triangles.push([corner(around, up), corner(around + 1, up + 1), corner(around, up + 1)].flat());
    }
  }
  return Buffer.from(binaryStl(Float32Array.from(triangles.flat())));
}

async function count(scope: Pick<Worker, "evaluate">): Promise<{ lines: number; faults: number; at: number }> {
  return scope.evaluate(() => ({ lines: printer.commands.length, faults: printer.faults.length, at: Date.now() }));
}

async function measure(page: Page, inWorker: boolean, url: string): Promise<[number, number]> {
  await (inWorker ? simulateNative(page) : simulate(page));
  await page.goto(url);
  const fileInput = page.locator("input[type=file]");
  await fileInput.setInputFiles(job);
  await button(page, "Connect printer").click();
  await state(page, "Ready");
  const scope = inWorker ? await printerWorker(page) : page;
  await button(page, "Print").click();

  const download = button(page, "Download G-code");
  await fileInput.setInputFiles(model);
  await download.and(page.locator(":disabled")).waitFor();
  const start = await count(scope);
  await download.and(page.locator(":enabled")).waitFor({ timeout: 600_000 });
  const end = await count(scope);
  if (end.faults > 0) throw new Error("The printer rejected lines.");
  // A job that ends before the slice does only lowers the figure.
  const seconds = (end.at - start.at) / 1000;
  return [(end.lines - start.lines) / seconds, seconds];
}

const folder = mkdtempSync(join(tmpdir(), "lamella-"));
const [job, model] = [join(folder, "job.gcode"), join(folder, "vase.stl")];
writeFileSync(job, moves(JOB_MOVES));
writeFileSync(model, vase());
const [browser, site] = [await launch(), await serveSite({ isolated: true })];
try {
  for (const thread of ["window", "worker"]) {
    const { page, context } = await newPage(browser, { serviceWorkers: "block" });
    const [rate, seconds] = await measure(page, thread === "worker", site.url);
    await context.close();
    const verdict = rate >= TARGET_OKS_A_SECOND ? "meets" : "MISSES";
    console.log(
      `In the ${thread}: ${Math.round(rate)} oks a second over a ${seconds.toFixed(1)} s slice, ` +
        `which ${verdict} the target of ${TARGET_OKS_A_SECOND}.`,
    );
    if (rate < TARGET_OKS_A_SECOND) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
  await Promise.all([browser.close(), site.stop()]);
}
