import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import which from "which";
import { formatDuration } from "../../src/protocol/format.ts";
import { FIXTURES } from "../main/profile/support.ts";
import { expectAccessible } from "./support/axe.ts";
import { eventually, Workbench } from "./support/steps.ts";

const files = Object.fromEntries(
  readdirSync(FIXTURES).map((name) => [name, readFileSync(join(FIXTURES, name))]),
);
const bench = new Workbench({ files, open: "saxpy.scoria.json" });

const dock = () => bench.page.locator('[data-region="dock"]');
const press = (name) => dock().getByRole("button", { name, exact: true }).click();
const view = (name) => dock().getByRole("tabpanel").getByRole("radiogroup").getByText(name).click();

/** The points of each series that the chart draws. */
async function seriesOf(name) {
  const canvas = dock().getByRole("img", { name }).locator("canvas");
  await eventually(() => canvas.evaluate((element) => element.chart !== undefined)).toBe(true);
  return canvas.evaluate((element) =>
    element.chart.data.datasets.map(({ label, data }) => ({ label, data })),
  );
}

/** The page goes first, or it would log its attempts to reach the stopped server. */
async function restart() {
  await bench.page.close();
  await bench.session.restart("saxpy.scoria.json");
}

async function exported(item) {
  const download = bench.page.waitForEvent("download");
  await press("Export");
  await bench.page.getByRole("menuitem", { name: new RegExp(`^${item} `) }).click();
  return readFileSync(await (await download).path());
}

async function expectAccessibleDock() {
  for (const colorScheme of ["dark", "light"]) {
    await bench.page.emulateMedia({ colorScheme });
    await expectAccessible(bench.page, '[data-region="dock"]');
  }
}

test("Profile shows the figures, the charts and the line counts, and exports them", async () => {
  await bench.session.showTab("Profile");
  await bench.session.choose("Time limit", "up to 1 s");
  await bench.session.run("Profile");
  const { steps, peaks } = JSON.parse(await exported("JSON"));
  const text = (await dock().innerText()).replace(/\s+/g, " ");
  expect(text).toContain(`Median ${formatDuration(steps[0].medianNs)}`);
  expect(text).toContain("32,768 FLOPs, 128 KiB read, 64 KiB written");
  expect(text).toContain("CPU device");
  expect((await seriesOf("Samples of saxpy")).at(-1).data).toHaveLength(steps[0].seriesNs.length);
  expect(await bench.page.locator('.heat[title="Ran 16,384 times"]').count()).toBe(5);
  await expectAccessibleDock();

  await view("Timeline");
  expect((await seriesOf("Timeline"))[0].data.map(({ y }) => y)).toContain("readback");
  await view("Roofline");
  const [point, roof] = await seriesOf("Roofline");
  expect(point.data[0].x).toBeCloseTo(1 / 6);
  expect(roof.data.at(-1).y).toBe(peaks.flopsPerSecond);

  expect(new Set(decode(await exported("Chart")).data).size).toBeGreaterThan(20);
  expect(String(await exported("CSV"))).toContain(`,${steps[0].medianNs},`);
  expect(JSON.parse(await exported("Chrome trace")).traceEvents.at(-1).name).toBe("readback y");
});

test("an edit marks the profile as out of date, and the history outlives a restart", async () => {
  await bench.replaceInEditor("(f32.add", "(f32.sub");
  await dock().getByText("out of date").waitFor();
  expect(await bench.page.locator(".heat").count()).toBe(0);
  await bench.save();
  await bench.session.run("Profile");

  await restart();
  await bench.session.showTab("History");
  await eventually(() => dock().locator("tbody .changes").allInnerTexts()).toEqual([
    expect.stringMatching(/^kernel [0-9a-f]{8}$/),
    "first run",
  ]);
  expect((await seriesOf("Time of each run")).at(-1).data).toHaveLength(2);
  await expectAccessibleDock();
});

