// What users have stored still opens. The files in tests/data/stored are as the page wrote them: never change one, but
// add another for a new version.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { download, dropFile } from "./harness.js";
import { box } from "./models.js";
import { simulate, state } from "./printer/steps.js";
import { chosen, heightsOf, inStore, messages, movesByHeight, objectRow } from "./projects.js";
import { assertNear, button, printedBox, sliced, useBrowser } from "./workspace.js";

const visit = useBrowser();

function stored(name) {
  return readFileSync(new URL(`../data/stored/${name}`, import.meta.url), "utf8");
}

async function assertWorkshopInUse(page) {
  const gcode = await sliced(page, "box.obj", box(10, 10, 1));
  assert.match(gcode, /^M117 Mine[\s\S]*^;HEIGHT:0\.25[\s\S]*^M104 S222/m);
  assertNear(printedBox(gcode).centre, [60, 60]);
  for (const label of ["Printer", "Filament", "Quality"]) assert.equal(await chosen(page, label), "Workshop");
  assert.equal(await page.getByLabel("Infill density", { exact: true }).inputValue(), "40");
}

test("the settings, profiles, theme and port in localStorage, version 1", async (t) => {
  const records = JSON.parse(stored("local-storage-1.json"));
  const prepare = async (page) => {
    await page.addInitScript((records) => Object.assign(localStorage, records), records);
    await simulate(page, { baudRate: 250000 });
  };
  const page = await visit(t, { prepare });
  await assertWorkshopInUse(page);
  assert.doesNotMatch(await messages(page).innerText(), /could not be used/);
  assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
  await button(page, "Connect printer").click();
  await state(page, "Ready");
  assert.deepEqual(await page.evaluate(() => printer.openedAt), [250000]);
});

test("a settings file, version 1", async (t) => {
  const page = await visit(t);
  await dropFile(page, "lamella-settings.json", stored("settings-file-1.json"));
  await assertWorkshopInUse(page);
});

test("a kept project in IndexedDB, version 1", async (t) => {
  const { plates, assets } = JSON.parse(stored("indexed-db-1.json"));
  const first = await visit(t);
  const putAsset = (store, [id, { name, bytes }]) => store.put({ name, bytes: new TextEncoder().encode(bytes) }, id);
  for (const entry of Object.entries(assets)) await inStore(first, "assets", putAsset, entry);
  for (const entry of Object.entries(plates))
    await inStore(first, "plates", (store, [id, record]) => store.put(record, id), entry);

  const page = await first.context().newPage();
  await page.goto(first.url());
  const gcode = await download(page);
  assert.ok(await objectRow(page, "block").isVisible());
  assertNear(printedBox(gcode).centre, [90, 90]);
  assert.deepEqual(heightsOf(gcode).slice(0, 4), [0.2, 0.3, 0.4, 0.5]);
  assert.equal(movesByHeight(gcode, "Internal infill").size, 0);
  assert.match(gcode, /^;COLOR_CHANGE,T0,#4CAF50/m);
});
