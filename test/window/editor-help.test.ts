import { expect, test } from "vitest";
import { expectAccessible } from "./support/axe.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

/** Opens a kernel, which is not compiled, and waits for its help. */
async function open(name, source) {
  await bench.openKernel(name, source, {}, { threads: [1] });
  await bench.editor.and(bench.page.locator("[aria-description]")).waitFor();
  await bench.editor.press("ControlOrMeta+End");
}

/** Types, and chooses from the list. */
async function complete(typed, option) {
  await bench.page.keyboard.type(typed);
  // A list that is out of date stays on show, disabled, until the next is ready.
  const list = bench.page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)");
  await list.getByRole("option", { name: option }).first().click();
}

const card = () => bench.page.locator(".cm-tooltip .help, .cm-tooltip.help").last();

test("C gets completion, signatures and hovers", async () => {
  const { page } = bench;
  await open("help.c", '#include "scoria.h"\nfloat a = ');
  await page.keyboard.type("spv_");
  await page.getByRole("listbox", { name: "Completions" }).waitFor();
  await expectAccessible(page, '[data-region="editor"]');
  await complete("atan", /^spv_atan2/);
  await page.keyboard.type("(1 + 2), ");
  await eventually(() => card().locator("b").innerText()).toBe("float x");
  await page.keyboard.type("spv_id()");
  expect(await bench.editorText()).toContain("float a = spv_atan2((1 + 2), spv_id())");
  await page.keyboard.press("Escape");
  await card().waitFor({ state: "detached" });

  await bench.editor.getByText("spv_id", { exact: true }).hover();
  await eventually(() => card().innerText()).toMatch(/uint32_t spv_id\(\)\s+This invocation's index/);
  await expectAccessible(page, '[data-region="editor"]');
});

test("AssemblyScript's completion goes through a namespace, and imports it", async () => {
  await open("help.ts", 'import { id } from "scoria";\nconst a = ');
  await complete("groupS", /^groupSize/);
  await complete("", /^y/);
  expect(await bench.editorText()).toBe('import { groupSize, id } from "scoria";\nconst a = groupSize.y()');
});

test("WAT's completion writes an import's type", async () => {
  await open("help.wat", "(module\n");
  // Which brackets close by themselves depends on the language, which loads apart from the help.
  await bench.editor.locator("span", { hasText: "module" }).waitFor();
  await complete('(import "spv" "threads', "threads.y");
  expect(await bench.editorText()).toContain('(import "spv" "threads.y" (func $threads.y (result i32)))');
});

test("includes and declarations open in tabs, where Scoria's headers cannot be changed", async () => {
  const { page, session } = bench;
  const tabs = () => page.getByRole("tablist", { name: "Code" }).getByRole("tab").allInnerTexts();
  await session.write({ "parts/outer.h": '#include "inner.h"\n', "parts/inner.h": "int inner;\n" });
  await open("tabs.c", '#include "parts/outer.h"\n#include "absent.h"\nvoid k(void) { spv_barrier(); }');
  await bench.editor.getByTitle("Open parts/outer.h").click();
  await bench.editor.getByTitle("Open inner.h").click();
  await eventually(() => bench.editorText()).toContain("int inner;");

  await session.showTab("tabs.c");
  await bench.editor.getByTitle("Open absent.h").click();
  await bench.notices.getByText(/absent\.h/).waitFor();
  await bench.editor.getByText("spv_barrier").click({ modifiers: ["ControlOrMeta"] });
  await eventually(() => bench.editor.locator(".cm-activeLine").allInnerTexts()).toEqual([
    expect.stringContaining("void spv_barrier(void);"),
  ]);
  await page.keyboard.type("oops");
  expect(await bench.editorText()).not.toContain("oops");
  expect((await tabs()).slice(5)).toEqual(["outer.h", "inner.h", "scoria.h"]);
  await session.button("Close scoria.h").click();
  expect((await tabs()).slice(5)).toEqual(["outer.h", "inner.h"]);
  expect(await bench.editorText()).toContain("void k(void)");
});

test("an editor that is replaced while it has the focus leaves the file alone", async () => {
  const { page } = bench;
  await open("focus.c", '#include "scoria.h"\n// ');
  for (const [letter, columns] of [
    ["a", 1],
    ["b", 0],
  ]) {
    await bench.editor.press(letter);
    await page.keyboard.press("ControlOrMeta+\\");
    await eventually(() => page.getByRole("separator", { name: "Resize WAT" }).count()).toBe(columns);
    await bench.editor.locator(".include").waitFor();
  }
  expect(await bench.editorText()).toContain("// ab");
});
