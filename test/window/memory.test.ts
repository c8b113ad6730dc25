import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MEMORY_FILES, memoryExperiment } from "./support/memory-fixture.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench({ files: MEMORY_FILES, open: "twice.scoria.json" });

const dock = () => bench.page.locator('[data-region="dock"]');
const text = async (role: "region" | "group", name: string) =>
  (await dock().getByRole(role, { name, exact: true }).innerText()).replace(/\s+/g, " ");
const map = (block: number, name: string) =>
  dock()
    .getByRole("group", { name: `Block ${block}` })
    .getByRole("group", { name })
    .locator("[aria-label]")
    .evaluateAll((parts) => parts.map((part) => part.ariaLabel));
const rows = async () =>
  (await dock().locator("tbody tr").allInnerTexts()).map((row) => row.replace(/\s+/g, " ").trim());

test("the Memory panel maps each block, and explains an allocation", async () => {
  await bench.session.run();
  await bench.session.showTab("Memory");
  await eventually(() => map(0, "Map")).toEqual([
    "first, 4 MiB",
    "input, 2 MiB",
    "second, 3 MiB",
    "output, 2 MiB",
  ]);
  expect(await text("group", "Block 1")).toContain("4 KiB, type 0 linear pool tables");
  expect(await text("group", "Block 2")).toContain("dedicated");
  expect(await text("group", "Heap 0")).toContain("In buffers 12.0 MiB In blocks 33.0 MiB Budget 1.60 GiB");

  await bench.session.button("second, 3 MiB").hover();
  expect(await text("region", "Allocation")).toMatch(
    /^second Size 3 MiB .*Offset 6,291,456 B .* is the only type that can hold it\.$/,
  );
  await bench.session.button("output, 2 MiB").click();
  await bench.expectCells(200, 202, 204);

  const share = async () => {
    const boxes = await Promise.all(
      [bench.session.button("first, 4 MiB"), dock().getByRole("group", { name: "Map" }).first()].map((each) =>
        each.boundingBox(),
      ),
    );
    return boxes[0]!.width / boxes[1]!.width;
  };
  await dock().getByLabel("To scale").check();
  expect(await share()).toBeCloseTo(4 / 32, 1);
  await dock().getByLabel("To scale").uncheck();
  expect(await share()).toBeGreaterThan(0.25);
});

test("Defragment shows before and after, and the contents survive", async () => {
  const listed = () => bench.page.getByText("u32 · 786,432").count();
  expect(await listed()).toBe(1);
  await bench.session.write({ "twice.scoria.json": memoryExperiment(["first", "second"]) });
  await eventually(listed).toBe(0);
  await bench.session.run();
  await bench.session.showTab("Memory");
  await eventually(() => text("group", "Fragmentation")).toContain("25.0% 7 MiB in 2 holes");

  await dock().getByText("Fast").click();
  await bench.session.button("Defragment").click();
  await eventually(() => dock().getByRole("status").innerText()).toBe(
    "Nothing could be moved to a better place.",
  );
  await dock().getByText("Full").click();
  await bench.session.idle();
  await bench.page.keyboard.press("Alt+M");
  await eventually(() => dock().getByRole("status").innerText()).toBe("Moved 2 allocations, copying 4 MiB.");
  expect(await map(0, "Before")).toEqual([
    "A hole of 4 MiB",
    "input, 2 MiB",
    "A hole of 3 MiB",
    "output, 2 MiB",
  ]);
  expect(await map(0, "After")).toEqual(["output, 2 MiB", "input, 2 MiB"]);
  expect(await text("group", "Fragmentation")).toContain("0.0% no holes, was 25.0%");
  await bench.session.button("input, 2 MiB").last().click();
  await bench.expectCells(100, 101, 102);
});

test("the dump names the buffers where they now are", async () => {
  const download = bench.page.waitForEvent("download");
  await bench.page.keyboard.press("Alt+Shift+M");
  const dump = JSON.parse(readFileSync(await (await download).path(), "utf8"));
  expect(dump.DefaultPools["Type 0"].Blocks[0].Suballocations).toMatchObject([
    { Name: "output", Offset: 0 },
    { Name: "input" },
    { Type: "FREE" },
  ]);
});

test("every figure of Memory and Device has a sentence, which a maximised panel writes out", async () => {
  const unexplained = (selector) =>
    dock()
      .locator(selector)
      .evaluateAll((all) =>
        all.length === 0 ? ["none"] : all.flatMap((each) => (each.title ? [] : each.textContent)),
      );
  await eventually(() => unexplained("dt")).toEqual([]);
  await bench.session.showTab("Device");
  const topic = (name) => dock().getByRole("radiogroup", { name: "Topic" }).getByText(name).click();
  for (const name of ["Queues", "Memory", "Limits"]) {
    await topic(name);
    await dock().getByRole("rowgroup", { name }).waitFor();
    expect(await unexplained("dt, th[scope=row] > span")).toEqual([]);
  }
  await bench.session.button("Maximise the panel").click();
  await dock().getByText("The most storage buffers that one shader can use.").waitFor();
  await bench.session.button("Restore the panel").click();
  await topic("All");
});

test("the Device panel searches, and says what the kernel needs", async () => {
  await bench.session.showTab("Device");
  await eventually(() => text("region", "About the device")).toMatch(/Vulkan 1\.\d/);
  const search = dock().getByRole("textbox", { name: "Search the device" });
  await search.fill("perstage storagebuffers");
  await eventually(rows).toEqual(
    ["WHAT STEP 1 NEEDS", "LIMITS"].flatMap((title) => [
      title,
      expect.stringMatching(/^maxPerStageDescriptorStorageBuffers [\d,]+ storage buffer bindings: 2$/),
    ]),
  );
  await search.fill("robustbuffer");
  await eventually(rows).toEqual(["FEATURES", "robustBufferAccess yes"]);
  await dock().getByRole("radiogroup").getByText("Queues").click();
  await dock().getByText("Nothing matches").waitFor();
  await search.fill("");
  await eventually(async () => (await rows())[1]).toMatch(/^Queue family 0 .*compute.* timestamps$/);
  await dock().getByRole("radiogroup", { name: "Topic" }).getByText("Memory").click();
  await eventually(rows).toContain(
    "Memory type 0 heap 0, device-local, host-visible, host-coherent, host-cached",
  );
});
