import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { DOUBLE, SCALE_EXPERIMENT } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

async function saved(folder) {
  await bench.save();
  return parse(await bench.session.read(`${folder}/scale.scoria.json`));
}

/** Opens a folded part of a form for as long as `action` takes. */
async function unfolded(label, action) {
  const summary = bench.page.locator("summary", { hasText: label });
  await summary.click();
  await action();
  await summary.click();
}

test("a form changes only its own text, and is undone and redone", async () => {
  const { session, page } = bench;
  const folder = await bench.openScale();
  await session.fill("Threads", "8x4");
  await session.fill("Buffer name", "out");
  await page.keyboard.press("ControlOrMeta+Z");
  await session.button(/^y f32/).waitFor();
  await page.keyboard.press("ControlOrMeta+Shift+Z");
  await bench.save();
  expect(await session.read(`${folder}/scale.scoria.json`)).toBe(
    SCALE_EXPERIMENT.replace("[64]", "[8, 4]").replaceAll('"y"', '"out"'),
  );
});

test("a bad value is explained, and never reaches the experiment", async () => {
  await bench.session.fill("Threads", "-4");
  const field = bench.page.getByRole("textbox", { name: "Threads" });
  await bench.page.getByRole("alert").filter({ hasText: "whole numbers above 0" }).waitFor();
  expect(await bench.page.title()).not.toContain("•");
  await field.press("Escape");
  expect(await field.inputValue()).toBe("8 × 4");
});

