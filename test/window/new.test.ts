import { readdir } from "node:fs/promises";
import { expect, test } from "vitest";
import { Journey } from "./support/journey.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench({ env: { SCORIA_RUSTC: "no-such-rustc" } });

test("New runs at once, writes nothing until Save, and what it saves can be moved", async () => {
  const { session, page } = bench;
  const journey = await Journey.begin(bench);
  expect(await journey.startFrom("WAT", "Map an array")).toMatch(/Finished[^]*not saved yet/);
  await journey.typeKernel((await bench.editorText()).replace("(f32.mul (f32.mul", "(f32.add (f32.mul"));
  await session.run();
  await session.showTab("Table");
  await bench.expectCells(-12);
  expect(await readdir(session.folder)).toEqual([]);

  await journey.save("triple");
  expect(await journey.actions()).toHaveLength(7);
  expect((await readdir(session.folder)).sort()).toEqual(["triple.scoria.json", "triple.wat"]);
  expect(await page.getByTestId("status").innerText()).not.toContain("not saved");
  const read = await journey.runMoved("triple");
  expect(new Float32Array(await read("output"))).toEqual(
    new Float32Array(await read("input")).map((x) => 3 * x),
  );
});

test("each new experiment has its own edits, which outlive a reload", async () => {
  const { page } = bench;
  const journey = await Journey.begin(bench);
  await journey.startFrom("WAT", "Filter an image");
  await bench.replaceInEditor("Blurs", "Smears");
  await journey.startFrom("WAT", "Filter an image");
  expect(await bench.editorText()).toContain("Blurs");
  await bench.chooseFromMenu("Open, save and recent files", /filter.*unsaved/);
  await eventually(() => bench.editorText()).toContain("Smears");
  await page.reload();
  await eventually(() => bench.editorText()).toContain("Smears");

  await journey.save("smear");
  expect((await readdir(bench.session.folder)).sort()).toEqual([
    "smear-input.png",
    "smear.scoria.json",
    "smear.wat",
  ]);
  expect(await bench.session.read("smear.wat")).toContain("Smears");
});

test("the key and the gallery lead to New, which tells of a missing compiler beforehand", async () => {
  const { page } = bench;
  const dialog = page.getByRole("dialog", { name: "New experiment" });
  await page.keyboard.press("Alt+Shift+N");
  await dialog.getByRole("radio", { name: "Rust" }).check();
  await dialog.getByText(/It will not run yet: Rust kernels need rustc[^]*rustup/).waitFor();
  await dialog.getByRole("radio", { name: "WAT" }).check();
  await dialog.getByText("It runs at once").waitFor();
  await page.keyboard.press("Escape");

  await page.keyboard.press("ControlOrMeta+E");
  await page.getByRole("button", { name: "Your own" }).click();
  await dialog.getByRole("radio", { name: "WAT", checked: true }).waitFor();
  await page.keyboard.press("Escape");
});

test("Play on a single step says why it cannot, and offers to repeat it", async () => {
  const { page, session } = bench;
  await bench.openScale();
  await page.keyboard.press("F8");
  await bench.notices.getByRole("button", { name: "Repeat it 100 times" }).click();
  await page.getByTestId("status").getByText("Playing").waitFor();
  await page.keyboard.press("F8");
  await session.idle();
});
