// The list of objects, plates, and the tools that make new objects and parts. Each is judged by the G-code.

import assert from "node:assert/strict";
import { test } from "node:test";
import { download, dropFile } from "./harness.js";
import { box, sideBySide } from "./models.js";
import {
  assertNear,
  button,
  fillIn,
  listed,
  numberField,
  printed,
  settled,
  sliced,
  stall,
  useBrowser,
} from "./workspace.js";

const visit = useBrowser({ isolated: true });

async function names(page) {
  await settled(page);
  return page.locator(".entry.whole .name").allInnerTexts();
}

async function fileName(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, "Download G-code").click()]);
  return file.suggestedFilename();
}

async function addShape(page, kind, shape) {
  await button(page, "Add part").click();
  await page.getByLabel("Kind of part to add").selectOption(kind);
  await button(page, shape).click();
}

test("a second model is added, and the list renames, reorders, leaves out and removes", async (t) => {
  const page = await visit(t);
  await sliced(page, "low.obj", box(10, 10, 1));
  await sliced(page, "tall.obj", box(6, 6, 3));
  assert.deepEqual(await names(page), ["low.obj", "tall.obj"]);
  assert.equal(await listed(page, /Overlaps/).count(), 0);

  await listed(page, /tall/).press("F2");
  await page.keyboard.type("<b>post");
  // Leaving the field by selecting another object must not rename that one.
  await listed(page, /low/).click();
  await listed(page, /low/).press("Alt+ArrowDown");
  assert.deepEqual(await names(page), ["<b>post", "low.obj"]);
  await listed(page, /low/).dragTo(listed(page, /post/));
  assert.deepEqual(await names(page), ["low.obj", "<b>post"]);

  await page.getByRole("checkbox", { name: "Print <b>post" }).uncheck();
  assertNear((await printed(page)).size, [10, 10, 1]);
  await listed(page, /low/).press("Delete");
  await page.getByText("There is nothing to print on this plate").waitFor();
  assert.ok(await button(page, "Download G-code").isDisabled());

  await button(page, "New project").click();
  await button(page, "Choose a file").waitFor();
  await button(page, "Bring it back").click();
  assert.deepEqual(await names(page), ["<b>post"]);
});

test("a model is split into its shells, which move, copy and merge together", async (t) => {
  const page = await visit(t);
  await sliced(page, "pair.obj", sideBySide([box(10, 10, 1), box(10, 10, 2)], 20));
  await button(page, "Split").click();
  await button(page, "Into objects").click();
  assert.equal((await names(page)).length, 2);
  const apart = await printed(page);
  assertNear([...apart.size, ...apart.centre], [30, 10, 2, 110, 110]);

  await page.keyboard.press("Control+a");
  await fillIn(page, { "Shared position X": 60 });
  const moved = await printed(page);
  assertNear([...moved.size, ...moved.centre], [30, 10, 2, 60, 110]);
  await button(page, "Duplicate").click();
  await settled(page);
  assert.equal(await listed(page, /2 copies/).count(), 2);
  await button(page, "Delete").click();
  assert.deepEqual(await printed(page), moved);

  await listed(page, /10 × 10 × 1 mm/).click();
  await listed(page, /10 × 10 × 2 mm/).click({ modifiers: ["Shift"] });
  await button(page, "Merge").click();
  await listed(page, /30 × 10 × 2 mm/).waitFor();
  assert.deepEqual(await printed(page), moved);
});

test("copies spill onto further plates, whose files have names of their own", async (t) => {
  const page = await visit(t);
  await sliced(page, "tile.obj", box(150, 90, 0.4));
  assert.equal(await fileName(page), "tile.gcode");
  await fillIn(page, { Copies: 3 });
  await page.keyboard.press("Enter");
  await button(page, "Arrange all plates").click();
  assertNear((await printed(page)).size, [150, 186], 1.5);
  assert.equal(await fileName(page), "tile-plate-1.gcode");

  const call = await stall(page, "slice");
  await button(page, "Plate 2").click();
  await call.reached();
  assert.ok(await button(page, "Download G-code").isDisabled(), "one plate's G-code is offered for another");
  await call.resume();
  assertNear((await printed(page)).size, [150, 90]);
  await button(page, "Plate options").click();
  await page.getByLabel("Plate name").fill("spare/left");
  await page.keyboard.press("Enter");
  assert.equal(await fileName(page), "tile-plate-2-spare_left.gcode");

  await button(page, "Plate options").click();
  await button(page, "Remove this plate").click();
  assert.equal(await fileName(page), "tile.gcode");
  await listed(page, /Copy 2/).click();
  await button(page, "More").click();
  await button(page, "Move to a new plate").click();
  assertNear((await printed(page)).size, [150, 90]);
  assert.equal(await fileName(page), "tile-plate-2.gcode");
  await button(page, "Duplicate").click();
  await listed(page, /Copy 3/).waitFor();
  assert.equal(await fileName(page), "tile-plate-2.gcode");
});

