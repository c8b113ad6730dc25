import { encode } from "fast-png";
import { expect, test } from "vitest";
import { expectAccessible } from "./support/axe.ts";
import { Journey } from "./support/journey.ts";
import { eventually, Workbench } from "./support/steps.ts";
import { ViewerPage } from "./viewer-page.ts";

const bench = new Workbench({ files: {}, open: undefined });
const viewer = () => new ViewerPage(bench.session);
const field = (name: string) => bench.page.getByRole("textbox", { name, exact: true }).inputValue();
const paneOf = (name: string) => bench.page.getByRole("group", { name: `View of ${name}` });
const pixelOf = async (name: string) =>
  (await bench.page.getByLabel(`Pixel of ${name}`).allInnerTexts()).join().replace(/\s+/g, " ").trim();

/** The page's coordinates of a pixel, in a pane whose image is fitted. */
async function locate(name: string, x: number, y: number, width: number, height: number) {
  const canvas = paneOf(name).locator('canvas[aria-busy="false"]');
  const box = (await canvas.boundingBox())!;
  const scale = Math.min((box.width - 16) / width, (box.height - 16) / height);
  return [
    box.x + box.width / 2 + (x + 0.5 - width / 2) * scale,
    box.y + box.height / 2 + (y + 0.5 - height / 2) * scale,
  ] as const;
}

const SOBEL = `#include "scoria.h"
void sobel(const uint32_t *input, uint32_t *output, int width, int height, int gain) {
  int x = spv_global_id_x(), y = spv_global_id_y(), edge = 0;
#define RED(dx, dy) (int)(input[(y + dy) * width + x + dx] & 255)
  if (x > 0 && y > 0 && x < width - 1 && y < height - 1) {
    int across = RED(1, -1) + 2 * RED(1, 0) + RED(1, 1) - RED(-1, -1) - 2 * RED(-1, 0) - RED(-1, 1);
    int down = RED(-1, 1) + 2 * RED(0, 1) + RED(1, 1) - RED(-1, -1) - 2 * RED(0, -1) - RED(1, -1);
    edge = gain * (__builtin_abs(across) + __builtin_abs(down));
  }
  output[y * width + x] = 0xff000000u | (edge > 255 ? 255 : edge) * 0x010101u;
}
`;

/** Red climbs by 3 with each column up to a cliff every 64, so Sobel gives 2 × 8 × 3 away from the cliffs. */
const redAt = (x: number, y: number) => 3 * (x % 64) + (y % 50 === 49 ? 9 : 0);

function photo(width: number, height: number): Uint8Array {
  const data = new Uint8Array(width * height * 3).fill(40);
  for (let at = 0; at < width * height; at++) data[3 * at] = redAt(at % width, Math.floor(at / width));
  return encode({ width, height, channels: 3, data });
}

function sobel(width: number, height: number): Uint32Array {
  return new Uint32Array(width * height).map((_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    if (x === 0 || y === 0 || x === width - 1 || y === height - 1) return 0xff000000;
    const weighted = (difference) => Math.abs(difference(-1) + 2 * difference(0) + difference(1));
    const across = weighted((side) => redAt(x + 1, y + side) - redAt(x - 1, y + side));
    const down = weighted((side) => redAt(x + side, y + 1) - redAt(x + side, y - 1));
    return 0xff000000 | (Math.min(255, 2 * (across + down)) * 0x010101);
  });
}

test("a CSV is plotted by column", async () => {
  const { page, session } = bench;
  const rows = Array.from({ length: 300 }, (_, row) => [row / 4, row % 7, -row]);
  const csv = ["time (s),site,x,y", ...rows.map(([t, x, y]) => `${t},north,${x},${y}`)].join("\r\n");
  const journey = await Journey.begin(bench);

  await journey.drop("walk.csv", csv);
  await eventually(() => viewer().row(2)).toEqual(["0.5", "2", "-2"]);
  const headings = await viewer().pane.getByRole("columnheader").allInnerTexts();
  expect(headings).toEqual(["Index", "time (s)", "x", "y"]);
  expect(await session.idle()).not.toContain("Finished");

  await session.showTab("Plot");
  const against = (x: number, y: number) => rows.map((row) => ({ x: row[x], y: row[y] + 0 }));
  await eventually(() => viewer().series()).toEqual([against(0, 1), against(0, 2)]);
  const legend = page.getByRole("group", { name: "Series" });
  expect(await legend.getByRole("button").allInnerTexts()).toEqual(["x", "y"]);
  await expectAccessible(bench.page);
  const slack = (panes) => panes.map((pane) => pane.scrollWidth - pane.clientWidth);
  expect(new Set(await page.locator("[data-pane-group]").evaluateAll(slack))).toEqual(new Set([0]));
  await session.choose("Horizontal axis", "x");
  await legend.getByRole("button", { name: "time (s)" }).click();
  await eventually(() => viewer().series()).toEqual([against(1, 2)]);

  await journey.save("walk");
  expect((await journey.actions()).length).toBeLessThanOrEqual(8);
  const read = await journey.runMoved("walk");
  expect([...new Float32Array(await read("walk"))]).toEqual(rows.flat().map((value) => value + 0));
});

