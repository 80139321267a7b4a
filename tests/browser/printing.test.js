// Printing from the built site to a simulated printer behind navigator.serial.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { download, dropFile, launch, newPage, seriousViolations, serveSite } from "./harness.js";
import {
  button,
  commandsOf,
  connectAndPrint,
  moves,
  printerWorker,
  pyramid,
  simulate,
  simulateNative,
  state,
  withoutQuestions,
} from "./printer/steps.js";

let browser;
let site;
before(async () => {
  [browser, site] = await Promise.all([launch(), serveSite()]);
});
after(() => Promise.all([browser.close(), site.stop()]));

/** Opens the site after `prepare`, drops a file on it, and checks at the end that the page logged no error. */
async function open(t, prepare, name, content) {
  const { page, context, faults } = await newPage(browser, { serviceWorkers: "block" });
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await prepare(page);
  await page.goto(site.url);
  await button(page, "Connect printer").waitFor();
  await dropFile(page, name, content);
  return page;
}

/** Starts a job that stands still at the printer's 500th command. */
async function heldPrint(t, gcode) {
  const page = await open(t, simulate, "job.gcode", gcode);
  await page.evaluate(() => void Object.assign(printer, { holdAt: 500 }));
  await connectAndPrint(page);
  await page.waitForFunction(() => printer.commands.length >= 500);
  return page;
}

async function assertPrinted(page, gcode, scope = page) {
  await state(page, "Finished");
  const { commands, faults } = await scope.evaluate(() => ({ commands: printer.commands, faults: printer.faults }));
  assert.deepEqual(faults, []);
  assert.deepEqual(withoutQuestions(commands), withoutQuestions(commandsOf(gcode)));
}

function pauseCard(page) {
  return page.getByRole("region", { name: "Pause" });
}

function asksBeforeLeaving(page) {
  return page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
}

test("a dropped model is sliced, viewed, downloaded and printed exactly, through resends", async (t) => {
  const page = await open(t, (page) => simulate(page, { rejectEvery: 41 }), "pyramid.obj", pyramid);
  const gcode = await download(page);
  const slider = page.getByRole("slider", { name: "Layer", exact: true });
  const layer = await slider.inputValue();
  await slider.press("ArrowDown");
  assert.notEqual(await slider.inputValue(), layer);
  await connectAndPrint(page);
  await assertPrinted(page, gcode);
  await page.locator(".printer-bar").getByText("201 °C").waitFor();
});

test("a printer that only says ok gets the greeting, the file and nothing else", async (t) => {
  const gcode = moves(3000);
  const page = await open(t, (page) => simulate(page, { onlyOk: true }), "job.gcode", gcode);
  await connectAndPrint(page);
  await state(page, "Finished");
  assert.deepEqual(await page.evaluate(() => printer.commands), ["M110 N0", "M115", "M105", ...commandsOf(gcode)]);
});

test("with timers stopped, as in a hidden tab, the job still runs to its end", async (t) => {
  const gcode = moves(3000);
  const page = await heldPrint(t, gcode);
  const received = await page.evaluate(async (expected) => {
    for (let timer = setTimeout(() => {}); timer > 0; timer--) clearInterval(timer);
    printer.release();
    const hear = printer.hear;
    await new Promise((resolve) => {
      printer.hear = (text) => {
        hear(text);
        if (text.includes(expected)) resolve();
      };
    });
    return printer.commands;
  }, commandsOf(gcode).at(-1));
  assert.deepEqual(withoutQuestions(received), commandsOf(gcode));
});

test("a port that a worker can reach is served while the window is blocked", async (t) => {
  const gcode = moves(3000);
  const page = await open(t, simulateNative, "job.gcode", gcode);
  await button(page, "Connect printer").click();
  await state(page, "Ready");
  const worker = await printerWorker(page);
  await worker.evaluate(() => void Object.assign(printer, { holdAt: 500 }));
  await button(page, "Print").click();
  await page.getByText(/line 49\d/).waitFor();
  // A synchronous request blocks the window until it is answered, which is once the worker has sent 500 more lines.
  await page.route("**/blocked", async (route) => {
    await worker.evaluate(async () => {
      printer.release();
      while (printer.commands.length < 1000) await new Promise((resolve) => setTimeout(resolve, 10));
    });
    await route.fulfill();
  });
  await page.evaluate(() => {
    const request = new XMLHttpRequest();
    request.open("GET", "blocked", false);
    request.send();
  });
  await assertPrinted(page, gcode, worker);
  assert.deepEqual(await page.evaluate(() => printer.openedAt), []);
});

