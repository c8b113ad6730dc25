import { expect, test } from "vitest";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { expectAccessible } from "./support/axe.ts";
import { NEGATIVE_ROOT, OFF_BY_ONE, WRONG_INDEX, WRONG_PIXEL } from "./support/planted-bugs.ts";
import { eventually, Workbench } from "./support/steps.ts";
import { ViewerPage } from "./viewer-page.ts";

const bench = new Workbench();
const viewer = () => new ViewerPage(bench.session);
const dock = () => bench.page.getByRole("region", { name: "Panels" });
const press = (key) => bench.page.keyboard.press(key);
const counting = (type, length) => ({ type, length, init: { range: [0, 1] } });

async function status() {
  return (await dock().getByLabel("Where the debugger stands").allInnerTexts()).join().replace(/\s+/g, " ");
}

const expectStop = (text) => eventually(status).toMatch(text);

const row = (scope, name) =>
  dock().getByRole("region", { name: scope, exact: true }).locator(`[data-variable="${name}"]`);

async function expectValues(expected, scope = "Variables") {
  const read = async (name) => [name, (await row(scope, name).locator(".value").allInnerTexts()).join()];
  const readAll = async () => Object.fromEntries(await Promise.all(Object.keys(expected).map(read)));
  await eventually(readAll).toEqual(expected);
}

const calls = async () =>
  (await dock().getByRole("list", { name: "Call stack" }).getByRole("button").allInnerTexts()).map((text) =>
    text.replace(/\s+/g, " "),
  );

const line = (number) => bench.editor.locator(".cm-line").nth(number - 1);
const besideLine = (number) => line(number).locator(".line-values").getAttribute("title");

test("an off-by-one, from its trap", async () => {
  const { session, page } = bench;
  const buffers = { input: counting("i32", 32), sums: { type: "i32", length: 8 } };
  await bench.openKernel("sums.c", OFF_BY_ONE, buffers, { threads: [8], args: ["input", "sums"] });
  await session.run();
  await dock().getByRole("button", { name: "Debug invocation 7" }).click();
  await expectStop(/^Trapped sums\.c:6: read past the end of buffer "input"/);
  await expectValues({ values: "input[28]", count: "4", k: "4", sum: "118" });
  expect(await calls()).toEqual(["sum_of sums.c:6", "run sums.c:13"]);
  expect(await line(6).getAttribute("class")).toContain("stopped");
  expect(await dock().innerText()).toContain("On the CPU");
  await expectAccessible(page);

  await dock().getByRole("button", { name: "run sums.c:13" }).click();
  await expectValues({ i: "7", total: "not yet set" });

  await page.locator(".breakpoints .cm-gutterElement").nth(5).click();
  await session.fill("Condition at sums.c:6", "k == 1");
  await press("Alt+Shift+F5");
  await expectStop("At a breakpoint sums.c:6");
  await expectValues({ k: "1", sum: "28" });
  await session.fill("Add an expression", "values[k] * 2");
  await expectValues({ "values[k] * 2": "58" }, "Expressions");

  await press("F10");
  await expectValues({ sum: "57" });
  expect(await besideLine(6)).toBe("sum = 57");
  await press("Alt+Shift+F10");
  await expectValues({ sum: "28" });
  await press("ControlOrMeta+Shift+F11");
  await expectStop("sums.c:13");
  await press("F11");
  await eventually(calls).toHaveLength(2);

  await bench.editor.press("ControlOrMeta+Home");
  await page.keyboard.insertText("// A new line.\n");
  await page.getByRole("button", { name: "sums.c:7", exact: true }).waitFor();
  await dock().getByText("The experiment has changed").waitFor();
  await bench.replaceInEditor("k <= count", "k < count");
  await press("F5");
  await expectStop("At a breakpoint sums.c:7");
  await press("F5");
  await expectStop("Finished");
  await press("Shift+F5");
  await dock().getByRole("button", { name: "Start", exact: true }).waitFor();
});

test("F5 stops at a conditional breakpoint on the first line, and a failed start moves nothing", async () => {
  const { session } = bench;
  const buffers = { constants: counting("f32", 8), roots: { type: "f32", length: 8 } };
  await bench.openKernel("first.c", NEGATIVE_ROOT, buffers, { threads: [8], args: ["constants", "roots"] });
  await line(4).click();
  await press("F9");
  await press("F10");
  await expectStop("first.c:4");
  await session.fill("Condition at first.c:4", "constants[1] == 1");
  await press("Shift+F5");
  await press("F5");
  await expectStop("At a breakpoint first.c:4");

  await session.fill("Condition at first.c:4", "constants[1] == 2");
  await press("Shift+F5");
  await press("F5");
  await expectStop("Finished");

  await press("ControlOrMeta+Shift+F5");
  await expectStop("first.c:4");
  await bench.replaceInEditor("float root", "flaot root");
  await dock().getByText("The experiment has changed").waitFor();
  await press("F5");
  await dock().getByText(/flaot/).first().waitFor();
  await session.idle();
  expect(await status()).toContain("first.c:4");
});

