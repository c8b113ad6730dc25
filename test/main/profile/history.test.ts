import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { toCsv } from "../../../src/charts/exports.ts";
import { describeChanges } from "../../../src/charts/wording.ts";
import { compareWithBaseline, readBaseline } from "../../../src/main/profile/baseline.ts";
import { addToHistory, clearHistory, readHistory } from "../../../src/main/profile/history/store.ts";
import { FIXTURES, useStateFolder } from "./support.ts";

const state = useStateFolder();
const TEXT = readFileSync(join(FIXTURES, "history-version-1.json"), "utf8");
const RECORD = JSON.parse(TEXT);

function scaled(factor, changes = {}) {
  const record = JSON.parse(TEXT, (key, value) => (key.endsWith("Ns") ? value * factor : value));
  return { ...record, date: "2026-02-03T00:00:00.000Z", steps: [{ ...record.steps[0], ...changes }] };
}

describe("the history", () => {
  // Where version 1 keeps this experiment's runs. Later releases must look there too.
  const folder = join(state, "history", "795b1a64398089ff");

  it("opens a version 1 file, and compares a later run with it", async () => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "2026-01-02T03-04-05.000Z-00000000.json"), TEXT);
    await addToHistory(
      scaled(2, { settings: { ...RECORD.steps[0].settings, floats: "exact" }, seriesNs: [1] }),
    );
    const { entries } = await readHistory(RECORD.experiment);
    expect(entries[1]).toEqual(RECORD);
    expect(entries[0].change).toMatchObject({ ratio: 2, verdict: "slower" });
    expect(entries[0].steps[0]).not.toHaveProperty("seriesNs");
    expect(describeChanges(entries[0], entries[1])).toBe("floats exact");
    const coarse = scaled(1, { settings: { ...RECORD.steps[0].settings, coarsen: 4 } });
    expect([describeChanges(coarse, RECORD), describeChanges(RECORD, coarse)]).toEqual([
      "coarsen 4",
      "coarsen 1",
    ]);
  });

  it("counts damaged and newer files, and never removes them", async () => {
    writeFileSync(join(folder, "cut.json"), TEXT.slice(0, 100));
    writeFileSync(join(folder, "newer.json"), JSON.stringify({ ...RECORD, version: 2 }));
    expect(await readHistory(RECORD.experiment)).toMatchObject({ entries: { length: 2 }, unreadable: 2 });
    await clearHistory(RECORD.experiment);
    expect(readdirSync(folder)).toEqual(["cut.json", "newer.json"]);
  });

  it("exports a name that looks like a formula as text", () => {
    const csv = toCsv({ history: { entries: [scaled(1, { label: '=HYPERLINK("x")' })], unreadable: 0 } });
    expect(csv).toContain(`,"'=HYPERLINK(""x"")",`);
  });
});

describe("a baseline", () => {
  async function compare(contents, run, tolerance?) {
    const file = join(state, "baseline.json");
    writeFileSync(
      file,
      typeof contents === "string" || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents),
    );
    return compareWithBaseline(await readBaseline(file), run, tolerance).map(
      ({ label, verdict }) => `${label} ${verdict}`,
    );
  }

  it.each([
    [1.05, undefined, "same"],
    [1.3, undefined, "slower"],
    [1.3, 0.5, "same"],
    [0.5, undefined, "faster"],
  ])("judges %f times its time with tolerance %s as %s", async (factor, tolerance, verdict) => {
    expect(await compare(TEXT, scaled(factor), tolerance)).toEqual([`saxpy ${verdict}`]);
  });

  it("is read as PowerShell saves it", async () => {
    expect(await compare(Buffer.from(`\uFEFF${TEXT}`, "utf16le"), RECORD)).toEqual(["saxpy same"]);
  });

  it("may be a median written or lowered by hand", async () => {
    expect(await compare({ steps: [{ medianNs: 500 }] }, RECORD)).toEqual(["saxpy slower"]);
    expect(await compare(scaled(1, { medianNs: 500 }), RECORD)).toEqual(["saxpy slower"]);
  });

  it("notices a new step in the total", async () => {
    const run = { ...scaled(2), steps: [{ ...RECORD.steps[0], label: "new" }, RECORD.steps[0]] };
    expect(await compare(TEXT, run)).toEqual(["saxpy same", "all steps slower"]);
  });

  it("gives no verdict where a buffer spilled on one side only", async () => {
    const spilled = { ...RECORD, spilled: ["y"] };
    await expect(compare(RECORD, spilled)).rejects.toThrow(`"y" was in the host's for this run alone`);
    await expect(compare(spilled, RECORD)).rejects.toThrow(`"y" was in the host's for the baseline alone`);
    expect(await compare(spilled, spilled)).toEqual(await compare(RECORD, RECORD));
    expect(await compare({ steps: [{ medianNs: 1 }] }, spilled)).toEqual(["saxpy slower"]);
  });

  it.each([
    ["", /baseline\.json: this baseline is not JSON/],
    [{ steps: [{}] }, /not a baseline: steps\.0\.medianNs/],
    [{ version: 2 }, /version 2/],
    [{ ...RECORD, device: { ...RECORD.device, name: "Other" } }, /is from Other, but this is Example GPU/],
    [{ steps: [{ medianNs: 1 }, { medianNs: 1 }] }, /none of this experiment's steps/],
  ])("is refused when it cannot be trusted: %#", async (contents, message) => {
    await expect(compare(contents, RECORD)).rejects.toThrow(message);
  });
});
