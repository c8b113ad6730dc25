import { expect, test } from "vitest";
import { DOUBLE, paint } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench({ open: undefined, files: { "double.wat": DOUBLE } });

const chart = (name) =>
  bench.page
    .getByRole("img", { name })
    .locator("canvas")
    .evaluate((canvas) => canvas.chart?.data);

/** The colours at a few places across the drawn picture. */
function colours() {
  return bench.page.locator('[aria-label="Buffer viewer"] canvas[aria-busy="false"]').evaluate((canvas) =>
    [-0.2, 0, 0.2].map((offset) => {
      const [x, y] = [canvas.width, canvas.height].map((side) => Math.round(side * (0.5 + offset)));
      return canvas.getContext("2d").getImageData(x, y, 1, 1).data.join();
    }),
  );
}

test("with no file, an example opens and shows its picture", async () => {
  expect(await bench.session.idle()).toMatch(/Finished\s+[\d.]+ .?s/);
  expect(new Set(await colours()).size).toBe(3);
});

test("a kernel is opened, bound, run, and read as a table and a chart", async () => {
  const { session, page } = bench;
  await session.open("double.wat");
  const bound = (slot) => page.getByLabel(`Buffer for ${slot}`).locator("option:checked").innerText();
  expect([await bound("0:0"), await bound("0:1")]).toEqual(["→ input", "→ output"]);

  await session.button(/^input/).click();
  await session.choose("Initial data", "Counting");
  await session.fill("First value", "10");
  await session.fill("Size", "2^11");
  await session.choose("Buffer for 0:1", "New buffer");
  await session.fill("Size", "6");
  await session.fill("Threads", "4");
  const status = await session.run();
  await bench.expectCells(20, 22, 24, 26, 0, 0);

  await session.choose("Element type", "u32");
  await session.run();
  await bench.expectCells(0x41a00000);

  const times = async () => (await chart("Time of each run"))?.datasets[0]?.data;
  await eventually(times).toHaveLength(2);
  const [first, second] = await times();
  const [, figure, unit] = /([\d.]+) (.?s)\b/.exec(status);
  expect((figure * { ns: 1, µs: 1e3, ms: 1e6, s: 1e9 }[unit]) / first).toBeCloseTo(1, 1);
  expect(second).toBeGreaterThan(0);
  expect((await chart("Time in each stage")).labels).toContain("Dispatch");
});

test("each device can be picked, and gives the same answer", async () => {
  const picker = bench.page.getByRole("combobox", { name: "Device", exact: true });
  for (const [index, name] of [...(await picker.locator("option").allTextContents()).entries()].reverse()) {
    await picker.selectOption({ index });
    await bench.session.choose("Element type", "f32");
    await bench.session.fill("Threads", String(index + 1));
    expect(await bench.session.run()).toContain(name);
    await bench.expectCells(...[20, 22, 24, 26].slice(0, index + 1), 0);
  }
});

test("a dropped kernel opens, and its buffer is shown as an image", async () => {
  const { session, page } = bench;
  await bench.drop({ "paint.wat": paint("0xff2080c0") });
  await page.getByRole("tab", { name: "paint.wat" }).waitFor();
  await session.choose("Element type", "rgba8");
  await session.fill("Size", "32 x 32");
  await session.run();
  await session.showTab("Image");
  await eventually(colours).toEqual(Array(3).fill("192,128,32,255"));
});

test("dropped data becomes a buffer, and anything else is refused by name", async () => {
  await bench.drop({ "weights.csv": "1.5\n2.5\n" });
  await bench.session.button(/^weights/).waitFor();
  await bench.session.run();
  await bench.session.showTab("Table");
  await bench.expectCells(1.5, 2.5);

  await bench.drop({ "<b>notes.docx": "" });
  await bench.page.getByText("<b>notes.docx: Scoria does not open this kind of file").waitFor();
});

test("the page runs no inline script", async () => {
  const ran = await bench.page.evaluate(() => {
    document.body.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
    return window.ran;
  });
  expect(ran).toBeUndefined();
  await eventually(() => bench.session.errors.splice(0).join()).toContain("Content Security Policy");
});

test("with the desktop's bridge, it takes its messages, its menu and its dialogs from there", async () => {
  const { session, page } = bench;
  // This is not Electron: the bridge is played by the page, and carries messages to the same real engine.
  await page.addInitScript((path) => {
    const socket = new WebSocket(`ws://${location.host}/rpc${location.search}`);
    const opened = new Promise((resolve) => (socket.onopen = resolve));
    window.WebSocket = undefined;
    window.scoriaDesktop = {
      send: (message) => void opened.then(() => socket.send(message)),
      onMessage: (listener) => (socket.onmessage = ({ data }) => listener(data)),
      onMenuCommand: (listener) => (window.menu = listener),
      onOpenFile: () => undefined,
      chooseFileToOpen: async () => path,
    };
  }, `${session.folder}/double.wat`);
  await page.reload();
  await session.idle();
  await page.evaluate(() => window.menu("open"));
  await session.button(/^input/).waitFor();
  await session.fill("Threads", "2");
  await page.evaluate(() => window.menu("run"));
  await bench.expectCells(20, 22, 0);
});
