import { createHash } from "node:crypto";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SCALE } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const editorOf = (page) => page.getByRole("textbox", { name: /^Text of/ });
const textIn = async (page) => (await editorOf(page).locator(".cm-line").allTextContents()).join("\n");
const stored = (page) => page.waitForFunction(() => localStorage.length === 0);
const withConstant = (constant) => SCALE.replace("100", constant);

async function type(page, text) {
  await editorOf(page).focus();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(text);
  await stored(page);
}

/** Opens a second window as duplicating the tab would, with a copy of its session storage. */
async function duplicateTab() {
  const opened = bench.page.context().waitForEvent("page");
  await bench.page.evaluate(() => void open(location.href));
  const page = await opened;
  page.on("pageerror", (error) => bench.session.errors.push(error.message));
  await editorOf(page).waitFor();
  return page;
}

test("each window has its own draft, which another's save or discard leaves alone", async () => {
  const { page: a, session } = bench;
  const kernel = `${await bench.openScale()}/scale.wat`;
  const b = await duplicateTab();
  await type(b, withConstant("2"));
  await a.reload();
  await eventually(() => textIn(a)).toBe(SCALE);

  await type(a, withConstant("9"));
  await a.keyboard.press("Alt+Shift+R");
  await type(a, withConstant("1"));
  await bench.save();
  await stored(a);
  await b.reload();
  await b.getByText("scale.wat has changed on disk").waitFor();
  expect(await textIn(b)).toBe(withConstant("2"));

  await b.keyboard.press("ControlOrMeta+S");
  await b.getByRole("button", { name: "Load the disk's version" }).waitFor();
  expect(await session.read(kernel)).toBe(withConstant("1"));
  await b.getByRole("button", { name: "Overwrite it with mine" }).click();
  await eventually(() => textIn(a)).toBe(withConstant("2"));
  await stored(b);
  await b.close();
});

test("after a crash, the drafts of both windows are offered", async () => {
  const { session } = bench;
  const folder = await bench.openScale();
  const other = await duplicateTab();
  await type(other, withConstant("2"));
  await type(bench.page, withConstant("1"));
  await session.server.stop("SIGKILL");
  await session.restart(`${folder}/scale.scoria.json`);
  session.errors.length = 0;

  const { page } = bench;
  await eventually(() => textIn(page)).toBe(withConstant("1"));
  await session.button("Switch to it").click();
  await page.reload();
  await eventually(() => textIn(page)).toBe(withConstant("2"));
  await session.button("Switch to it").click();
  expect(await textIn(page)).toBe(withConstant("1"));

  await session.button("Discard it").click();
  await bench.save();
  await page.reload();
  await eventually(() => textIn(page)).toBe(withConstant("1"));
  expect([await page.title(), await session.button("Switch to it").count()]).toEqual([
    "scale.scoria.json – Scoria",
    0,
  ]);
});

test.each(["the engine's store", "the page's storage"])(
  "a draft that the first release left in %s opens, and is gone once it is discarded",
  async (place) => {
    const { session, page } = bench;
    const folder = await bench.openScale();
    const key = `draft-1:${session.folder}/${folder}/scale.wat`;
    const base = createHash("sha256").update(SCALE).digest("hex");
    const record = { time: 1_700_000_000_000, draft: { text: withConstant("7"), base } };
    if (place === "the page's storage") {
      await page.evaluate((entry) => localStorage.setItem(...entry), [key, JSON.stringify(record)]);
    } else {
      const name = createHash("sha256").update(key).digest("hex").slice(0, 32);
      await session.write({ [`../state/store/${name}.json`]: { version: 1, key, value: record } });
    }
    await page.reload();
    await eventually(() => textIn(page)).toBe(withConstant("7"));
    await stored(page);
    await page.reload();
    await eventually(() => textIn(page)).toBe(withConstant("7"));

    await page.keyboard.press("Alt+Shift+R");
    await eventually(() => bench.notices.innerText()).toBe("");
    await page.reload();
    await eventually(() => textIn(page)).toBe(SCALE);
  },
);

test("one window's settings do not undo another's list of unsaved files", async () => {
  const { page } = bench;
  await bench.openScale();
  const other = await duplicateTab();
  const folder = await bench.openScale();
  await type(page, withConstant("3"));
  await other.keyboard.press("Alt+Z");
  await type(other, withConstant("4"));
  await other.reload();
  await other.getByTitle("Open, save and recent files").click();
  await other.getByRole("menuitem", { name: `${folder} · unsaved` }).waitFor();
  await other.keyboard.press("Escape");
  await other.keyboard.press("Alt+Shift+R");
  await stored(other);
  await other.close();
});

test("Save as over a file with unsaved edits shows what was saved, and offers those edits", async () => {
  const { session, page } = bench;
  const threads = () => page.getByRole("textbox", { name: "Threads" }).inputValue();
  const target = await bench.openScale();
  await session.fill("Threads", "5");
  await bench.openScale();
  await session.fill("Threads", "6");
  await page.keyboard.press("ControlOrMeta+Shift+S");
  await session.choosePath(`${target}/scale.scoria.json`);
  await session.button("Replace").click();
  await session.button("Switch to it").waitFor();
  expect(await threads()).toBe("6");
  await session.button("Switch to it").click();
  await eventually(threads).toBe("5");
});

test("Save copies dropped and picked files beside the experiment, and replaces nothing", async () => {
  const { session, page } = bench;
  const folder = await bench.openScale();
  await session.write({ [`${folder}/data.csv`]: "precious" });
  await bench.drop({ "data.csv": "1\n2\n" });
  await session.button(/^data /).waitFor();
  const upload = async (name, text) => {
    await page
      .getByRole("dialog")
      .locator("input[type=file]")
      .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
    await page.getByRole("dialog").waitFor({ state: "detached" });
  };
  await page.locator("summary", { hasText: "Expectation" }).click();
  await session.choose("Expected contents", "A file");
  await upload("wanted.csv", "1\n2\n");
  await session.button("Add a step…").click();
  await upload("more.wat", withConstant("5"));
  await eventually(() => textIn(page)).toBe(withConstant("5"));
  await type(page, withConstant("6"));
  await session.run();

  await bench.save();
  const saved = await session.read(`${folder}/scale.scoria.json`);
  expect([...saved.matchAll(/"(?:file|kernel)": "(.*?)"/g)].map(([, name]) => name).sort()).toEqual([
    "data-2.csv",
    "more.wat",
    "scale.wat",
    "wanted.csv",
  ]);
  const names = ["data.csv", "data-2.csv", "wanted.csv", "more.wat"];
  expect(await Promise.all(names.map((name) => session.read(`${folder}/${name}`)))).toEqual([
    "precious",
    "1\n2\n",
    "1\n2\n",
    withConstant("6"),
  ]);
  expect(await session.idle()).not.toContain("edited since");
  await rm(join(session.folder, "../state/uploads"), { recursive: true });
  expect(await session.run()).toContain("Finished, as expected");
});
