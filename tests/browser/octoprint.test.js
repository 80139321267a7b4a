// Printing from the built site to a printer that others wrote: OctoPrint's virtual printer, over a pipe.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { download, dropFile, launch, newPage, python, root, serveSite } from "./harness.js";
import { button, commandsOf, pyramid, simulate, state, withoutQuestions } from "./printer/steps.js";

/** Joins the page's port to a new virtual printer. */
async function pipeToOctoPrint(t, page) {
  const folder = mkdtempSync(join(tmpdir(), "lamella-"));
  const record = join(folder, "executed.txt");
  const script = join(root, "tests/browser/printer/virtual_printer.py");
  const child = spawn(python(), [script, record], { stdio: ["pipe", "pipe", "inherit"] });
  t.after(() => {
    child.kill();
    rmSync(folder, { recursive: true });
  });
  await once(child.stdout, "readable");

  const pipe = {
    replies: "",
    executed: () => withoutQuestions(commandsOf(readFileSync(record, "utf8"))),
  };
  const trap = { count: 0 };
  await page.exposeFunction("toOctoPrint", (text) => {
    if (--trap.count === 0) {
      child.stdout.pause();
      trap.spring();
    }
    child.stdin.write(text);
  });
  await page.evaluate(() => void Object.assign(printer, { hear: toOctoPrint }));
  child.stdout.setEncoding("latin1").on("data", (text) => {
    pipe.replies += text;
    page.evaluate((text) => printer.say(text), text).catch(() => child.kill());
  });

  /** Presses a button as the host's `count`th line from now goes by. The reply waits for the press. */
  const pressAfter = async (count, name) => {
    await new Promise((spring) => Object.assign(trap, { count, spring }));
    await button(page, name).click();
    child.stdout.resume();
  };
  child.stdout.resume();
  return Object.assign(pipe, { pressAfter });
}

test("a sliced model prints whole through resends and a pause, and a second print is cancelled", async (t) => {
  const [browser, site] = await Promise.all([launch(), serveSite()]);
  t.after(() => Promise.all([browser.close(), site.stop()]));
  const { page, faults } = await newPage(browser, { serviceWorkers: "block" });
  await simulate(page);
  await page.goto(site.url);
  await button(page, "Connect printer").waitFor();
  await dropFile(page, "pyramid.obj", pyramid);
  const job = withoutQuestions(commandsOf(await download(page)));
  const octoprint = await pipeToOctoPrint(t, page);

  await button(page, "Connect printer").click();
  await page.getByText("Virtual Marlin 1.0").first().waitFor();
  await state(page, "Ready");
  await Promise.all([octoprint.pressAfter(300, "Pause"), button(page, "Print").click()]);
  await state(page, "Paused");
  const printed = octoprint.executed().findIndex((command, index) => command !== job[index]);
  await button(page, "Resume").click();
  await state(page, "Finished");

  const whole = octoprint.executed();
  const detour = whole.splice(printed, whole.length - job.length);
  assert.deepEqual(whole, job);
  assert.match(detour.join("|"), /G90\|G1 Z.*\|M400\|.*\|G1 Z.*\|G92 E.*\|G1 F\d+$/);
  // The host retracts only where the file has not, and primes just as much.
  const filament = detour
    .filter((command) => command.startsWith("G1 E"))
    .map((move) => Number.parseFloat(move.slice(4)));
  assert.equal(
    filament.reduce((sum, length) => sum + length, 0),
    0,
  );
  assert.ok(octoprint.replies.match(/^Resend/gm).length >= 6);

  await Promise.all([octoprint.pressAfter(200, "Cancel"), button(page, "Print").click()]);
  await state(page, "Cancelled");
  const second = octoprint.executed().slice(job.length + detour.length);
  const stopped = second.indexOf("M104 S0");
  assert.ok(stopped > 150);
  assert.deepEqual(second.slice(0, stopped), job.slice(0, stopped));
  assert.match(second.slice(stopped).join("|"), /^M104 S0\|M140 S0\|M107\|.*G1 Z.*\|M84$/);
  assert.deepEqual(faults, []);
});