test("every setting of a step", async () => {
  const { session, page } = bench;
  const folder = await bench.openScale();
  await session.run();
  await bench.replaceInEditor(
    "(f32.const 100))))",
    "(global.get $BASE)))\n(global $BASE f32 (f32.const 0)))",
  );
  await session.fill("Workgroup", "16");
  await unfolded("Options", async () => {
    await session.fill("Step name", "first");
    await session.fill("Repeats of the step", "3");
    await page.getByRole("radio", { name: "Exact" }).check();
    await page.getByLabel("Report traps").uncheck();
    await session.button("Add a define").click();
    await session.fill("Name of define 1", "BASE");
    await session.fill("Value of BASE", "8");
  });
  await bench.chooseFromMenu("What gain receives", /slider's settings/);
  await session.fill("Highest gain", "9");
  await session.fill("Increment of gain", "0.5");
  await page.getByLabel("Constant").check();
  await bench.chooseFromMenu("What x receives", /A counter/);
  await session.fill("First count of x", "10");
  await session.run();
  await bench.expectCells(32, 32);

  expect((await saved(folder)).steps).toEqual([
    {
      name: "first",
      kernel: "scale.wat",
      threads: [64],
      workgroup: [16],
      repeat: 3,
      floats: "exact",
      checks: false,
      defines: { BASE: 8 },
      args: [{ counter: [10, 1] }, { value: 2, range: [0, 9], step: 0.5, constant: true }],
      result: "y",
    },
  ]);
});

test("every setting of a buffer, and of the experiment", async () => {
  const { session, page } = bench;
  const folder = await bench.openScale();
  await session.write({ [`${folder}/table.csv`]: "a;b\n1,5;7\n2,5;8\n" });
  await page.keyboard.press("ControlOrMeta+,");
  await session.fill("Title", "Scaled");
  await session.fill("Verify: ULP", "4");
  await session.button("Add a pool").click();
  await session.fill("Pool name", "ring");
  await page.getByLabel("Linear").check();
  await page.keyboard.press("Escape");

  await session.fill("Size", "1 x 2");
  await session.fill("Threads", "2");
  await unfolded("Expectation", async () => {
    await session.choose("Expected contents", "A list");
    await session.fill("Expected values", "103 105.25");
    await session.fill("Expectation: Absolute", "0.5");
  });
  await unfolded("Memory", async () => {
    await session.choose("Memory usage", "Readback");
    await session.choose("Memory that is host-cached", "preferred");
    await session.choose("Pool", "ring");
    await session.fill("Memory type mask", "0xff");
  });
  await session.button(/^x f32/).click();
  await session.choose("Initial data", "A file");
  await session.choosePath(`${folder}/table.csv`);
  await unfolded("Table format", () => session.fill("Columns", "a"));
  await bench.chooseFromMenu("Actions for x", /Show first/);
  expect(await session.run()).toContain("Finished");
  await bench.expectCells(1.5, 2.5);

  expect(await saved(folder)).toEqual({
    version: 1,
    title: "Scaled",
    show: "x",
    tolerance: { ulp: 4 },
    pools: { ring: { algorithm: "linear" } },
    buffers: {
      x: { type: "f32", file: "table.csv", table: { columns: ["a"] } },
      y: {
        type: "f32",
        shape: [2, 1],
        expect: { values: [103, 105.25], tolerance: { absolute: 0.5 } },
        memory: { usage: "readback", preferred: ["host-cached"], pool: "ring", typeMask: 255 },
      },
    },
    steps: [expect.anything()],
  });
});

test("a doubtful data file warns under Problems, and the form has the key that its help offers", async () => {
  const { session, page } = bench;
  const folder = await bench.openScale();
  await session.write({ [`${folder}/gaps.dat`]: `x\n1.5\n""\n${"3.5\n".repeat(64)}` });
  await session.button(/^x f32/).click();
  await session.choose("Initial data", "A file");
  await session.choosePath(`${folder}/gaps.dat`);
  await session.run();
  await page.getByRole("tab", { name: /^Problems/ }).click();
  const warning = page.getByText(/row 3 has only empty cells/).first();
  await warning.waitFor();
  await session.choose("File format", ".csv");
  await unfolded("Table format", async () => {
    await session.choose("Missing values", "Read as NaN");
    await session.choose("Text encoding", "Cyrillic (windows-1251)");
  });
  await session.run();
  await warning.waitFor({ state: "detached" });
  const table = { missing: "NaN", encoding: "windows-1251" };
  expect((await saved(folder)).buffers.x).toEqual({ type: "f32", file: "gaps.dat", format: "csv", table });
});

test("steps are added, moved, grouped and removed", async () => {
  const { session } = bench;
  const folder = await bench.openScale();
  const outline = async () =>
    (await saved(folder)).steps.map(
      (step) => step.kernel ?? [step.repeat, ...step.steps.map(({ kernel }) => kernel)],
    );
  await session.write({ [`${folder}/double.wat`]: DOUBLE });
  await session.button("Add a step…").click();
  await session.choosePath(`${folder}/double.wat`);
  await session.choose("Buffer for 0:0", "→ y");
  await session.fill("Threads", "64");
  await session.choose("Buffer for 0:1", "→ x");
  await bench.chooseFromMenu("Actions for double.wat", /Repeat together/);
  expect(await outline()).toEqual([[2, "scale.wat", "double.wat"]]);
  await session.button(/^x f32/).click();
  await session.run();
  await bench.expectCells(1000, 1016);

  await bench.chooseFromMenu("Actions for double.wat", "Move up");
  await bench.chooseFromMenu("Actions for double.wat", "Ungroup");
  expect(await outline()).toEqual(["double.wat", "scale.wat"]);
  await bench.chooseFromMenu("Actions for double.wat", "Remove");
  await bench.chooseFromMenu("Actions for scale.wat", "Duplicate");
  expect(await outline()).toEqual(["scale.wat", "scale.wat"]);
});

test("when a kernel gains a parameter, the step is matched to it", async () => {
  const folder = await bench.openScale();
  await bench.session.run();
  await bench.replaceInEditor("(result f32)", "(param $extra f32) (result f32)");
  await bench.session.button("Match it").click();
  await bench.page.getByLabel("Buffer for extra").waitFor();
  expect((await saved(folder)).steps[0].args).toEqual([{ each: "x" }, 2, { each: "extra" }]);
});

test("another entry gets arguments of its own, and its step scrolls the editor to it", async () => {
  const { session, page } = bench;
  const source = `(module (func (export "zero") (result i32) (i32.const 0))${"\n".repeat(200)}
    (func (export "square") (param $n i32) (result i32) (i32.mul (local.get $n) (local.get $n))))`;
  await bench.openKernel(
    "two.wat",
    source,
    { out: { type: "i32", length: 4 } },
    { entry: "zero", threads: [4], result: "out" },
  );
  await session.run();
  await session.choose("Entry", "square");
  await page.getByLabel("Buffer for n").waitFor();
  await session.run();
  await bench.expectCells(0, 1, 4, 9);

  await session.button(/^1 square/).click();
  await eventually(() => bench.editor.locator(".cm-activeLine").textContent()).toContain("square");
});

test("the experiment's text and its forms follow each other", async () => {
  await bench.openScale();
  await bench.session.showTab("Experiment");
  await bench.replaceInEditor("[64]", "[32");
  await bench.page.getByText("The experiment's text has an error").waitFor();
  await bench.replaceInEditor("[32", "[32]");
  expect(await bench.page.getByRole("textbox", { name: "Threads" }).inputValue()).toBe("32");
  await bench.session.fill("Threads", "16");
  await eventually(() => bench.editorText()).toContain('"threads": [16]');
});
