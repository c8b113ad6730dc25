import { expect, test } from "vitest";
import { LARGE_KERNEL, largeExperiment } from "../support/large-kernel.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const banners = () => bench.page.getByRole("alert").allInnerTexts();

test("a large kernel shows its build's stages, and then the shader that ran", async () => {
  const { page, session } = bench;
  const { buffers, steps } = largeExperiment(0);
  await bench.openKernel("large.wat", LARGE_KERNEL, buffers, steps[0]);
  await session.showTab("SPIR-V");
  await session.button("Compile").click();
  await eventually(banners).toEqual([expect.stringContaining("A run profiles the kernel")]);

  await page.getByTestId("status").evaluate((bar) => {
    window.statuses = [];
    const changes = { subtree: true, childList: true, characterData: true };
    new MutationObserver(() => window.statuses.push(bar.innerText)).observe(bar, changes);
  });
  expect(await session.run()).toContain("Finished, as expected");
  const statuses = (await page.evaluate(() => window.statuses)).join("\n");
  expect(statuses).toMatch(/profiling large\.wat on the CPU \([\d.]+ KiB of WebAssembly\)/);
  expect(statuses).toContain("compiling large.wat again");
  expect(statuses).toMatch(/pipeline for large\.wat \([\d.]+ K?i?B of SPIR-V\)/);
  await eventually(banners).toEqual([]);
});

test("the form's strategy interprets a kernel, which the status bar, the listing and the profiler say", async () => {
  const { page, session } = bench;
  await bench.openScale();
  await page.locator("summary", { hasText: "Options" }).click();
  await session.choose("Strategy", "Interpret");
  expect(await session.run()).toContain("interpreted");
  await session.showTab("SPIR-V");
  await eventually(banners).toEqual([expect.stringContaining("This kernel is interpreted")]);
  await page.getByRole("banner").getByRole("button", { name: "Profile", exact: true }).click();
  await page.getByText(/^interpreted, [\d.]+ KiB$/).waitFor();
  await session.idle();

  await session.choose("Strategy", "Automatic");
  expect(await session.run()).not.toContain("interpreted");
  await eventually(banners).toEqual([]);
  await session.showTab("Experiment");
  expect(await bench.editorText()).not.toContain("strategy");
});
