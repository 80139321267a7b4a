// Settings for an object, a modifier and a range of heights, and the layer-height profile.

import assert from "node:assert/strict";
import { test } from "node:test";
import { download, dropFile, seriousViolations } from "./harness.js";
import { box } from "./models.js";
import { heightsOf, movesByHeight, objectRow, setOwn, unfold } from "./projects.js";
import { button, sliced, useBrowser } from "./workspace.js";

const visit = useBrowser();

/** The thickness of the layer that holds `z`. */
function thicknessAt(gcode, z) {
  const heights = heightsOf(gcode);
  const index = heights.findIndex((top) => top > z);
  return heights[index] - heights[index - 1];
}

function steps(gcode) {
  return heightsOf(gcode).map((top, index, all) => top - (all[index - 1] ?? 0));
}

test("an object's own settings say what they replace, are found by search, and are reset", async (t) => {
  const page = await visit(t);
  const plain = await sliced(page, "box.obj", box(20, 20, 4));
  const section = await unfold(page, "Settings for this object");
  assert.equal(await section.getByLabel("Infill density", { exact: true }).inputValue(), "15");
  await setOwn(page, "object", "Infill density", "0");
  await section.getByText("in place of 15%").waitFor();
  assert.equal(movesByHeight(await download(page), "Internal infill").size, 0);

  await section.getByLabel("Walls", { exact: true }).fill("500");
  await section.getByRole("alert").getByText("It stays at 2").waitFor();
  const search = section.getByRole("searchbox");
  await search.fill("bed temperature");
  await section.getByText("is set for the whole plate only").waitFor();
  await search.fill("top layers");
  await search.press("Enter");
  await page.waitForFunction(() => document.activeElement.labels?.[0]?.textContent === "Top layers");
  await section.getByLabel("Top layers", { exact: true }).fill("0");
  assert.equal(movesByHeight(await download(page), "Top solid infill").size, 0);
  assert.deepEqual(await seriousViolations(page), []);

  await button(section, "Reset Top layers").click();
  await button(section, "Reset Infill density").click();
  assert.equal(await download(page), plain);
  assert.equal(await section.getByLabel("Top layers", { exact: true }).count(), 0);
});

test("what is typed for one object lands on it, though another is selected at once", async (t) => {
  const page = await visit(t);
  await sliced(page, "low.obj", box(10, 10, 1));
  await dropFile(page, "high.obj", box(10, 10, 3));
  await objectRow(page, "high").click();
  const section = await unfold(page, "Settings for this object");
  await section.getByLabel("Layer height", { exact: true }).fill("0.1");
  await objectRow(page, "low").click();
  assert.ok(heightsOf(await download(page)).includes(2.9));
  assert.equal(await section.getByLabel("Layer height", { exact: true }).inputValue(), "0.2");
});

test("a modifier inherits from its object, and takes only what can differ by region", async (t) => {
  const page = await visit(t);
  await sliced(page, "box.obj", box(30, 30, 6));
  await setOwn(page, "object", "Infill density", "0");
  await button(page, "Add part").click();
  await button(page, "Box").click();
  const section = page.getByRole("group", { name: "Settings for this modifier" });
  assert.equal(await section.getByLabel("Infill density", { exact: true }).inputValue(), "0");
  await section.getByRole("searchbox").fill("seam");
  await section.getByText("Seam is set for a whole object only").waitFor();
  await setOwn(page, "modifier", "Infill density", "50");
  assert.ok(movesByHeight(await download(page), "Internal infill").size > 0);
});

test("a range has its own layer height and walls between its heights", async (t) => {
  const page = await visit(t);
  const plain = await sliced(page, "box.obj", box(10, 10, 6));
  const section = await unfold(page, "Height ranges");
  await button(section, "Add a range").click();
  const range = section.getByRole("group", { name: "Range 1" });
  await range.getByLabel("From height").fill("2");
  await range.getByLabel("To height").fill("1");
  await range.getByText("must end above 2 mm").waitFor();
  await range.getByLabel("To height").fill("3");
  await range.getByLabel("Layer height", { exact: true }).fill("0.1");
  await range.getByLabel("Walls", { exact: true }).fill("1");
  const gcode = await download(page);
  assert.deepEqual(
    [1.1, 2.55, 4.1].map((z) => thicknessAt(gcode, z).toFixed(2)),
    ["0.20", "0.10", "0.20"],
  );
  const inner = movesByHeight(gcode, "Perimeter");
  assert.deepEqual([inner.has(1.2), inner.has(2.5), inner.has(4)], [true, false, true]);
  assert.deepEqual(await seriousViolations(page), []);
  await button(section, "Remove range 1").click();
  assert.equal(await download(page), plain);
});

test("the layer profile is drawn by keys and by pointer, smoothed and reset", async (t) => {
  const page = await visit(t);
  const plain = await sliced(page, "tower.obj", box(6, 6, 30));
  const section = await unfold(page, "Layer profile");
  await section.getByText("150 layers").waitFor();
  const graph = section.getByRole("slider");
  for (let press = 0; press < 10; press++) await graph.press("ArrowLeft");
  assert.equal(await graph.getAttribute("aria-valuetext"), "0.1 mm at a height of 15 mm");
  const thinned = await download(page);
  assert.ok(Math.abs(thicknessAt(thinned, 15) - 0.1) < 0.01 && Math.abs(thicknessAt(thinned, 5) - 0.2) < 0.002);
  await section.getByText(`${heightsOf(thinned).length} layers`).waitFor();
  await page.keyboard.press("Control+z");
  assert.equal(await download(page), plain);

  await graph.scrollIntoViewIfNeeded();
  const plot = await graph.locator(".plot").boundingBox();
  await page.mouse.move(plot.x + plot.width - 1, plot.y + 0.9 * plot.height);
  await page.mouse.down();
  await page.mouse.move(plot.x + plot.width + 10, plot.y + 0.6 * plot.height);
  await page.mouse.up();
  const drawn = await download(page);
  assert.ok(Math.abs(thicknessAt(drawn, 8) - 0.3) < 0.005 && Math.abs(thicknessAt(drawn, 25) - 0.2) < 0.002);
  assert.deepEqual(await seriousViolations(page), []);

  await button(section, "Smooth the profile").click();
  const sharpest = (gcode) =>
    Math.max(...steps(gcode).map((step, index, all) => Math.abs(step - (all[index - 1] ?? step))));
  assert.ok(sharpest(await download(page)) < 0.8 * sharpest(drawn));
  await button(section, "Reset the profile").click();
  assert.equal(await download(page), plain);
});
