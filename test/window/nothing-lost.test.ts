import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SCALE, SCALE_EXPERIMENT } from "./support/kernels.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const threads = () => bench.page.getByRole("textbox", { name: "Threads" }).inputValue();

/** Waits until the engine's store holds every draft, and the page's holds none. */
const draftsStored = () => bench.page.waitForFunction(() => localStorage.length === 0);

test("unsaved work is back after a reload, and can be discarded", async () => {
  const folder = await bench.openScale();
  await bench.session.fill("Threads", "3");
  await bench.replaceInEditor("100", "700");
  await bench.page.reload();
  await bench.page.getByText("Your unsaved changes are back").waitFor();
  expect(await threads()).toBe("3");
  expect(await bench.editorText()).toBe(SCALE.replace("100", "700"));
  expect(await bench.session.read(`${folder}/scale.wat`)).toBe(SCALE);

  await bench.session.button("Discard them").click();
  expect([await threads(), await bench.editorText()]).toEqual(["64", SCALE]);
});

test("unsaved work is back after a crash, and a file changed meanwhile is a conflict", async () => {
  const { session } = bench;
  const folder = await bench.openScale();
  await bench.replaceInEditor("100", "800");
  await draftsStored();
  await session.server.stop("SIGKILL");
  await session.write({ [`${folder}/scale.wat`]: `;; theirs\n${SCALE}` });
  await session.restart();
  session.errors.length = 0;

  await bench.page.getByText("scale.wat has changed on disk").waitFor();
  await session.run();
  await bench.expectCells(800, 802);
});

test("another experiment can be opened without losing this one's edits", async () => {
  const folder = await bench.openScale();
  await bench.session.fill("Threads", "5");
  await bench.openScale();
  expect(await threads()).toBe("64");
  await bench.chooseFromMenu("Open, save and recent files", `${folder} · unsaved`);
  await eventually(threads).toBe("5");
  expect(await bench.page.locator("h1").getAttribute("title")).toContain(folder);
});

test("a file changed on disk is overwritten only when the user says so", async () => {
  const { session, page } = bench;
  const kernel = `${await bench.openScale()}/scale.wat`;
  const [mine, theirs] = [SCALE.replace("100", "1"), SCALE.replace("100", "2")];
  await bench.replaceInEditor("100", "1");
  await session.write({ [kernel]: theirs });
  await page.keyboard.press("ControlOrMeta+S");
  await session.button("Load the disk's version").click();
  expect([await bench.editorText(), await session.read(kernel)]).toEqual([theirs, theirs]);

  await bench.editor.press("ControlOrMeta+Z");
  await session.write({ [kernel]: SCALE });
  await session.button("Overwrite it with mine").click();
  await eventually(() => session.read(kernel)).toBe(mine);
});

test("a file deleted on disk stays in the editor, and Save brings it back", async () => {
  const kernel = `${await bench.openScale()}/scale.wat`;
  await bench.session.run();
  await rm(join(bench.session.folder, kernel));
  await eventually(() => bench.page.title()).toContain("•");
  await bench.save();
  expect(await bench.session.read(kernel)).toBe(SCALE);
});

test("a kernel gets its own proposal where an experiment of its name has gone, and that one is offered", async () => {
  const { session, page } = bench;
  const folder = await bench.openScale();
  await rm(join(session.folder, folder, "scale.scoria.json"));
  await eventually(() => page.title()).toContain("•");
  await session.write({ [`${folder}/scale.ts`]: "export function fresh(x: i32): i32 { return x; }" });
  await session.open(`${folder}/scale.ts`);
  await eventually(() => bench.editorText()).toContain("function fresh");
  await page.getByText("There is another unsaved version of scale.scoria.json").waitFor();
  await page.getByText("Switch to it").click();
  await eventually(() => bench.editorText()).toContain("(module");
});

test("a UTF-16 experiment and a CRLF kernel open clean, and keep their line ends", async () => {
  const { session } = bench;
  const crlf = SCALE.replaceAll("\n", "\r\n");
  await session.write({
    "dos/scale.wat": crlf,
    "dos/scale.scoria.json": Buffer.from(`\ufeff${SCALE_EXPERIMENT}`, "utf16le"),
  });
  await session.open("dos/scale.scoria.json");
  expect(await bench.page.title()).not.toContain("•");
  await bench.replaceInEditor("100", "9");
  await bench.save();
  expect(await session.read("dos/scale.wat")).toBe(crlf.replace("100", "9"));
});

