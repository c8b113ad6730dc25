import { expect, test } from "vitest";
import { expectAccessible } from "./support/axe.ts";
import { DOUBLE, scaleFiles } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench({ files: { ...scaleFiles("."), "double.wat": DOUBLE } });

async function tabTo(name) {
  const focused = () => document.activeElement.ariaLabel ?? document.activeElement.textContent.trim();
  for (let presses = 0; presses < 60; presses++) {
    await bench.page.keyboard.press("Tab");
    if ((await bench.page.evaluate(focused)).startsWith(name)) return;
  }
  throw new Error(`Tab does not reach ${name}`);
}

test("the main job takes the keyboard alone", async () => {
  const { keyboard } = bench.page;
  await keyboard.press("ControlOrMeta+O");
  await bench.page.getByRole("option", { name: "double.wat" }).waitFor();
  await keyboard.type("doub\n");
  await eventually(() => bench.page.title()).toContain("double");

  await tabTo("Threads");
  await keyboard.type("2");
  await tabTo("input");
  await keyboard.press("Enter");
  await tabTo("Initial data");
  await keyboard.type("One");
  await tabTo("Fill value");
  await keyboard.type("21");
  await keyboard.press("ControlOrMeta+Enter");
  await bench.expectCells(21, 21, 21);
  await keyboard.press("Alt+B");
  await bench.expectCells(42, 42, 0);

  await bench.page.getByRole("textbox", { name: "Threads" }).press("F6");
  expect(await bench.editor.evaluate((editor) => editor === document.activeElement)).toBe(true);
  await keyboard.press("F6");
  expect(await bench.page.evaluate(() => document.activeElement.textContent.trim())).toBe("Table");
});

test("no two commands share a key", async () => {
  await bench.page.keyboard.press("ControlOrMeta+K");
  const details = await bench.page
    .getByRole("dialog")
    .getByRole("option")
    .locator(".muted")
    .allTextContents();
  const keys = details.filter((text) => /^(Ctrl|Alt|Shift|F\d)/.test(text));
  expect(keys.length).toBeGreaterThan(40);
  expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
  await bench.page.keyboard.press("Escape");
});

test.each(["light", "dark"])("axe finds nothing serious in the %s theme", async (colorScheme) => {
  const { session, page } = bench;
  await page.emulateMedia({ colorScheme });
  await bench.openScale();
  await session.run("Verify");
  await bench.replaceInEditor("$gain))", "$grain))");
  await bench.editor.locator(".remark").waitFor();
  await expectAccessible(page, "html");

  const dock = page.getByRole("region", { name: "Panels" });
  const contents = {
    Timing: dock.getByRole("img", { name: "Time of each run" }),
    Memory: dock.getByRole("group", { name: "Block 0" }),
    Device: dock.getByRole("region", { name: "About the device" }),
    Problems: dock.getByRole("listitem").first(),
  };
  for (const [tab, content] of Object.entries(contents)) {
    await session.showTab(tab);
    // Panels load lazily, and an empty one would pass.
    await content.waitFor();
    await expectAccessible(page, '[data-region="dock"]');
  }
  for (const key of ["K", "E", "O", ",", "N"]) {
    await page.keyboard.press(key === "N" ? "Alt+Shift+N" : `ControlOrMeta+${key}`);
    await page
      .getByRole("dialog")
      .getByRole(key === "K" || key === "O" ? "option" : "button")
      .nth(1)
      .waitFor();
    await expectAccessible(page, "dialog");
    await page.keyboard.press("Escape");
  }
});