test("a NaN from a square root, with its operand across the grid", async () => {
  const { session, page } = bench;
  const buffers = { constants: counting("f32", 8), roots: { type: "f32", length: 8 } };
  await bench.openKernel("roots.c", NEGATIVE_ROOT, buffers, { threads: [8], args: ["constants", "roots"] });
  await session.run();
  await session.showTab("Debugger");
  await session.button("First infinity").click();
  await dock().getByText("No operation on the CPU made an infinity").waitFor();
  await session.button("First NaN").click();
  await expectStop(/^The first NaN roots\.c:7: .*sqrt\(-4\)/);
  await expectValues({ i: "5", c: "5", discriminant: "-4" });
  expect(await besideLine(6)).toBe("discriminant = -4");

  const start = await line(6).getByText("float", { exact: true }).boundingBox();
  await page.mouse.move(start.x + 2 * start.width, start.y + start.height / 2, { steps: 3 });
  await eventually(() => page.locator(".value-hover code").allInnerTexts()).toEqual(["discriminant = -4"]);
  await session.button("Watch across the grid").click();
  await bench.expectCells(16, 12, 8, 4, 0, -4, -8, -12);
  await expectAccessible(page);

  await viewer().pane.getByRole("gridcell").nth(7).click();
  await viewer().pane.getByRole("button", { name: "Debug", exact: true }).click();
  await expectValues({ i: "7", c: "7" });
});

test("one wrong pixel, and who wrote it", async () => {
  const { session, page } = bench;
  const step = { threads: [16, 12], args: ["picture", 16] };
  await bench.openKernel("disc.c", WRONG_PIXEL, { picture: { type: "u32", shape: [12, 16] } }, step);
  await session.run();
  await viewer().show("picture", "Image");
  await (await viewer().drawn()).click({ position: await viewer().locate(7, 7, [12, 16]) });
  await eventually(() => viewer().readout()).toMatch(/= 255$/);
  await session.button("Who wrote this?").click();
  const writes = dock().getByRole("table", { name: "Writes to picture[119]" });
  await writes.waitFor();
  const last = await writes.getByRole("row").last().getByRole("cell").allInnerTexts();
  expect(last.slice(1, 4)).toEqual(["119", "disc.c:14", "255"]);
  await expectAccessible(page);

  await writes.getByRole("button", { name: "Debug this write" }).last().click();
  await expectStop("After the write disc.c:14");
  await expectValues({ x: "7", y: "7", shade: "255" });
  await line(6).click();
  await press("F9");
  await press("Alt+Shift+F5");
  await expectStop("At a breakpoint disc.c:6");
  await expectValues({ dx: "0", dy: "0", distance: "0", shade: "4294967295" });

  await bench.chooseFromMenu("Switch to a neighbour", "Above");
  await expectValues({ dx: "0", dy: "-1", distance: "1", shade: "0" });
  expect(await dock().innerText()).toContain("x 7, y 6");
});

test("a wrong index after a barrier, from a row of the table", async () => {
  const { session } = bench;
  const buffers = { input: counting("i32", 16), output: { type: "i32", length: 16 } };
  const step = { threads: [16], workgroup: [8], args: ["input", "output"] };
  await bench.openKernel("mirror.c", WRONG_INDEX, buffers, step);
  await session.run();
  await viewer().show("output", "Table");
  await bench.expectCells(0, 7, 6, 5);
  await viewer().pane.getByRole("gridcell").nth(9).click();
  await viewer().pane.getByRole("button", { name: "Debug", exact: true }).click();
  await expectStop("After the write mirror.c:11");
  await expectValues({ i: "9", lane: "1", mirror: "7" });

  // The later lanes have run up to the barrier too.
  await row("Workgroup memory", "tile").getByRole("button", { name: "tile", exact: true }).click();
  await expectValues({ "[0]": "8", "[6]": "14", "[7]": "15" }, "Workgroup memory");
  await session.fill("Invocation", "8");
  await expectValues({ i: "8", lane: "0", mirror: "0" });

  // Before its own store, the first lane finds nothing of the others'.
  await press("ControlOrMeta+Shift+F5");
  await expectStop("mirror.c:6");
  await eventually(() => row("Workgroup memory", "[7]").innerText()).not.toContain("15");
});

const SPIN = `(module
  (func (export "spin") (param $limit i32) (result i32) (local $turns i32)
    (loop $again
      (local.set $turns (i32.add (local.get $turns) (i32.const 2)))
      (br_if $again (i32.ne (local.get $turns) (local.get $limit))))
    (local.get $turns)))`;

test("a module with no source is stepped as WAT, and an endless loop can be paused or stopped", async () => {
  const { session, page } = bench;
  const { bytes } = await buildKernel({ path: "spin.wat", text: SPIN });
  await bench.openKernel(
    "spin.wasm",
    bytes,
    { out: { type: "i32", length: 1 } },
    { threads: [1], args: [7], result: "out" },
  );
  await press("F10");
  await expectStop("module.wat");
  const stopped = page.getByRole("textbox", { name: "WAT that is being debugged" }).locator(".stopped");
  while (!(await stopped.innerText()).includes("i32.add")) {
    const before = await status();
    await press("F10");
    await eventually(status).not.toBe(before);
  }
  const stack = dock().getByRole("region", { name: "Operand stack" }).locator(".value");
  expect(await stack.allInnerTexts()).toEqual(["2", "0"]);

  await press("F5");
  await page.getByRole("banner").getByRole("button", { name: "Stop" }).click();
  await session.idle();
  expect(await stack.allInnerTexts()).toEqual(["2", "0"]);
  await press("F5");
  await eventually(async () => (await press("ControlOrMeta+F6"), status())).toContain("Paused");
});

test("a shader says why it cannot be debugged", async () => {
  const shader = "#version 450\nlayout(binding = 0) buffer B { uint b[]; };\nvoid main() { b[0] = 1; }";
  await bench.openKernel(
    "one.comp",
    shader,
    { b: { type: "u32", length: 1 } },
    { threads: [1], bindings: { "0:0": "b" } },
  );
  await bench.session.showTab("Debugger");
  await dock().getByText("a shader has none").waitFor();
});
