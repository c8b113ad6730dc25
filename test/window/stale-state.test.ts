import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { SCALE } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const DIGITS = ["(param $a i32)", "(param $b i32)", "(param $c i32)"];
const digits = (parameters) => `(module (func (export "k") ${parameters.join(" ")} (result i32)
  (i32.add (i32.mul (local.get $a) (i32.const 10)) (local.get $b))))`;
const openDigits = (name) =>
  bench.openKernel(
    name,
    digits(DIGITS),
    { y: { type: "i32", length: 1 } },
    { threads: [1], args: [4, 5, 6], result: "y" },
  );
const valuesOf =
  (...names) =>
  () =>
    Promise.all(
      names.map((name) =>
        bench.page.getByRole("textbox", { name: `Value of ${name}`, exact: true }).inputValue(),
      ),
    );

test("values and sweep axes follow their names when a parameter is added before the first compile", async () => {
  const { session } = bench;
  await session.write({
    "added.wat": digits(DIGITS),
    "added.scoria.json": {
      version: 1,
      buffers: { y: { type: "i32", length: 1 } },
      steps: [{ kernel: "added.wat", threads: [1], args: [4, 5, 6], result: "y" }],
      sweep: [{ vary: "argument", index: 1, values: [5, 7] }],
    },
  });
  await session.open("added.scoria.json");
  await bench.replaceInEditor("(param $a", "(param $first i32) (param $a");
  await session.run();
  await session.button("Match it").click();
  await eventually(valuesOf("a", "b", "c")).toEqual(["4", "5", "6"]);
  await session.run();
  await bench.expectCells(45);
  await bench.save();
  expect(parse(await session.read("added.scoria.json")).sweep[0].index).toBe(2);
});

test("reordered parameters are a warning until they are matched, even across a reload", async () => {
  const { session, page } = bench;
  await openDigits("swapped.wat");
  await session.run();
  await page.getByLabel("Slider for a").waitFor();
  await bench.replaceInEditor(DIGITS.join(" "), DIGITS.toReversed().join(" "));
  await bench.save();
  await page.reload();
  await session.run();
  await session.showTab("Problems");
  const warning = page.getByText("written for (a, b, c), but the kernel now takes (c, b, a)");
  await warning.waitFor();
  await session.button("Match it").click();
  await eventually(valuesOf("a", "b", "c")).toEqual(["4", "5", "6"]);
  expect(await warning.count()).toBe(0);

  await session.button("Run").focus();
  await page.keyboard.press("ControlOrMeta+Z");
  await session.button("Keep").click();
  expect([await warning.count(), await valuesOf("a", "b", "c")()]).toEqual([0, ["6", "5", "4"]]);
});

