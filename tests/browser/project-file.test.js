// Saving a project, and what becomes of the settings in one that is opened.

import assert from "node:assert/strict";
import { test } from "node:test";
import { download, dropFile, seriousViolations } from "./harness.js";
import { box, torus } from "./models.js";
import { chosen, heightsOf, messages, picker, prusaProject, setOwn, startAnew } from "./projects.js";
import { button, saved, sliced, useBrowser } from "./workspace.js";

const visit = useBrowser();

async function gcodeOfPlates(page) {
  const all = [];
  for (const chip of await page.getByRole("group", { name: "Plates" }).getByRole("button").all()) {
    await chip.click();
    all.push(await download(page));
  }
  return all;
}

function localRecords(page) {
  return page.evaluate(() => Object.entries(localStorage).filter(([key]) => /^lamella\.(settings|profile)/.test(key)));
}

test("a project arranged over plates, with one part changed, is reloaded, saved and reopened to the same G-code", async (t) => {
  const page = await visit(t);
  await picker(page, "Printer").selectOption("Prusa MINI");
  const sizes = { lid: [150, 100, 0.4], base: [150, 100, 0.4], foot: [20, 20, 3] };
  await dropFile(page, "speaker.3mf", prusaProject(sizes, { perimeters: 4 }));
  await button(page, "Arrange").click();
  await button(page, "Plate 2").waitFor();
  await dropFile(page, "torus.step", torus);
  await page.getByRole("button", { name: /^torus/ }).waitFor();
  const before = await gcodeOfPlates(page);
  await button(page, "Plate 1").click();
  await page.getByRole("button", { name: /^foot/ }).click();
  await setOwn(page, "object", "Infill density", "60");
  const changed = await gcodeOfPlates(page);
  assert.notEqual(changed[0], before[0]);
  assert.deepEqual(changed.slice(1), before.slice(1));

  await page.reload();
  assert.equal(await download(page), changed.at(-1));
  assert.deepEqual(await gcodeOfPlates(page), changed);
  const file = await saved(page, "Save project");
  await startAnew(page);
  for (const opener of [page, await visit(t)]) {
    await sliced(opener, "saved.3mf", file);
    assert.deepEqual(await gcodeOfPlates(opener), changed);
    assert.equal(await chosen(opener, "Printer"), "Prusa MINI");
  }
});

test("a project's settings are borrowed with a warning, last through a reload, and cost none of the user's", async (t) => {
  const author = await visit(t);
  await dropFile(author, "config.ini", "start_gcode = G28\\nM117 Theirs\nmax_print_height = 99\nlayer_height = 0.3\n");
  const theirs = await sliced(author, "box.obj", box(10, 10, 2));
  const file = await saved(author, "Save project");

  const page = await visit(t);
  await picker(page, "Filament").selectOption("PETG");
  await page.getByLabel("Infill density", { exact: true }).fill("33");
  await button(page, "Reset Infill density").waitFor();
  const own = await localRecords(page);
  assert.equal(await sliced(page, "gift.3mf", file), theirs);
  assert.match(await messages(page).innerText(), /printer differs from yours[\s\S]*runs other code than yours: Start/);
  assert.deepEqual([await chosen(page, "Printer"), await chosen(page, "Filament")], ["From gift.3mf", "PLA"]);
  assert.deepEqual(await seriousViolations(page), []);

  await page.getByRole("switch", { name: "Support" }).check();
  const adjusted = await download(page);
  await page.reload();
  assert.equal(await download(page), adjusted);
  assert.deepEqual(await localRecords(page), own);

  await startAnew(page);
  assert.equal(await chosen(page, "Filament"), "PETG");
  await button(page, "Bring it back").click();
  await button(page, "Go back to mine").waitFor();
  assert.equal(await download(page), adjusted);

  await button(page, "Use my own settings").click();
  const mine = await download(page);
  assert.doesNotMatch(mine, /^M117 Theirs/m);
  assert.equal(await page.getByLabel("Infill density", { exact: true }).inputValue(), "33");
  await page.reload();
  assert.equal(await download(page), mine);

  // Beside other objects, its settings are only offered.
  assert.doesNotMatch(await sliced(page, "gift.3mf", file), /^M117 Theirs/m);
  await button(page, "Use its settings").click();
  assert.match(await download(page), /^M117 Theirs/m);
});

test("another slicer's print settings are offered, and its printer, filament and code never taken", async (t) => {
  const page = await visit(t);
  const settings = { layer_height: 0.3, fuzzy_skin: "all", start_gcode: "M117 Theirs", temperature: 251, z_offset: 1 };
  const plain = await sliced(page, "theirs.3mf", prusaProject({ cube: [10, 10, 2] }, settings));
  assert.deepEqual(heightsOf(plain).slice(0, 2), [0.2, 0.4]);
  assert.match(await messages(page).innerText(), /layer height 0\.3 mm[\s\S]*fuzzy.skin/i);

  await button(page, "Use the author's settings").click();
  const taken = await download(page);
  assert.deepEqual(heightsOf(taken).slice(0, 2), [0.2, 0.5]);
  assert.doesNotMatch(taken, /Theirs|S251/);
  await button(page, "Use my own settings").click();
  assert.equal(await download(page), plain);
});

test("Ctrl+S saves what was typed a moment before", async (t) => {
  const page = await visit(t);
  await sliced(page, "box.obj", box(10, 10, 3));
  const saving = page.waitForEvent("download");
  await page.getByLabel("Infill density", { exact: true }).fill("70");
  await page.keyboard.press("Control+s");
  const file = Buffer.concat(await (await (await saving).createReadStream()).toArray());
  assert.equal((await saving).suggestedFilename(), "box.3mf");
  assert.equal(await sliced(await visit(t), "box.3mf", file), await download(page));
});