test("overlapping objects are marked until they are arranged", async (t) => {
  const page = await visit(t);
  await sliced(page, "a.obj", box(10, 10, 1));
  await sliced(page, "b.obj", box(10, 10, 1));
  await fillIn(page, { "Position X": 115, "Position Y": 110 });
  await settled(page);
  assert.equal(await listed(page, /Overlaps/).count(), 2);
  await button(page, "Move them apart").click();
  await settled(page);
  assert.equal(await listed(page, /Overlaps/).count(), 0);
});

test("a negative box takes material away, and a file adds some", async (t) => {
  const page = await visit(t);
  await sliced(page, "bar.obj", box(30, 10, 2));
  await addShape(page, "Negative volume", "Box");
  await fillIn(page, { "Part size X": 20, "Part size Y": 20, "Part size Z": 10 });
  await fillIn(page, { "Part position X": 15, "Part position Y": 0, "Part position Z": 1 });
  const shortened = await printed(page);
  assertNear([...shortened.size, ...shortened.centre], [20, 10, 2, 105, 110]);
  await page.getByRole("combobox", { name: "Kind", exact: true }).selectOption("Modifier");
  assertNear((await printed(page)).size, [30, 10, 2]);

  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), addShape(page, "Part", "From a file…")]);
  await chooser.setFiles({ name: "peg.obj", mimeType: "", buffer: Buffer.from(box(4, 4, 4)) });
  await listed(page, /peg\.obj Part/).waitFor();
  await fillIn(page, { "Part position Z": 3, "Part position X": 0, "Part position Y": 0 });
  await page.keyboard.press("Enter");
  assertNear((await printed(page)).size, [30, 10, 5]);
  await button(page, "Delete").click();
  assertNear((await printed(page)).size, [30, 10, 2]);
});

test("a cut keeps both halves, and one that misses says so", async (t) => {
  const page = await visit(t);
  await sliced(page, "block.obj", box(12, 8, 10));
  await button(page, "Cut").click();
  await fillIn(page, { "Height of the cut": 30 });
  await button(page, "Cut in two").click();
  await page.getByRole("alert").waitFor();
  await fillIn(page, { "Height of the cut": 4 });
  await button(page, "Cut in two").click();
  await listed(page, /12 × 8 × 4 mm/).waitFor();
  await listed(page, /12 × 8 × 6 mm/).waitFor();
  assertNear([(await printed(page)).size[2]], [6]);

  await listed(page, /12 × 8 × 4 mm/).click();
  await button(page, "Cut").click();
  await fillIn(page, { "Tilt Y of the cut": 90, "Offset of the cut": 3 });
  await page.getByRole("switch", { name: "Lay the upper half on its cut" }).uncheck();
  await button(page, "Cut in two").click();
  await listed(page, /· 9 × 8 × 4 mm/).waitFor();
  await listed(page, /· 3 × 8 × 4 mm/).waitFor();
});

test("with its lock open, an object stretches along one of the bed's axes", async (t) => {
  const page = await visit(t);
  await sliced(page, "box.obj", box(20, 10, 2));
  await fillIn(page, { "Rotate Z": 90 });
  await button(page, "Keep proportions").click();
  await fillIn(page, { "Size X": 15 });
  assertNear((await printed(page)).size, [15, 20, 2]);
  assert.equal(await numberField(page, "Scale Y").inputValue(), "150");
  await button(page, "Keep proportions").click();
  await fillIn(page, { "Size Z": 1 });
  assertNear((await printed(page)).size, [7.5, 10, 1]);
});

test("edits and undo that come while the slicer is busy all land, in their order", async (t) => {
  const page = await visit(t);
  await sliced(page, "box.obj", box(20, 10, 2));
  const call = await stall(page, "edit");
  await fillIn(page, { Scale: 200, "Position X": 50, "Rotate Z": 90, "Position Y": 40 });
  await call.reached();
  await button(page, "Undo").click();
  await dropFile(page, "empty.stl", "");
  await fillIn(page, { "Size Z": 2 });
  assert.ok(await button(page, "Download G-code").isDisabled());
  await call.resume();
  const { size, centre } = await printed(page);
  assertNear([...size, ...centre], [10, 20, 2, 50, 110]);
});

test("a new worker gets the files of steps that were undone", async (t) => {
  const page = await visit(t);
  await sliced(page, "first.obj", box(10, 10, 1));
  const both = await sliced(page, "second.obj", box(5, 5, 2));
  await button(page, "Undo").click();
  await download(page);
  const worker = page.workers().find((each) => !each.url().includes("thread"));
  await worker.evaluate(() => void setTimeout(close));
  await page.getByText(/stopped unexpectedly/).waitFor();
  await button(page, "Redo").click();
  assert.equal(await download(page), both);
});
