import assert from "node:assert/strict";
import { test } from "node:test";
import { download, dropFile, seriousViolations } from "./harness.js";
import { box, prism } from "./models.js";
import { assertNear, button, listed, printed, saved, sceneShows, sliced, useBrowser } from "./workspace.js";

const visit = useBrowser({ webGl: true });
const viewport = { width: 1100, height: 720 };

test("the plate's tools change what is printed, and undo takes each back", async (t) => {
  const page = await visit(t, { viewport });
  await sliced(page, "box.obj", box(20, 10, 4));
  const number = (label) => page.getByLabel(label, { exact: true });

  await number("Rotate X").fill("90");
  assertNear((await printed(page)).size, [20, 4, 10]);
  await button(page, "Lay flat").click();
  await page.getByText("20 × 10 × 4 mm").waitFor();
  await number("Size X").fill("30");
  await number("Position X").fill("60");
  const moved = await printed(page);
  assertNear([...moved.size, ...moved.centre], [30, 15, 6, 60, 110]);

  await button(page, "Duplicate").click();
  await button(page, "Arrange").click();
  const pair = await printed(page);
  assertNear(pair.centre, [110, 110], 0.5);
  assertNear([pair.size[0] * pair.size[1]], [30 * 36], 100);

  await button(page, "Delete").click();
  assertNear((await printed(page)).size, [30, 15, 6]);
  for (let step = 0; step < 3; step++) await page.keyboard.press("Control+z");
  assert.deepEqual(await printed(page), moved);
  await button(page, "Redo").click();
  await listed(page, /box\.obj 2 copies/).waitFor();
});

test("mirroring follows the bed's axis, however the object is turned", async (t) => {
  const page = await visit(t, { viewport });
  await dropFile(
    page,
    "wedge.obj",
    prism(
      [
        [0, 0],
        [20, 0],
        [0, 10],
      ],
      1,
    ),
  );
  await page.getByLabel("Rotate Z").fill("30");
  const corners = async () => {
    await download(page);
    await button(page, "Export").click();
    const outline = String(await saved(page, "Layer as SVG")).match(/ d="([^"]*)"/)[1];
    return [...outline.matchAll(/(-?[\d.]+)[ ,](-?[\d.]+)/g)].map((match) => [Number(match[1]), Number(match[2])]);
  };
  const byY = (points) => points.sort((a, b) => a[1] - b[1]).flat();
  const expected = byY((await corners()).map(([x, y]) => [220 - x, y]));
  await button(page, "Mirror X").click();
  assertNear(byY(await corners()), expected, 0.01);
});

test("axe-core finds no serious violation, in light or dark", async (t) => {
  const page = await visit(t, { viewport });
  const audit = async () => assert.deepEqual(await seriousViolations(page), []);
  await button(page, "Choose a file").waitFor();
  await audit();
  await sliced(page, "box.obj", box(20, 10, 2));
  await sliced(page, "empty.stl", "");
  await button(page, "Duplicate").click();
  await button(page, "Add part").click();
  await audit();
  await button(page, "Sphere").click();
  await listed(page, /Modifier/).waitFor();
  await audit();
  await listed(page, /Copy 1/).click();
  await sceneShows(page, "green");
  await audit();
  await button(page, "Cut").click();
  await audit();
  await button(page, "Switch between light and dark").click();
  await audit();
  await page.getByRole("tab", { name: "All settings" }).click();
  await page.getByRole("searchbox").fill("bed");
  await audit();
});
