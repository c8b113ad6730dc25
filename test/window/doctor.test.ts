import { afterAll, expect, it } from "vitest";
import { buildFaultyDriver, setFault } from "../main/engine/faults.ts";
import { MANIFESTS } from "../support/drivers.ts";
import { Folder } from "../support/folder.ts";
import { SCALE, SCALE_EXPERIMENT } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const folder = new Folder();
const env = buildFaultyDriver(folder, MANIFESTS.swiftshader);
const bench = new Workbench({ env, permissions: ["clipboard-read", "clipboard-write"] });
afterAll(() => folder.remove());

const COUNT_BITS = `(module (func (export "bits") (param i32) (result i32) (i32.popcnt (local.get 0))))`;
const SET_ONE = `#version 450
layout(binding = 0) buffer X { int x[]; };
void main() { x[0] = 1; }`;
const OFFER = "Check whether the device is at fault";

it("offers the doctor when the device is lost or differs from the CPU, and copies its report", async () => {
  const { session, page } = bench;
  const buffers = { x: { type: "i32", init: { values: [3, 7] } } };
  await bench.openKernel("bits.wat", COUNT_BITS, buffers, {
    threads: [2],
    args: [{ each: "x" }],
    result: "x",
  });
  setFault(folder, "lost");
  expect(await session.run()).toMatch(/device was lost/);
  await session.button(OFFER).waitFor();

  setFault(folder, "popcount");
  expect(await session.run("Verify")).toMatch(/differ/i);
  await session.button(OFFER).click();
  const dialog = page.getByRole("dialog", { name: "Check the devices" });
  await dialog.getByText(/^i32\.popcnt\(/).waitFor({ timeout: 100_000 });
  await dialog.getByRole("button", { name: "Stop" }).click();
  await dialog.getByText("Stopped before the end").waitFor();
  await session.button("Copy report").click();
  await dialog.getByText("Copied.").waitFor();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  expect(copied).toMatch(
    /^Scoria [^]*FAIL {2}numbers: 32-bit integers\n +i32\.popcnt[^]*\nStopped before the end: /,
  );
  expect(copied).not.toContain(folder.root);

  // The run's buffers and its verdict are still there.
  await page.keyboard.press("Escape");
  await bench.expectCells(-4, -8);
  expect(await session.idle()).toMatch(/differ/i);
  await session.showTab("Device");
  expect(await session.button("Check the devices").isEnabled()).toBe(true);
  setFault(folder);
});

it("marks a profile whose buffer has spilled into the host's memory", async () => {
  const { session } = bench;
  setFault(folder, "small");
  await bench.page.close();
  await session.restart("scale.scoria.json");
  const buffers = { x: { type: "i32", length: 2 ** 24 } };
  // A shader has no CPU run, so its profile does not go on to measure the device's peak rates.
  await bench.openKernel("large.comp", SET_ONE, buffers, { threads: [1], bindings: { "0:0": "x" } });
  await session.showTab("Profile");
  await session.choose("Time limit", "up to 1 s");
  await session.run("Profile");
  await bench.page.getByText("spilled", { exact: true }).waitFor();
});

it("opens, drops and saves NAME.scoria, the name that Windows and macOS associate", async () => {
  const { session, page } = bench;
  await bench.drop({ "short.scoria": SCALE_EXPERIMENT, "scale.wat": SCALE });
  await eventually(() => page.title()).toContain("short.scoria –");
  await page.keyboard.press("ControlOrMeta+Shift+S");
  await eventually(() => page.getByRole("dialog").getByRole("combobox").inputValue()).toBe("short.scoria");
  await session.choosePath("short.scoria");
  await bench.notices.getByText("Saved short.scoria.").waitFor();

  // A kernel opens with its namesake.
  await session.write({ "pair/scale.scoria": SCALE_EXPERIMENT, "pair/scale.wat": SCALE });
  await session.open("pair/scale.wat");
  expect(await page.title()).toContain("scale.scoria –");
});
