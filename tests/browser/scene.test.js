import assert from "node:assert/strict";
import { test } from "node:test";
import { download, dropFile } from "./harness.js";
import { box, scannedSphere } from "./models.js";
import {
  assertNear,
  button,
  fillIn,
  listed,
  numberField,
  printed,
  sceneShows,
  settled,
  sliced,
  stall,
  useBrowser,
} from "./workspace.js";

const visit = useBrowser({ webGl: true });
const viewport = { width: 1100, height: 720 };

async function drag(page, [x, y], [right, down], options) {
  await page.mouse.move(x, y);
  await page.mouse.down(options);
  await page.mouse.move(x + right, y + down, { steps: 2 });
  await page.mouse.up(options);
}

/** Runs in the page: the number of the 3D view's pixels that have a colour, their middle, and the lowest of them. */
function findColour(rgb) {
  const view = document.querySelector('[aria-label="3D view"]');
  const { data } = view.getContext("2d").getImageData(0, 0, view.width, view.height);
  const { left, top } = view.getBoundingClientRect();
  const places = [];
  for (let at = 0; at < data.length / 4; at++) {
    const isSelectedTint = data[4 * at + 1] > data[4 * at] + 40 && data[4 * at + 1] > data[4 * at + 2];
    const matches = rgb ? rgb.every((part, channel) => data[4 * at + channel] === part) : isSelectedTint;
    if (matches) places.push([left + (at % view.width), top + Math.floor(at / view.width)]);
  }
  const middle = [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
  return { area: places.length, middle, lowest: places.at(-1) };
}

/** Waits until the pixels of a colour, or else of the selected object, are as wanted. */
async function drawn(page, isWanted, rgb) {
  for (let tries = 0; ; tries++) {
    const found = await page.evaluate(findColour, rgb);
    if (isWanted(found)) return found;
    assert.ok(tries < 300, `${JSON.stringify(found)} never met ${isWanted}`);
    await page.waitForTimeout(200);
  }
}

test("in 3D an object is dragged, laid on a face, marked off the bed and shown as toolpaths", async (t) => {
  const page = await visit(t, { viewport });
  await sliced(page, "box.obj", box(24, 16, 10));
  await sceneShows(page, "green");
  const view = page.getByLabel("3D view");
  const { x, y, width, height } = await view.boundingBox();
  const [middleX, middleY] = [x + width / 2, y + height / 2];

  await button(page, "Place on a face").click();
  await page.mouse.click(middleX + 20, middleY + 45);
  assertNear((await printed(page)).size, [24, 10, 16]);

  await page.mouse.move(middleX, middleY);
  await page.mouse.down();
  await page.mouse.move(middleX + 60, middleY, { steps: 2 });
  await page.mouse.up();
  const [dragged] = (await printed(page)).centre;
  assert.ok(dragged > 113, `dragged to ${dragged}`);
  await view.press("ArrowLeft");
  assertNear((await printed(page)).centre, [dragged - 1], 0.01);

  await fillIn(page, { "Position X": 222 });
  await button(page, "Fit in 3D").click();
  await sceneShows(page, "red");
  await page.getByRole("button", { name: /box\.obj.*Off the bed/ }).waitFor();
  await button(page, "Move onto the bed").click();
  await download(page);
  await button(page, "Fit in 3D").click();
  await sceneShows(page, "green");

  await button(page, "Toolpaths").click();
  await sceneShows(page, "red");
  await page.getByRole("slider", { name: "Range start" }).press("End");
  assert.equal(await page.getByRole("slider", { name: "Layer" }).inputValue(), "80");
  await page.getByRole("slider", { name: "Move" }).press("Home");
  await page.getByText(/^Move 1 of/).waitFor();
});

test("a ring turns the object in steps of five degrees, the way it is dragged", async (t) => {
  const page = await visit(t, { viewport });
  await sliced(page, "box.obj", box(24, 16, 10));
  await button(page, "Drag to turn").click();
  const { lowest } = await drawn(page, ({ area }) => area > 100, [44, 111, 209]);
  await drag(page, lowest, [60, -5]);
  await settled(page);
  const angles = await Promise.all([..."XYZ"].map((axis) => page.getByLabel(`Rotate ${axis}`).inputValue()));
  const [x, y, z] = angles.map(Number);
  assert.ok(x === 0 && y === 0 && z >= 20 && z <= 60 && z % 5 === 0, `turned by ${angles}`);
});

test("the camera pans, zooms towards the pointer and orbits, and a press picks the nearer object", async (t) => {
  const page = await visit(t, { viewport });
  await sliced(page, "box.obj", box(10, 10, 10));
  await sceneShows(page, "green");
  const home = await drawn(page, ({ area }) => area > 0);
  await drag(page, home.middle, [40, 30], { button: "right" });
  const panned = await drawn(page, ({ middle }) => middle[0] > home.middle[0] + 35);
  assertNear(panned.middle, [home.middle[0] + 40, home.middle[1] + 30], 5);
  await page.mouse.wheel(0, 200);
  assertNear((await drawn(page, ({ area }) => area < 0.6 * home.area)).middle, panned.middle, 5);

  await sliced(page, "large.obj", box(14, 14, 14));
  await fillIn(page, { "Position X": 114, "Position Y": 123 });
  await settled(page);
  await button(page, "Fit in 3D").click();
  const { x, y, width, height } = await page.getByLabel("3D view").boundingBox();
  const pickedSize = async () => {
    await page.mouse.click(x + width / 2, y + height / 2 + 25);
    return numberField(page, "Size X").inputValue();
  };
  assert.equal(await pickedSize(), "10");
  await drag(page, [x + 10, y + height - 60], [height / 2, 0]);
  assert.equal(await pickedSize(), "14");
});

test("a scan is dragged by its points", async (t) => {
  const page = await visit(t, { viewport });
  await dropFile(page, "scan.xyz", scannedSphere(6, 3000));
  await sceneShows(page, "green");
  await drag(page, (await drawn(page, ({ area }) => area > 0)).middle, [60, 0]);
  await settled(page);
  assert.ok(Number(await numberField(page, "Position X").inputValue()) > 112);
});

test("objects picked with Shift are dragged together, and stay put while the slicer is busy", async (t) => {
  const page = await visit(t, { viewport });
  await sliced(page, "left.obj", box(10, 10, 4));
  await sliced(page, "right.obj", box(10, 10, 4));
  await fillIn(page, { "Position X": 130, "Position Y": 110 });
  const before = await printed(page);
  await button(page, "Fit in 3D").click();
  const { x, width } = await page.getByLabel("3D view").boundingBox();
  const right = await drawn(page, ({ middle }) => middle[0] > x + 0.6 * width);
  await listed(page, /left/).click();
  const left = await drawn(page, ({ middle }) => middle[0] < x + 0.4 * width);
  await page.keyboard.down("Shift");
  await page.mouse.click(...right.middle);
  await page.keyboard.up("Shift");
  const both = await drawn(page, ({ area }) => area > 1.5 * left.area);

  const call = await stall(page, "edit");
  await drag(page, left.middle, [0, 40]);
  await call.reached();
  await drawn(page, ({ middle }) => middle[1] > both.middle[1] + 30);
  await call.resume();
  const after = await printed(page);
  assertNear(after.size, before.size);
  assert.ok(after.centre[1] < before.centre[1] - 3, `moved to ${after.centre}`);
});

test("a selected volume is dragged inside its object, and upwards with Shift", async (t) => {
  const page = await visit(t, { viewport });
  await sliced(page, "box.obj", box(20, 20, 20));
  await button(page, "Add part").click();
  await button(page, "Box").click();
  await fillIn(page, { "Part size X": 8, "Part size Y": 8, "Part size Z": 8 });
  await fillIn(page, { "Part position X": 0, "Part position Y": 0, "Part position Z": 10 });
  await settled(page);
  const { x, y, width, height } = await page.getByLabel("3D view").boundingBox();
  const place = async () => {
    await settled(page);
    return Promise.all(
      [..."XYZ"].map(async (axis) => Number(await numberField(page, `Part position ${axis}`).inputValue())),
    );
  };
  await drag(page, [x + width / 2, y + height / 2], [25, 0]);
  const [slidX, slidY, slidZ] = await place();
  assert.ok(slidX > 1 && slidZ === 10, `slid to ${[slidX, slidY, slidZ]}`);
  await page.keyboard.down("Shift");
  await drag(page, [x + width / 2 + 25, y + height / 2], [0, -30]);
  await page.keyboard.up("Shift");
  const raised = await place();
  assertNear(raised, [slidX, slidY], 0.001);
  assert.ok(raised[2] > 12, `raised to ${raised}`);
  assertNear((await printed(page)).centre, [110, 110]);
});

test("the 3D view comes back after the GPU has lost everything", async (t) => {
  const keepContext = () => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      const context = getContext.call(this, kind, options);
      if (kind === "webgl2") window.loser = context.getExtension("WEBGL_lose_context");
      return context;
    };
  };
  const page = await visit(t, { viewport, prepare: (page) => page.addInitScript(keepContext) });
  await sliced(page, "box.obj", box(24, 16, 10));
  await sceneShows(page, "green");
  for (const [subject, colour] of [
    ["Toolpaths", "red"],
    ["Plate", "green"],
  ]) {
    await page.evaluate(() => window.loser.loseContext());
    await button(page, subject).click();
    await page.evaluate(() => window.loser.restoreContext());
    await sceneShows(page, colour);
  }
});