test("nothing of one experiment shows in the next", async () => {
  const { session, page } = bench;
  const buffers = { y: { type: "f32", length: 4 } };
  const step = (gain) => ({ threads: [4], args: [1, gain], result: "y", repeat: 2 });
  await bench.openKernel("small.wat", SCALE, buffers, step({ value: 0.5, range: [0, 2] }));
  await session.run();
  await session.choose("Frames between pictures", "16×");
  await bench.chooseFromMenu("What gain receives", /slider's settings/);
  await session.fill("Threads", "-1");
  await session.showTab("Sweep");
  await page.getByLabel("Verify first").uncheck();
  await bench.replaceInEditor("$gain))", "$grain))");
  await session.run();
  await bench.drop({ "notes.docx": "" });
  await bench.notices.getByText("does not open this kind").waitFor();

  await bench.openKernel("large.wat", SCALE, buffers, step(320));
  const slider = page.getByRole("slider", { name: "Slider for gain" });
  expect(await slider.evaluate(({ min, max, value }) => [min, max, value])).toEqual(["0", "1000", "320"]);
  await slider.press("ArrowRight");
  expect(await valuesOf("gain")()).toEqual(["330"]);
  expect(await page.getByRole("textbox", { name: "Threads" }).inputValue()).toBe("4");
  expect(await page.getByLabel("Lowest gain").count()).toBe(0);
  expect(await page.getByLabel("Frames between pictures").locator(":checked").innerText()).toBe("1×");
  expect(await bench.notices.innerText()).toBe("");
  expect(await session.idle()).toContain("Ready");
  await session.showTab("Sweep");
  expect(await page.getByLabel("Verify first").isChecked()).toBe(true);
});

test("a slider follows a value that is changed in the text", async () => {
  await bench.openScale();
  await bench.session.showTab("Experiment");
  const slider = () => bench.page.getByLabel("Slider for gain").evaluate(({ max, value }) => [max, value]);
  await bench.replaceInEditor("}, 2]", "}, 320]");
  await eventually(slider).toEqual(["1000", "320"]);
  await bench.replaceInEditor("}, 320]", "}, 0.25]");
  await eventually(slider).toEqual(["0.5", "0.25"]);
});

test("a refused run leaves the last result, and errors go with their cause", async () => {
  const { session } = bench;
  await bench.openScale();
  await session.run();
  await session.fill("Workgroup", "64x64");
  expect(await session.run()).toContain("maxComputeWorkGroup");
  // Another view and back, so that the cells are read from the device again.
  await session.showTab("Summary");
  await session.showTab("Table");
  await bench.expectCells(100, 102);
  await session.fill("Workgroup", "64");

  await bench.replaceInEditor("$gain))", "$grain))");
  await bench.editor.locator(".remark.error").waitFor();
  await bench.drop({ "notes.docx": "" });
  await bench.notices.getByText("does not open this kind").waitFor();
  await bench.replaceInEditor("$grain))", "$gain))");
  expect(await session.run()).toContain("Finished");
  expect([await bench.editor.locator(".remark.error").count(), await bench.notices.innerText()]).toEqual([
    0,
    "",
  ]);
});

test("only an edit that changes what was run outdates a result", async () => {
  const { session, page } = bench;
  const folder = await bench.openScale();
  await session.write({ [`${folder}/x.csv`]: "1\n".repeat(64) });
  await session.showTab("Experiment");
  await bench.replaceInEditor('"length": 64, "init": { "range": [0, 1] }', '"file": "x.csv"');
  await session.showTab("scale.wat");
  await session.showTab("Profile");
  await session.choose("Time limit", "up to 1 s");
  await session.run();
  await session.run("Profile");
  const marks = () =>
    Promise.all(["edited since", "out of date"].map((text) => page.getByText(text).count()));

  await session.showTab("Sweep");
  await bench.chooseFromMenu("Add a setting to vary", /^workgroup/);
  await session.fill("Values of workgroup", "32, 128");
  await session.showTab("Profile");
  await page.getByText("CPU device", { exact: true }).waitFor();
  await bench.chooseFromMenu("What gain receives", /slider's settings/);
  await session.fill("Highest gain", "9");
  await bench.replaceInEditor("(f32.const 100)", "(f32.const 100) (; an offset ;)");
  expect(await marks()).toEqual([0, 0]);

  await session.fill("Value of gain", "3");
  expect(await marks()).toEqual([1, 1]);
  await session.fill("Value of gain", "2");
  expect(await marks()).toEqual([0, 0]);
  await session.write({ [`${folder}/x.csv`]: "2\n".repeat(64) });
  await eventually(marks).toEqual([1, 1]);
});

test("Tune offers nothing to apply when its leader is slower than the current settings", async () => {
  const { session, page } = bench;
  const spin = `(module (func (export "k") (param $turns i32) (result i32) (local $sum i32)
    (loop $again
      (local.set $sum (i32.add (i32.mul (local.get $sum) (local.get $sum)) (local.get $turns)))
      (br_if $again (local.tee $turns (i32.sub (local.get $turns) (i32.const 1)))))
    (i32.eq (local.get $sum) (i32.const 123456789))))`;
  await session.write({
    "spin.wat": spin,
    "spin.scoria.json": {
      version: 1,
      buffers: { y: { type: "i32", length: 1024 } },
      steps: [{ kernel: "spin.wat", threads: [1024], args: [1], result: "y" }],
      sweep: [{ vary: "argument", index: 0, values: [20_000], changesResult: false }],
    },
  });
  await session.open("spin.scoria.json");
  await session.showTab("Sweep");
  await session.button("Tune").click();
  await page.getByText("No variant is clearly faster").waitFor();
  expect(await session.button("Apply").count()).toBe(0);
});