test("Sobel runs on a dropped PNG beside its output, and follows a larger one", async () => {
  const { page } = bench;
  const journey = await Journey.begin(bench);
  await journey.startFrom("C", "Filter an image");
  await journey.typeKernel(SOBEL);

  for (const [name, width, height] of [
    ["small.png", 320, 200],
    ["large.png", 501, 333],
  ] as const) {
    await journey.drop(name, photo(width, height));
    await eventually(() => field("Threads")).toBe(`${width} × ${height}`);
    expect(await page.getByLabel(/^Value of (width|height)/).allInnerTexts()).toEqual([
      `${width}`,
      `${height}`,
    ]);
    // A pixel here may be smaller than the screen's, so the values are checked at the place that is named.
    await page.mouse.move(...(await locate("input", width - 24, height - 20, width, height)));
    await eventually(() => pixelOf("output")).toMatch(/ r 48 g 48 b 48 a 255$/);
    const [x, y] = (await pixelOf("output")).match(/\d+/g).map(Number);
    expect(Math.hypot(x - (width - 24), y - (height - 20))).toBeLessThan(4);
    await eventually(() => pixelOf("input")).toBe(`x ${x}, y ${y} r ${redAt(x, y)} g 40 b 40 a 255`);
  }
  const [input, output] = [await paneOf("input").boundingBox(), await paneOf("output").boundingBox()];
  expect([input.y, input.x < output.x]).toEqual([output.y, true]);
  await expectAccessible(bench.page);

  await journey.save("edges");
  expect((await journey.actions()).length).toBeLessThanOrEqual(8);
  const read = await journey.runMoved("edges");
  expect(Buffer.compare(Buffer.from(await read("output")), Buffer.from(sobel(501, 333).buffer))).toBe(0);
});

const COPY = `(module (func (export "main") (param i32 i32 i32 i32) (result i32)
  (i32.add (local.get 0) (i32.add (local.get 1) (i32.add (local.get 2) (local.get 3))))))`;

test("bound data shows before a run, and a file from the form takes typed sizes along", async () => {
  const { page, session } = bench;
  const grey = (width: number, height: number) =>
    encode({ width, height, channels: 1, data: new Uint8Array(width * height).map((_, at) => at % 100) });
  await session.write({ "a.png": grey(30, 20), "b.png": grey(40, 25) });
  await bench.openKernel(
    "add.wat",
    COPY,
    { photo: { type: "u8", file: "a.png" }, sum: { type: "i32", shape: [20, 30] } },
    { threads: [30, 20], args: [{ each: "photo" }, 30, 20, 7], result: "sum" },
  );
  await viewer().show("photo", "Table");
  await eventually(() => viewer().row(3)).toEqual(["3"]);
  await page.getByText("Initial data: no step has run on it.").waitFor();
  expect(await field("Size")).toBe("30 × 20");

  await session.fill("Data file", "b.png");
  await eventually(() => field("Threads")).toBe("40 × 25");
  await session.run();
  await viewer().show("sum", "Table");
  await eventually(() => viewer().row(3)).toEqual([String(3 + 40 + 25 + 7)]);
  expect(await page.getByTestId("Size caption").innerText()).toBe("width × height, like photo");
});

test("buffers side by side share their zoom and selection", async () => {
  const { page } = bench;
  await viewer().show("sum", "Image");
  await viewer().menu("Show side by side with", "photo");
  await paneOf("photo").getByRole("grid").waitFor();
  await page.mouse.click(...(await locate("sum", 11, 21, 40, 25)));
  await eventually(() => viewer().readout()).toBe("sum[21, 11] = 123");
  await eventually(() => paneOf("photo").getByRole("gridcell", { selected: true }).allInnerTexts()).toEqual([
    "51",
  ]);

  await viewer().show("photo", "Image");
  const [x, y] = await locate("photo", 5, 5, 40, 25);
  const centre = await locate("sum", 19.6, 12, 40, 25);
  await page.mouse.move(x, y);
  await page.mouse.wheel(0, -240);
  await page.mouse.wheel(0, -240);
  const underCentre = async () => {
    await page.mouse.move(...centre);
    return (await pixelOf("sum")).match(/\d+/g)?.slice(0, 2).map(Number);
  };
  // Four times as close about (5.5, 5.5), the middle of the view moves from (20, 12.5) to about (9.1, 7.3).
  await eventually(underCentre).toEqual([expect.toBeOneOf([8, 9]), 7]);
  await bench.session.button("Close photo").click();
  await eventually(() => page.getByRole("group", { name: /^View of/ }).count()).toBe(1);
});

test("dragging over the image sets the arguments that follow the mouse, as one step of undo", async () => {
  const { page, session } = bench;
  const args = [
    { each: "sum" },
    { value: 0, mouse: "x" },
    { value: 1000, range: [1000, 20_000], step: 1000, mouse: "y" },
    0,
  ];
  const buffers = { sum: { type: "i32", shape: [20, 30] } };
  await bench.openKernel("steer.wat", COPY, buffers, { threads: { of: "sum" }, args, result: "sum" });
  await session.run();
  await page.mouse.move(...(await locate("sum", 2, 2, 30, 20)));
  await page.mouse.down();
  await page.mouse.move(...(await locate("sum", 17, 4, 30, 20)));
  await page.mouse.up();
  await eventually(() => pixelOf("sum")).toBe("x 17, y 4 5017");
  await page.keyboard.press("ControlOrMeta+Z");
  await eventually(() => page.title()).not.toContain("•");
});

test("a lone differing pixel gets a ring", async () => {
  const { session } = bench;
  const buffers = { y: { type: "i32", shape: [600, 600], edits: { [301 * 600 + 303]: 5 } } };
  const zero = '(module (func (export "main") (result i32) (i32.const 0)))';
  await bench.openKernel("zero.wat", zero, buffers, { threads: { of: "y" }, result: "y" });
  await session.run();
  await viewer().menu("Compare the buffer", "Before and after step 1");
  const amber = async () =>
    (await viewer().drawn()).evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas
        .getContext("2d")!
        .getImageData(canvas.width / 2 - 16, canvas.height / 2 - 16, 32, 32);
      return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 2] < 60).length;
    });
  await eventually(amber).toBeGreaterThan(8);
});
