import { expect, test } from "vitest";
import { SCALE } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const counts = { n: { type: "i32", length: 4 } };
const inPlace = { threads: [4], args: [{ each: "n" }], result: "n" };

test("live mode runs again on an edit, on a form, and when another editor saves", async () => {
  const { session } = bench;
  const folder = await bench.openScale();
  await session.run();
  await bench.replaceInEditor("100", "200");
  expect(await session.idle()).toContain("edited since");
  await bench.expectCells(100, 102);

  await session.button("Live").click();
  await bench.expectCells(200, 202);
  await bench.replaceInEditor("200", "300");
  await bench.expectCells(300, 302);
  await session.fill("Value of gain", "5");
  await bench.expectCells(300, 305);

  await bench.save();
  expect(await session.idle()).not.toContain("edited since");
  await session.write({ [`${folder}/scale.wat`]: SCALE.replace("100", "400") });
  await bench.expectCells(400, 405);
  expect(await bench.editorText()).toContain("400");
  await session.button("Live").click();
});

test("a slider runs as it moves, and a whole drag is one undo", async () => {
  const { page } = bench;
  await bench.openScale();
  await bench.session.run();
  const box = await page.getByRole("slider", { name: "Slider for gain" }).boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width + 20, box.y, { steps: 5 });
  await page.mouse.up();
  await bench.expectCells(100, 105, 110);

  await page.keyboard.press("ControlOrMeta+Z");
  expect(await page.getByLabel("Value of gain").last().inputValue()).toBe("2");
});

test("repeated steps are stepped, played, paused and rewound", async () => {
  const { session, page } = bench;
  const source =
    '(module (func (export "k") (param i32) (result i32) (i32.add (local.get 0) (i32.const 3))))';
  await bench.openKernel("count.wat", source, counts, { ...inPlace, repeat: 4 });
  const frame = async () =>
    Number((await page.getByTestId("frame").locator("b").innerText()).replace(",", ""));

  for (const value of [3, 6]) {
    await session.button("Run one frame").click();
    await bench.expectCells(value);
  }
  await session.button("Play").click();
  await eventually(frame).toBeGreaterThan(5);
  await session.button("Pause").click();
  expect(await session.idle()).toContain("Paused");
  await bench.expectCells(3 * (await frame()));

  await session.button("Go back to the start").click();
  await bench.expectCells(0);
  expect(await frame()).toBe(0);

  await session.button("Play on past the last frame").click();
  await session.button("Play").click();
  await eventually(() => session.idle()).toContain("Finished");
  await bench.expectCells(12);
});

test("Stop ends an endless run, and the next one works", async () => {
  const { session, page } = bench;
  const source =
    '(module (func (export "k") (param i32) (result i32) (i32.add (local.get 0) (i32.const 1))))';
  await bench.openKernel(
    "endless.wat",
    source,
    { n: { type: "i32", length: 1 << 20 } },
    { ...inPlace, threads: [1 << 20], repeat: 1_000_000 },
  );
  await session.button("Run").click();
  await page.getByRole("progressbar").waitFor();
  await session.button("Stop").click();
  expect(await session.idle()).toContain("Stopped");

  await page.locator("summary", { hasText: "Options" }).click();
  await session.fill("Repeats of the step", "7");
  await session.run();
  await bench.expectCells(7);
});

test("the keys that the tour lists do what it says", async () => {
  const { session, page } = bench;
  const source =
    '(module (func (export "k") (param i32) (result i32) (i32.add (local.get 0) (i32.const 3))))';
  await bench.openKernel("keys.wat", source, counts, { ...inPlace, repeat: 4 });
  const status = () => page.getByTestId("status").innerText();
  const pressAndSee = async (key, text) => {
    await page.keyboard.press(key);
    await eventually(status).toContain(text);
  };
  await pressAndSee("ControlOrMeta+Shift+Enter", "Matches the CPU");
  await pressAndSee("Shift+F8", "Paused");
  await bench.expectCells(0);
  await page.keyboard.press("ControlOrMeta+F8");
  await bench.expectCells(3);
  await pressAndSee("F8", "Playing");
  await pressAndSee("F8", "Paused");
  await session.idle();
  await pressAndSee("F7", "Profiling");
  await pressAndSee("ControlOrMeta+.", "Stopped");

  const dock = page.getByRole("region", { name: "Panels" });
  const tabs = dock.getByRole("tab");
  expect(await tabs.count()).toBeLessThanOrEqual(6);
  const { height } = await dock.boundingBox();
  const panels = "Timing Profile Sweep Compare History Memory Device Verify Output Problems".split(" ");
  for (const [index, name] of panels.entries()) {
    await page.keyboard.press(`Alt+${(index + 1) % 10}`);
    const tab = dock.getByRole("tab", { name, selected: true });
    await tab.or(dock.getByRole("radio", { name, checked: true })).waitFor();
    expect((await dock.boundingBox()).height).toBe(height);
  }
  // A group comes back to the panel that it showed last.
  await tabs.filter({ hasText: "Tuning" }).click();
  await dock.getByRole("radio", { name: "History", checked: true }).waitFor();
  await bench.editor.press("Tab");
  expect(await bench.editorText()).toBe(`  ${source}`);
  for (const isVisible of [false, true]) {
    await page.keyboard.press("Alt+Enter");
    expect(await tabs.first().isVisible()).toBe(isVisible);
  }
});