test("a file from a newer version is refused, untouched", async () => {
  const { session, page } = bench;
  const newer = SCALE_EXPERIMENT.replace('"version": 1', '"version": 2');
  await session.write({ "newer.scoria.json": newer });
  const before = await page.title();
  await page.keyboard.press("ControlOrMeta+O");
  await session.choosePath("newer.scoria.json");
  await page.getByText("this file is version 2").waitFor();
  expect([await page.title(), await session.read("newer.scoria.json")]).toEqual([before, newer]);
  await session.button("Dismiss").last().click();
});

test("an example is opened from the gallery, and saved as a copy with its edits", async () => {
  const { session, page } = bench;
  await page.keyboard.press("ControlOrMeta+E");
  const cards = page.getByRole("dialog").getByRole("listitem").filter({ hasNotText: "Your own" });
  await eventually(() => cards.count()).toBeGreaterThanOrEqual(12);
  const widths = () =>
    cards.evaluateAll((all) => all.map((card) => card.querySelector("img")?.naturalWidth ?? 0));
  await eventually(widths).not.toContain(0);
  await cards.filter({ hasText: /saxpy/i }).first().click();
  await eventually(() => page.title()).toContain("saxpy");
  await session.idle();
  const original = await page.locator("h1").getAttribute("title");
  const text = await readFile(original, "utf8");

  await session.fill("Threads", "123");
  await page.keyboard.press("ControlOrMeta+S");
  await session.choosePath("mine.scoria.json");
  await eventually(() => page.title()).toBe("mine.scoria.json – Scoria");
  expect(await session.read("mine.scoria.json")).toContain("[123]");
  expect(await readFile(original, "utf8")).toBe(text);
  expect(await session.idle()).toContain("edited since");
  expect(await session.run()).toContain("Finished");
});

test("someone else's experiment is not compiled or run until asked; a dropped connection comes back", async () => {
  const { session, page } = bench;
  const sent = [];
  let socket;
  let isCut = false;
  await page.routeWebSocket(/rpc/, (route) => {
    if (isCut) return route.close();
    socket = route;
    const server = route.connectToServer();
    route.onMessage((message) => (sent.push(message), server.send(message)));
  });
  await page.reload();
  await session.button("Live").click();
  await session.idle();
  const folder = await bench.openScale();
  sent.length = 0;
  await session.fill("Threads", "2");
  await session.showTab("SPIR-V");
  await page.getByText("Not compiled yet").waitFor();
  await session.showTab("scale.wat");
  await draftsStored();
  expect(sent.join()).toContain('"writeStored"');
  expect(sent.join()).not.toMatch(/"(run|describe|listing|suggest|writeText)"/);
  expect(await readdir(join(session.folder, folder))).toEqual(["scale.scoria.json", "scale.wat"]);

  isCut = true;
  await socket.close();
  await page.getByRole("main").getByText("Reconnecting…").waitFor();
  await session.fill("Value of gain", "4");
  await session.write({ [`${folder}/scale.wat`]: SCALE.replace("100", "500") });
  isCut = false;
  await eventually(() => bench.editorText()).toContain("500");
  await session.run();
  await bench.expectCells(500, 504, 0);
  expect(await page.getByText("the connection to Scoria was lost").count()).toBe(0);
});

test("the devices are listed again if the connection drops while they are being found", async () => {
  const { page } = bench;
  let requests = 0;
  await page.routeWebSocket(/rpc/, (route) => {
    const server = route.connectToServer();
    route.onMessage((message) =>
      message.includes('"listDevices"') && ++requests === 1 ? route.close() : server.send(message),
    );
  });
  await page.reload();
  const device = page.getByRole("combobox", { name: "Device", exact: true });
  await eventually(() => device.textContent()).toMatch(/llvmpipe|SwiftShader/);
  expect(requests).toBeGreaterThan(1);
  expect(await page.getByText("the connection to Scoria was lost").count()).toBe(0);
});