test("the baud rate is searched for, and the port and its rate are remembered", async (t) => {
  const page = await open(t, (page) => simulate(page, { baudRate: 250000 }), "job.gcode", moves(10));
  const connect = async () => {
    await button(page, "Connect printer").click();
    await state(page, "Ready");
    await button(page, "Disconnect").click();
    await button(page, "Connect printer").waitFor();
    return page.evaluate(() => [printer.portRequests, printer.openedAt]);
  };
  assert.deepEqual(await connect(), [1, [115200, 250000]]);
  await page.reload();
  assert.deepEqual(await connect(), [0, [250000]]);
});

test("a running job outlasts a new model and read errors, and guards the page until it ends", async (t) => {
  const gcode = moves(3000);
  const page = await heldPrint(t, gcode);
  await dropFile(page, "pyramid.obj", pyramid);
  await page.getByText("pyramid").first().waitFor({ state: "attached" });
  await download(page);
  assert.equal(await asksBeforeLeaving(page), true);
  for (const name of ["BufferOverrunError", "BreakError", "FramingError", "ParityError", "UnknownError"]) {
    await page.evaluate((name) => printer.failRead(name), name);
    await page.waitForFunction(() => navigator.serial.getPorts().then(([port]) => port.readable.locked));
  }
  await page.evaluate(() => printer.release());
  await assertPrinted(page, gcode);
  assert.equal(await asksBeforeLeaving(page), false);
});

test("the wake lock is held for the length of a job", async (t) => {
  const prepare = async (page) => {
    await simulate(page);
    await page.addInitScript(() => {
      globalThis.locks = [];
      navigator.wakeLock.request = async () => locks.push("taken") && { release: async () => locks.push("released") };
    });
  };
  const page = await open(t, prepare, "job.gcode", moves(100));
  await connectAndPrint(page);
  await state(page, "Finished");
  assert.deepEqual(await page.evaluate(() => locks), ["taken", "released"]);
});

for (const [fault, cause, reason] of [
  ["an unplugged cable", () => printer.failRead("NetworkError"), /connection to the printer was lost/],
  ["a reset", () => printer.say("start\n"), /restarted/],
  ["a halt", () => printer.say("Error:<b>MINTEMP</b>\nError:Printer halted. kill() called!\n"), /<b>MINTEMP<\/b>/],
]) {
  test(`${fault} stops the job and shows why and where`, async (t) => {
    const page = await heldPrint(t, moves(3000));
    await page.evaluate(cause);
    const message = await page.getByRole("alert").filter({ hasText: "has stopped" }).textContent();
    assert.match(message, reason);
    assert.match(message, /last confirmed line is 49\d, in layer 1 of 3/);
  });
}

test("emergency stop overtakes a printer that is not answering", async (t) => {
  const page = await heldPrint(t, moves(3000));
  await button(page, "Emergency stop").click();
  await state(page, "Halted");
  await page.waitForFunction(() => printer.commands.at(-1) === "M112");
});

test("an error that the firmware carries on from is shown until the next job", async (t) => {
  const gcode = `M420 S1\n${moves(100)}`;
  const remarks = { "M420 S1": "Error:Failed to enable Bed Leveling" };
  const page = await open(t, (page) => simulate(page, { remarks }), "job.gcode", gcode);
  await connectAndPrint(page);
  await assertPrinted(page, gcode);
  await button(page, "Home").click();
  await page.getByRole("status").filter({ hasText: "“Failed to enable Bed Leveling” and carried on" }).waitFor();
});

