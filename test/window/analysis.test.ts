import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findRadv } from "../../src/native/null-device.ts";
import { expectAccessible } from "./support/axe.ts";
import { eventually, Workbench } from "./support/steps.ts";

const source = readFileSync(new URL("../main/analysis/kernels/textbook.c", import.meta.url), "utf8").replace(
  /^void reduce[^]*/m,
  "",
);
const buffers = { in: { type: "f32", length: 4096 }, out: { type: "f32", length: 4096 } };
const tiled = {
  entry: "tiled",
  defines: { PAD: 0 },
  threads: [64, 16],
  workgroup: [32, 8],
  args: ["in", "out", 64],
};
const bench = new Workbench();

test("Analyze marks a bank conflict, pictures it, and has no more advice once it is followed", async () => {
  const { session, page } = bench;
  await bench.openKernel("textbook.c", source, buffers, tiled);
  await session.showTab("Analysis");
  await session.button("Analyze").click();
  const advice = page.getByRole("list", { name: "Advice" });
  expect(await advice.innerText()).toMatch(/^textbook.c:16\s+The load has a 32-way/);
  expect(await page.getByRole("figure").innerText()).toContain("asks one for 32 words");
  const mark = page.locator(".lane-mark.slow");
  await eventually(() => mark.allInnerTexts()).toEqual(["32×"]);
  expect(await mark.getAttribute("title")).toContain("Pad each row to 33");
  await page
    .getByRole("row", { name: /store to out/ })
    .getByRole("button")
    .click();
  await eventually(() => page.getByRole("figure").innerText()).toContain(
    "4 sectors, and uses 128 of 128 bytes",
  );
  await expectAccessible(page, "html");

  await bench.replaceInEditor("32 + PAD", "33 + PAD");
  await eventually(() => page.locator(".lane-mark").count()).toBe(0);
  await session.button("Analyze").click();
  await page.getByText("Nothing here is likely to be worth changing.").waitFor();
  expect(await mark.count()).toBe(0);
  await bench.save();
});

test.skipIf(!findRadv())("the Assembly tab shows the chosen GPU's code and registers", async () => {
  const { session, page } = bench;
  await bench.openScale();
  await session.run();
  await session.showTab("Assembly");
  await session.button("Compile for navi21").click();
  const listing = page.getByRole("textbox", { name: "Assembly listing" });
  await listing.waitFor();
  expect(await listing.innerText()).toMatch(/\bs_\w+/);
  expect(await page.getByRole("group", { name: "Assembly" }).innerText()).toMatch(/VGPRs\s+\d+/);
  await expectAccessible(page, "html");
});
