import { expect, test } from "vitest";
import { DOUBLE } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const floats = (length) => ({ type: "f32", length });

/** Each remark in the editor, with the line of code above it. */
const remarks = () =>
  bench.editor
    .locator(".remark")
    .evaluateAll((all) =>
      all.map((remark) => [remark.previousElementSibling.textContent.trim(), remark.textContent]),
    );

test.each([
  ["k.wat", "(module (func))", "module"],
  ["k.c", "void k(void) { return; }", "return"],
  ["k.rs", "fn k() {}", "fn"],
  ["k.ts", "export function k(): void {}", "export"],
  ["k.comp", "layout(local_size_x = 1) in;", "layout"],
  ["k.hlsl", "groupshared float tile[4];", "groupshared"],
])("%s is highlighted", async (name, source, keyword) => {
  await bench.openKernel(name, source, {}, { threads: [1] });
  const colour = () =>
    bench.editor.getByText(keyword, { exact: true }).evaluate((word) => getComputedStyle(word).color);
  await eventually(colour).toBe("rgb(122, 63, 184)");
});

test("an error is marked as it is typed, and goes when it is undone", async () => {
  await bench.openScale();
  await bench.session.run();
  await bench.replaceInEditor("(local.get $gain)", "(local.get $grain)");
  await eventually(remarks).toEqual([
    ["(f32.mul (local.get $x) (local.get $grain))", expect.stringContaining("$grain")],
  ]);
  expect(await bench.editor.locator(".marked.error").allTextContents()).toEqual(["$grain"]);

  await bench.page.keyboard.press("ControlOrMeta+Z");
  await eventually(remarks).toEqual([]);
  expect(await bench.editorText()).toContain("(local.get $gain)");
});

test("a trap is marked at its line, follows edits, and is reached from Problems", async () => {
  const step = { threads: [8], bindings: { "0:0": "a", "0:1": "b" } };
  await bench.openKernel("trap.wat", DOUBLE, { a: floats(5), b: floats(8) }, step);
  expect(await bench.session.run()).toContain('past the end of buffer "a"');
  const marked = [[expect.stringContaining("call $load"), expect.stringContaining("invocation 5")]];
  expect(await remarks()).toEqual(marked);

  await bench.session.showTab("Experiment");
  await bench.session.button("trap.wat:8:17").click();
  await eventually(() => bench.editor.locator(".cm-activeLine").textContent()).toContain("call $load");
  await bench.page.keyboard.press("ControlOrMeta+Home");
  await bench.page.keyboard.press("Enter");
  expect(await bench.editorText()).toBe(`\n${DOUBLE}`);
  expect(await remarks()).toEqual(marked);
});

test("source, WAT and SPIR-V light each other up", async () => {
  const source = "float k(float a, float b) {\n  float product = a * b;\n  return product / 3;\n}\n";
  await bench.openKernel(
    "linked.c",
    source,
    { x: floats(4) },
    { threads: [4], args: [{ each: "x" }, 2], result: "x" },
  );
  await bench.session.run();
  await bench.page.keyboard.press("ControlOrMeta+\\");
  const [wat, spirv] = ["WAT", "SPIR-V"].map((name) =>
    bench.page.getByRole("textbox", { name: `${name} listing` }),
  );
  const lit = (view) => async () => (await view.locator(".linked").allTextContents()).join("\n");

  await bench.editor.getByText("a * b").click();
  await eventually(lit(wat)).toContain("f32.mul");
  await eventually(lit(spirv)).toContain("OpFMul");
  expect(await lit(spirv)()).not.toContain("OpFDiv");

  await spirv.getByText("OpFDiv").click();
  await eventually(lit(bench.editor)).toBe("  return product / 3;");
  expect(await lit(wat)()).toContain("f32.div");

  await wat.getByText("f32.mul").click();
  await eventually(lit(bench.editor)).toBe("  float product = a * b;");
  await bench.page.keyboard.press("ControlOrMeta+\\");
});

test("an access that takes the slow path says so, and why", async () => {
  const source = `(module (memory 1)
  (func (export "k") (param $x i32) (param $at i32) (result i32)
    (i32.load align=1 (i32.add (local.get $x) (local.get $at)))))`;
  const buffers = {
    at: { type: "i32", length: 4, init: { range: [0, 1] } },
    x: { type: "i32", init: { values: [0x01000000, 0] } },
  };
  const step = { threads: [4], args: ["x", { each: "at" }], result: "at" };
  await bench.openKernel("slow.wat", source, buffers, step);
  await bench.session.run();
  await bench.expectCells(16777216, 65536, 256, 1);
  expect(await remarks()).toEqual([
    [expect.stringContaining("i32.load"), expect.stringContaining("aligned")],
  ]);
  expect(await bench.editor.locator(".remark.note").count()).toBe(1);
});

test("the mark of a slow access goes when a run replaces it with a fast one", async () => {
  const source = `(module (memory 1)
  (func (export "k") (param $at i32) (result i32)
    (i32.store (local.get $at) (i32.const 7))
    (i32.load (i32.const 8))))`;
  const buffers = { at: { type: "i32", length: 4, init: { range: [0, 4] } } };
  await bench.openKernel("paged.wat", source, buffers, {
    threads: [4],
    args: [{ each: "at" }],
    result: "at",
  });
  await bench.page.keyboard.press("ControlOrMeta+\\");
  await bench.session.button("Compile").first().click();
  await eventually(remarks).toContainEqual([
    expect.stringContaining("i32.store"),
    expect.stringMatching(/\bpages?\b|\bpaged\b/),
  ]);
  await bench.session.run();
  await eventually(remarks).toEqual([]);
  await bench.page.keyboard.press("ControlOrMeta+\\");
  await bench.expectCells(0, 0, 7, 0);
});

test("the palette finds a command by a few letters and runs it", async () => {
  await bench.openScale();
  await bench.page.keyboard.press("ControlOrMeta+K");
  await bench.page.keyboard.type("verify ag");
  await bench.page.keyboard.press("Enter");
  await eventually(() => bench.session.idle()).toContain("Matches the CPU");
});

test("an error in a header opens the header, and saving it mends the kernel", async () => {
  const { session } = bench;
  await session.write({ "gain.h": "static const float GAIN = oops;\n" });
  const source = '#include "gain.h"\nfloat k(void) { return GAIN; }\n';
  await bench.openKernel("uses.c", source, { y: floats(1) }, { threads: [1], result: "y" });
  await session.run();
  await bench.page.getByRole("tab", { name: "gain.h 1" }).waitFor();
  await bench.page.keyboard.press("F4");
  await eventually(remarks).toEqual([
    [expect.stringContaining("GAIN = oops"), expect.stringContaining("oops")],
  ]);
  await bench.replaceInEditor("oops", "6");
  await bench.save();
  await session.run();
  await bench.expectCells(6);
});
