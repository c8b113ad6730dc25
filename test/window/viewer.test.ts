import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Session } from "../support/browser.ts";
import { expectAccessible } from "./support/axe.ts";
import { ViewerPage } from "./viewer-page.ts";

const LONG = 2 ** 24;
const GRID = [40, 50];
const files = {
  "scale.wat":
    '(module (func (export "scale") (param f32 f32) (result f32) (f32.mul (local.get 0) (local.get 1))))',
  "table.csv": "Werte\r\na;b\r\n1,5;2\r\n3;4,25\r\n",
  "view.scoria.json": {
    version: 1,
    buffers: {
      x: { type: "f32", shape: GRID, init: { range: [0, 1] }, edits: { 260: "NaN", 1010: "Infinity" } },
      y: { type: "f32", shape: GRID },
      long: { type: "u8", length: LONG, edits: { 9_000_001: 200, [LONG - 1]: 7 } },
      sparse: { type: "f32", shape: [2048, 2048], edits: { [1001 * 2048 + 1003]: "NaN" } },
      picture: {
        type: "rgba8",
        shape: [20, 30],
        init: { fill: [10, 120, 230, 255] },
        edits: { "95.r": 250 },
      },
      volume: { type: "i16", shape: [4, 16, 16], init: { range: [-512, 1] } },
      bodies: {
        type: { struct: "vec2 p; u64 id;", layout: "std430" },
        init: {
          values: [
            [1, 2, "18446744073709551615"],
            [3, 5, 6],
          ],
        },
      },
    },
    steps: [{ kernel: "scale.wat", threads: [2000], args: [{ each: "x" }, 2], result: "y" }],
  },
};

let session: Session;
let viewer: ViewerPage;
const soon = <Value>(read: () => Promise<Value>) => expect.poll(read, { timeout: 15_000, interval: 30 });
const press = async (...keys: string[]) => {
  for (const key of keys) await session.page.keyboard.press(key);
};
const type = async (text: string) => {
  await session.page.keyboard.type(text);
  await press("Enter");
};

beforeAll(async () => {
  session = await Session.start({ files, open: "view.scoria.json" });
  viewer = new ViewerPage(session);
  await session.run();
});

afterAll(async () => {
  await session.close();
  expect(session.errors).toEqual([]);
});

describe("the table", () => {
  test("reaches the last of more rows than a page can be tall, by key, scroll bar and wheel", async () => {
    await viewer.show("long", "Table");
    await press("Alt+T", "End");
    await soon(() => viewer.row(LONG - 1)).toEqual(["7"]);
    await press("Home");
    await soon(() => viewer.row(0)).toEqual(["0"]);
    const grid = viewer.pane.getByRole("grid");
    await grid.hover();
    await session.page.mouse.wheel(0, 22 * 100);
    await soon(() => grid.getByRole("rowheader").first().innerText()).toBe("100");
    await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight));
    await soon(() => viewer.row(LONG - 1)).toEqual(["7"]);
  });

  test("goes to an index or a position, and finds values", async () => {
    await press("Alt+N");
    await type("> 100");
    await soon(() => viewer.row(9_000_001)).toEqual(["200"]);
    await viewer.show("y", "Table");
    await press("Alt+G");
    await type("30, 7");
    await soon(() => viewer.readout()).toBe("y[30, 7] = 3014");
    await viewer.menu("Find special values", "Next NaN");
    await soon(() => viewer.readout()).toBe("y[5, 10] = NaN");
  });

  test("shows bits, other types and structs", async () => {
    await viewer.show("x", "Table");
    await viewer.option("Hex");
    await soon(() => viewer.row(1)).toEqual(["0x3f800000"]);
    await viewer.option("Bin");
    await soon(() => viewer.row(2)).toEqual(["01000000 00000000 00000000 00000000"]);
    await viewer.option("Dec");
    await session.choose("Read the bytes as", "as u16");
    await soon(() => viewer.row(3)).toEqual([String(0x3f80)]);
    await session.choose("Read the bytes as", "as struct…");
    const dialog = session.page.getByRole("dialog");
    await dialog.getByLabel("Struct fields").fill("float a; vec2 b;");
    await dialog.getByLabel("Layout rules").selectOption({ label: "std430" });
    await session.button("Apply").click();
    await soon(() => viewer.row(1)).toEqual(["4", "6", "7"]);
    await session.choose("Read the bytes as", "f32");
    await viewer.show("bodies", "Table");
    await soon(() => viewer.row(0)).toEqual(["1", "2", "18446744073709551615"]);
  });

  test("edits a cell, refuses what does not fit, and runs with the new value", async () => {
    await viewer.show("x", "Table");
    await press("Alt+T", "Home", "ArrowDown");
    await type("1e99");
    const editor = viewer.pane.getByLabel("New value of element 1");
    await viewer.pane.getByRole("alert").filter({ hasText: "does not fit in f32" }).waitFor();
    await editor.fill("0.25");
    await press("Enter");
    await soon(() => viewer.row(1)).toEqual(["0.25"]);
    await press("ArrowDown", "9", "Escape", "ArrowDown", "ArrowDown", "8");
    await viewer.pane.getByRole("gridcell", { name: "6", exact: true }).click();
    await soon(async () => [await viewer.row(2), await viewer.row(4)]).toEqual([["2"], ["8"]]);
    await session.run();
    await viewer.show("y", "Table");
    await press("Alt+T", "Home");
    await soon(() => viewer.row(1)).toEqual(["0.5"]);
  });
});

