// What the tests of the workspace share: a page to drive, and ways to measure what it gives.

import assert from "node:assert/strict";
import { after, before } from "node:test";
import { download, dropFile, launch, newPage, serveSite } from "./harness.js";

/** Starts one browser and one site for a file's tests. Its `visit` gives a page that must end with no console error. */
export function useBrowser({ isolated = false, webGl = false } = {}) {
  let browser;
  let site;
  before(async () => {
    // Software WebGL costs more than all the slicing, so only the tests that look at it get it.
    [browser, site] = await Promise.all([launch(webGl ? [] : ["--disable-3d-apis"]), serveSite({ isolated })]);
  });
  after(() => Promise.all([browser.close(), site.stop()]));

  return async function visit(test, { url = site.url, prepare, ...options } = {}) {
    const { page, context, faults } = await newPage(browser, { serviceWorkers: "block", ...options });
    context.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`a request to ${request.url()}`);
    });
    test.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    await prepare?.(page);
    await page.goto(url);
    return page;
  };
}

export function button(page, name) {
  return page.getByRole("button", { name, exact: true });
}

export async function sliced(page, name, content) {
  await dropFile(page, name, content);
  return download(page);
}

/** In a new project. */
export async function slicedAlone(page, name, content) {
  await button(page, "New project").click();
  return sliced(page, name, content);
}

export function numberField(page, label) {
  return page.getByRole("spinbutton", { name: label, exact: true });
}

/** Types each value into the field with that label. */
export async function fillIn(page, values) {
  for (const [label, value] of Object.entries(values)) await numberField(page, label).fill(String(value));
}

/** The row in the list of objects whose text matches. */
export function listed(page, name) {
  return page.getByRole("group", { name: "Objects on this plate" }).getByRole("button", { name });
}

/** Waits until no change of the plate, and no slice, is on its way. */
export function settled(page) {
  return button(page, "Cancel slicing").waitFor({ state: "hidden" });
}

/** The text of a file that a press saves. */
export async function saved(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return Buffer.concat(await (await file.createReadStream()).toArray());
}

/** The box around the ends of the outer wall's moves, widened to the surface that the wall prints. */
export function printedBox(gcode) {
  const [min, max, at] = [
    [Infinity, Infinity, 0],
    [-Infinity, -Infinity, 0],
    [0, 0, 0],
  ];
  let [isOuterWall, width] = [false, 0];
  for (const line of gcode.split("\n")) {
    if (line.startsWith(";TYPE:")) isOuterWall = line === ";TYPE:External perimeter";
    if (line.startsWith(";WIDTH:")) width = Number(line.slice(7));
    if (line.startsWith(";Z:")) max[2] = Number(line.slice(3));
    if (!/^G[0-3] .*[XY]/.test(line)) continue;
    for (const axis of [0, 1]) {
      at[axis] = Number(line.match(` ${"XY"[axis]}(\\S+)`)?.[1] ?? at[axis]);
      if (!isOuterWall || !/ E[\d.]/.test(line)) continue;
      [min[axis], max[axis]] = [Math.min(min[axis], at[axis] - width / 2), Math.max(max[axis], at[axis] + width / 2)];
    }
  }
  return { size: max.map((high, axis) => high - min[axis]), centre: [0, 1].map((axis) => (min[axis] + max[axis]) / 2) };
}

export async function printed(page) {
  return printedBox(await download(page));
}

export function assertNear(actual, expected, allowance = 0.15) {
  const isNear = expected.every((value, index) => Math.abs(actual[index] - value) <= allowance);
  assert.ok(isNear, `${actual} is not within ${allowance} of ${expected}`);
}

/** Waits until the layer view has, or lacks, pixels of a colour. */
export function layerViewHas(page, rgb, wanted = true) {
  const has = ([rgb, wanted]) => {
    const canvas = document.querySelector('[aria-label="Layer view"]');
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const matches = (_, at) => at % 4 === 0 && rgb.every((part, channel) => Math.abs(data[at + channel] - part) < 3);
    return data.some(matches) === wanted;
  };
  return page.waitForFunction(has, [rgb, wanted], { polling: 200 });
}

/** Waits until the 3D view has many pixels whose red is, or whose green is, clearly the strongest. */
export function sceneShows(page, channel) {
  const shows = (channel) => {
    const view = document.querySelector('[aria-label="3D view"]');
    if (!view) return false;
    const context = new OffscreenCanvas(100, 100).getContext("2d");
    context.drawImage(view, 0, 0, 100, 100);
    const { data } = context.getImageData(0, 0, 100, 100);
    return data.filter((_, at) => at % 4 === 0 && data[at + channel] > data[at + 1 - channel] + 40).length > 100;
  };
  return page.waitForFunction(shows, ["red", "green"].indexOf(channel), { polling: 200 });
}

/** Keeps the next call of `method` from the slicing worker, as if that were busy. */
export async function stall(page, method) {
  await page.evaluate((method) => {
    const { postMessage } = Worker.prototype;
    window.resume = undefined;
    Worker.prototype.postMessage = function (request) {
      if (request.method !== method) return postMessage.call(this, request);
      Worker.prototype.postMessage = postMessage;
      window.resume = () => postMessage.call(this, request);
    };
  }, method);
  return {
    reached: () => page.waitForFunction(() => window.resume !== undefined),
    resume: () => page.evaluate(() => window.resume()),
  };
}