test("a thermal anomaly on an MK3S is shown, and the job goes on when the printer does", async (t) => {
  const gcode = moves(3000);
  const page = await heldPrint(t, gcode);
  await page.evaluate(() =>
    printer.say("//action:paused\necho:Printer stopped due to errors. Supervision required.\n"),
  );
  await pauseCard(page)
    .getByText(/job is kept.*printer's own menu/)
    .waitFor();
  await page.evaluate(() => {
    printer.say("//action:resumed\n");
    printer.release();
  });
  await assertPrinted(page, gcode);
  await page.getByRole("status").filter({ hasText: "found a thermal anomaly" }).waitFor();
});

test("a pause in the file shows its message, cools after the set time, and reheats", async (t) => {
  const gcode = `M140 S60\nM109 S205\n${moves(10)};PAUSE_PRINT\nM0 Add the <b>nut</b>\nG1 X1 E1\n`;
  const page = await open(t, simulate, "job.gcode", gcode);
  await connectAndPrint(page);
  await state(page, "Paused");
  await pauseCard(page).getByText("Add the <b>nut</b>").waitFor();
  const minutes = page.getByLabel("Cool a paused nozzle after");
  await minutes.fill("0.001");
  await minutes.press("Enter");
  await pauseCard(page)
    .getByText(/nozzle has been switched off/)
    .waitFor();
  await button(page, "Resume").click();
  await state(page, "Finished");
  const heating = (await page.evaluate(() => printer.commands)).filter((command) =>
    /^M(0|104|109|140)\b/.test(command),
  );
  // The nozzle is switched off again each time that the set time passes.
  assert.match(heating.join("|"), /^M140 S60\|M109 S205\|(M104 S0\|)+M109 S205$/);

  await page.reload();
  await button(page, "Connect printer").click();
  await state(page, "Ready");
  assert.equal(await minutes.inputValue(), "0.001");
});

test("a colour change that the firmware does not know is guided on the page", async (t) => {
  const gcode = `M109 S205\n${moves(10)};COLOR_CHANGE,T0,#1E90FF\nM600\nG1 X1 E1\n`;
  const remarks = { M600: 'echo:Unknown command: "M600"' };
  const page = await open(t, (page) => simulate(page, { remarks }), "job.gcode", gcode);
  await connectAndPrint(page);
  await state(page, "Paused");
  await page.getByRole("img", { name: "Next colour: #1E90FF" }).waitFor();
  assert.deepEqual(await seriousViolations(page), []);
  await page.getByLabel("Bowden tube").fill("220");
  for (const name of ["Unload", "Load", "Purge", "Go on"]) {
    await button(page, name).and(page.locator(".primary")).click();
  }
  await state(page, "Finished");
  const commands = withoutQuestions(await page.evaluate(() => printer.commands));
  const fed = commands.map((command) => /^G1 E(\S+) F(180|1200)$/.exec(command)?.[1]).filter(Boolean);
  assert.equal(fed.join(" "), "10 -50 -50 -50 -50 -50 -50 10 44 44 44 44 44 50 30");
  assert.equal(commands.at(-1), "G1 X1 E1");
});

test("arcs reach a printer that has none as lines", async (t) => {
  const gcode = "G90\nM83\nG1 X60 Y50 Z0.2\nG3 X40 Y50 I-10 J0 E2\n";
  const page = await open(t, (page) => simulate(page, { capabilities: ["Cap:ARCS:0"] }), "arc.gcode", gcode);
  await connectAndPrint(page);
  await state(page, "Finished");
  const chords = withoutQuestions(await page.evaluate(() => printer.commands)).slice(3);
  assert.ok(chords.length > 20 && chords.every((command) => command.startsWith("G1 ")));
  assert.match(chords.at(-1), /^G1 X40 Y50 E/);
});

test("the panel's controls send their commands", async (t) => {
  const page = await open(t, simulate, "job.gcode", moves(10));
  await button(page, "Connect printer").click();
  for (const name of ["Home", "X+", "Extrude", /^Preheat/]) await button(page, name).click();
  for (const [name, text] of [
    ["Fan in percent", "100"],
    ["Speed in percent", "120"],
    ["Flow in percent", "95"],
    ["G-code command", "m114"],
  ]) {
    await page.getByLabel(name).fill(text);
    await page.getByLabel(name).press("Enter");
  }
  await page.waitForFunction(() => printer.commands.includes("M114"));
  assert.match(
    withoutQuestions(await page.evaluate(() => printer.commands)).join("|"),
    /^G28\|G91\|G1 X10 .*\|M83\|G1 E10 .*\|M140 S\d+\|M104 S\d+\|M106 S255\|M220 S120\|M221 S95\|M114$/,
  );
});

test("without Web Serial the page says so, and the demo printer prints", async (t) => {
  const remove = (page) => page.addInitScript(() => delete Navigator.prototype.serial);
  const page = await open(t, remove, "pyramid.obj", pyramid);
  await button(page, "Connect printer").click();
  await page.getByText(/has no Web Serial.*Download G-code/).waitFor();
  await button(page, "Start the demo").click();
  await page.getByLabel("Demo pace").selectOption("50");
  await button(page, "Print").click();
  await state(page, "Finished");
  const log = page.getByRole("log", { name: "Console" });
  await log.scrollIntoViewIfNeeded();
  await log.getByText(/N\d+ G1 .*\*\d+\s+ok/).waitFor();
});