describe("the image", () => {
  test("shows colours and channels, and links a pixel to its row", async () => {
    await viewer.show("picture", "Image");
    await soon(() => viewer.colourAt(5, 3, [20, 30])).toEqual([250, 120, 230]);
    await session.choose("Channel", "r");
    await soon(() => viewer.colourAt(5, 3, [20, 30])).toEqual([255, 255, 255]);
    await (await viewer.drawn()).click({ position: await viewer.locate(4, 3, [20, 30]) });
    await press("ArrowRight");
    await soon(() => viewer.readout()).toBe("picture[3, 5] = 250, 120, 230, 255");
    await press("Enter");
    await soon(() => viewer.row(95)).toEqual(["250", "120", "230", "255"]);
  });

  test("fits its range, takes a typed one, and marks NaN and infinity", async () => {
    await viewer.show("x", "Image");
    await soon(() => viewer.colourAt(49, 39, GRID)).toEqual([0xfd, 0xe7, 0x25]);
    expect(await viewer.pane.getByRole("textbox", { name: "Top of the range" }).inputValue()).toBe("1999");
    expect(await viewer.colourAt(10, 5, GRID)).toEqual([255, 0, 255]);
    expect(await viewer.colourAt(10, 20, GRID)).toEqual([255, 0, 0]);
    await session.fill("Top of the range", "500");
    await soon(() => viewer.colourAt(20, 10, GRID)).toEqual([0xfd, 0xe7, 0x25]);
  });

  test("keeps a lone NaN in sight when zoomed out", async () => {
    await viewer.show("sparse", "Image");
    const centre = await viewer.locate(1003, 1001, [2048, 2048]);
    const marked = async () =>
      (await viewer.drawn()).evaluate((canvas: HTMLCanvasElement, { x, y }) => {
        const { data } = canvas.getContext("2d")!.getImageData(x - 8, y - 8, 16, 16);
        return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 1]! < 60).length;
      }, centre);
    await soon(marked).toBeGreaterThan(4);
  });

  test("zooms about the pointer, and pans", async () => {
    const { mouse } = session.page;
    await viewer.show("y", "Image");
    const box = (await (await viewer.drawn()).boundingBox())!;
    const [point, next] = [await viewer.locate(20, 15, GRID), await viewer.locate(21, 15, GRID)];
    const [x, y] = [box.x + point.x, box.y + point.y];
    await mouse.move(x, y);
    await mouse.wheel(0, -240);
    await mouse.click(x + 6 * (next.x - point.x), y);
    await soon(() => viewer.readout()).toBe("y[15, 23] = 1546");
    await mouse.move(x, y);
    await mouse.down();
    await mouse.move(x + 40, y + 30);
    await mouse.up();
    await mouse.click(x + 40, y + 30);
    await soon(() => viewer.readout()).toBe("y[15, 20] = 1540");
    await press("0");
  });

  test("has keys for the views and the zoom, and a double click shows a pixel's row", async () => {
    const tab = () => viewer.pane.getByRole("tab", { selected: true }).innerText();
    await viewer.show("y", "Table");
    for (const [key, name] of Object.entries({ U: "Summary", P: "Plot", I: "Image" })) {
      await press(`Alt+${key}`);
      await soon(tab).toBe(name);
    }
    const { width, height } = (await (await viewer.drawn()).boundingBox())!;
    const image = viewer.pane.getByRole("application");
    const columnAt = async (offset: number) => {
      await image.click({ position: { x: width / 2 + offset, y: height / 2 } });
      return Number(/, (\d+)]/.exec(await viewer.readout())?.[1]);
    };
    // Keys zoom about the selected pixel, so the middle one is picked before each.
    await columnAt(0);
    const columnsIn16Pixels = async () => (await columnAt(16)) - (await columnAt(0));
    for (const [key, columns] of Object.entries({ "1": 16, "+": 8, "-": 16 })) {
      await image.press(key);
      await soon(columnsIn16Pixels).toBe(columns);
    }
    await image.press("0");
    await image.dblclick({ position: await viewer.locate(20, 15, GRID) });
    await soon(tab).toBe("Table");
    await soon(() => viewer.row(770)).toContain("1540");
  });

  test("shows slices", async () => {
    await viewer.show("volume", "Image");
    await soon(() => viewer.colourAt(0, 0, [16, 16])).toEqual([0x44, 0x01, 0x54]);
    await session.fill("Slice number", "3");
    await soon(() => viewer.colourAt(15, 15, [16, 16])).toEqual([0xfd, 0xe7, 0x25]);
    await (await viewer.drawn()).click({ position: await viewer.locate(2, 1, [16, 16]) });
    await soon(() => viewer.readout()).toBe("volume[3, 1, 2] = 274");
  });
});