test("a sweep is set up in the form, cancelled, and resumed after a restart", async () => {
  await bench.session.showTab("Sweep");
  for (const [axis, values] of [
    ["size", "4096, 2^14"],
    ["workgroup", "32, 128, 4096"],
  ]) {
    await bench.chooseFromMenu("Add a setting to vary", new RegExp(`^${axis}`));
    await bench.session.fill(`Values of ${axis}`, values);
  }
  await bench.save();
  await press("Sweep");
  const status = () => dock().getByRole("status");
  await status()
    .filter({ hasText: /^[1-3] of 6/ })
    .waitFor();
  await press("Cancel");
  await bench.session.idle();
  const before = JSON.parse(await exported("JSON")).points;
  expect(before.length).toBeLessThan(6);

  await restart();
  await bench.session.showTab("Sweep");
  await press("Resume");
  await bench.session.idle();
  expect(await status().innerText()).toBe("6 of 6 variants: 4 measured, 2 skipped");
  const { points } = JSON.parse(await exported("JSON"));
  expect(points.slice(0, before.length)).toEqual(before);
  expect(await dock().innerText()).toMatch(/size 4096, workgroup 4096 and 1 more \(skipped\): .*maxCompute/);

  const [low, , line] = await seriesOf("Sweep lines");
  expect(line).toMatchObject({
    label: "workgroup 32",
    data: [0, 3].map((at) => ({ y: points[at].total.medianNs })),
  });
  expect(low.data[0].y).toBe(points[0].total.lowNs);
  await view("Heat map");
  expect((await seriesOf("Sweep heat map"))[0].data).toHaveLength(6);
  await view("Table");
  expect(await dock().getByRole("row").nth(1).innerText()).toContain(
    formatDuration(points[0].total.medianNs),
  );
  await expectAccessibleDock();
});

test("a comparison gives a verdict, and warns when the outputs differ", async () => {
  await bench.session.showTab("Compare");
  await bench.session.choose("Challenger", "size");
  await bench.session.fill("Challenger's size", "2^20");
  await press("Compare");
  await bench.session.idle();
  expect(await dock().getByRole("group", { name: "The challenger is" }).innerText()).toMatch(
    /^The challenger is\s+[\d.,]+× slower/,
  );
  const labels = (await seriesOf("Samples of both sides")).flatMap(({ label }) => label ?? []);
  expect(labels).toEqual(["current settings", "size 1048576"]);

  await bench.session.write({ "other.wat": files["saxpy.wat"] });
  await bench.session.choose("Challenger", "another kernel…");
  await bench.session.choosePath("other.wat");
  await bench.session.choose("Time limit", "up to 1 s");
  await press("Compare");
  await dock().getByText('Their outputs differ: "y"').waitFor();
  await expectAccessibleDock();
});

test("Tune needs no axes, and lists what it tried", async () => {
  const step = { kernel: "saxpy.wat", threads: [32], workgroup: [32], args: [2.5, "x", "y"] };
  const { buffers } = JSON.parse(String(files["saxpy.scoria.json"]));
  await bench.session.write({ "bare.scoria.json": { version: 1, buffers, steps: [step] } });
  await bench.session.open("bare.scoria.json");
  await bench.session.showTab("Sweep");
  await press("Tune");
  await dock().getByRole("region", { name: "Best variant" }).waitFor();
  const text = (await dock().innerText()).replace(/\s+/g, " ");
  expect(text).toMatch(/\d+ variants tried: \d+ measured/);
  expect(text).toMatch(
    /constants coarsen Against the leader .* off 1 leads at first .* on 1 [\d.,]+× (faster|slower)/,
  );
  await expectAccessibleDock();
});

test.skipIf(!which.sync("clang", { nothrow: true }))(
  "Tune rejects the wrong variant, and applies the best",
  async () => {
    await bench.session.open("matmul.scoria.json");
    await bench.session.showTab("Sweep");
    await press("Tune");
    await dock().getByText("Best: TILE 8, workgroup 8×8").waitFor();
    expect(await dock().innerText()).toMatch(/TILE 16, workgroup 16×16 \(wrong\): "c" differs/);
    await expectAccessibleDock();
    await press("Apply");
    await bench.save();
    expect(await bench.session.read("matmul.scoria.json")).toMatch(
      /slowest that it can be[^]*"workgroup": \[8, 8\],\s+"defines": \{ "TILE": 8 \}/,
    );

    await bench.session.showTab("Compare");
    await bench.session.choose("Challenger", "TILE");
    await bench.session.fill("Challenger's TILE", "16");
    await press("Compare");
    await dock().locator("dt", { hasText: "TILE 16, workgroup 16×16" }).waitFor();
  },
);