describe("plots and the summary", () => {
  test("a line keeps a spike among millions, and zooms to single elements", async () => {
    await viewer.show("long", "Plot");
    await soon(async () => (await viewer.series())?.[0]).toContainEqual({ x: 9_000_001, y: 200 });
    await session.fill("First index", "9000000");
    await session.fill("Last index", "9000002");
    await soon(async () => (await viewer.series())?.[0]?.map(({ y }) => y)).toEqual([0, 200, 0]);
  });

  test("a histogram counts, and a scatter plot pairs fields", async () => {
    await viewer.show("volume", "Plot");
    await viewer.option("Histogram");
    await session.fill("Number of bins", "4");
    await soon(async () => (await viewer.series())?.[0]?.map(({ y }) => y)).toEqual([256, 256, 256, 256]);
    await viewer.show("bodies", "Plot");
    await viewer.option("Scatter");
    await soon(() => viewer.series()).toEqual([
      [
        { x: 1, y: 2 },
        { x: 3, y: 5 },
      ],
    ]);
  });

  test("the summary has the figures, and leads to the extremes", async () => {
    const figure = (name: string) =>
      viewer.pane.getByRole("row", { name: new RegExp(`^${name}`) }).getByRole("cell");
    await viewer.show("volume", "Summary");
    await soon(() => figure("Mean").innerText()).toBe("-0.5");
    await viewer.show("y", "Summary");
    await soon(() => figure("Maximum").innerText()).toBe("3998");
    expect([await figure("NaNs").innerText(), await figure("Infinities").innerText()]).toEqual(["1", "1"]);
    await figure("First maximum at").getByRole("button").click();
    await soon(() => viewer.row(1999)).toEqual(["3998"]);
  });
});

describe("comparisons", () => {
  const verdict = () =>
    viewer.pane.getByRole("group", { name: "Comparison" }).getByRole("status").innerText();

  test("before and after a step", async () => {
    await viewer.show("y", "Table");
    await viewer.menu("Compare the buffer", "Before and after step 1");
    await soon(verdict).toBe("1,999 of 2,000 differ");
    await press("Alt+T", "Home");
    await soon(() => viewer.row(3)).toEqual(["0", "6", "6"]);
  });

  test("GPU against CPU", async () => {
    await viewer.menu("Compare the buffer", "GPU against CPU");
    await soon(verdict).toBe("All 2,000 values equal");
    await soon(() => viewer.row(3)).toEqual(["6", "6", "0"]);
  });

  test("against a pinned run, with the next mismatch and a picture of the difference", async () => {
    await viewer.menu("Compare the buffer", "Pin this run");
    await viewer.show("x", "Table");
    await press("Alt+G");
    await type("777");
    await press("Alt+T");
    await type("780");
    await soon(() => viewer.row(777)).toEqual(["777", "780", "3"]);
    await session.run();
    await viewer.show("y", "Table");
    await soon(verdict).toBe("1 of 2,000 differ, by up to 6");
    await viewer.menu("Find special values", "Next mismatch");
    await soon(() => viewer.row(777)).toEqual(["1554", "1560", "6"]);
    await viewer.show("y", "Image");
    await soon(() => viewer.colourAt(27, 15, GRID)).toEqual([0x9c, 0x4a, 0x08]);
    await viewer.option("Pinned");
    await soon(() => viewer.readout()).toBe("y[15, 27] = 1554");
  });
});

test.each(["light", "dark"] as const)(
  "axe finds nothing serious in any view, in the %s theme",
  async (colorScheme) => {
    await session.page.emulateMedia({ colorScheme });
    const ready = {
      Table: ".differs",
      Image: 'canvas[aria-busy="false"]',
      Plot: "figure canvas",
      Summary: "td button",
    };
    for (const [tab, selector] of Object.entries(ready)) {
      await viewer.show("y", tab);
      await viewer.pane.locator(selector).first().waitFor();
      await expectAccessible(session.page, '[aria-label="Buffer viewer"]');
    }
  },
);

test("imports a spreadsheet's file, and exports the buffer", async () => {
  await session.button("Stop comparing").click();
  await viewer.show("sparse", "Table");
  await viewer.menu("Import or export", "Import initial data");
  await session.choosePath("table.csv");
  await soon(() => viewer.row(1)).toEqual(["3", "4.25"]);
  await viewer.menu("Import or export", "Export as JSON");
  await session.choosePath("out.json");
  await soon(() => session.read("out.json").then(JSON.parse, () => undefined)).toEqual([
    [1.5, 2],
    [3, 4.25],
  ]);
});
