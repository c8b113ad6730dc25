import { beforeAll, describe, expect, it } from "vitest";
import { analyze, expectTextbookFigures, floats, reader } from "./analyze.ts";

it("gives the textbook's figures for transposes and reductions in C", () =>
  expectTextbookFigures("textbook.c", (entry, value = 0) => ({
    entry,
    defines: { PAD: value, WAY: value },
  })));

describe("patterns that are easy to miscount", () => {
  const kernel = "patterns.c";
  const step = (entry, args = ["in", "out"], more = {}) => ({ kernel, entry, threads: [64], args, ...more });
  let steps, widths, banks, flow, gather, lengthy, partial;
  beforeAll(async () => {
    ({ steps } = await analyze({
      buffers: { in: floats(8192), out: floats(8192), order: { type: "u32", length: 64 } },
      steps: [
        step("widths"),
        step("banks"),
        step("flow"),
        step("number", ["order"]),
        step("gather", ["order", "in", "out"]),
        step("lengthy", ["in", "out", 20_000]),
        step("gather", ["order", "in", "out"], { threads: [60], workgroup: [20] }),
        step("arms"),
        step("macro"),
        // The last step never runs on the device.
        step("lengthy", ["in", "out", 4_000_000_000]),
      ],
    }));
    [widths, banks, flow, , gather, lengthy, partial] = steps.map(reader(kernel));
  });

  it("counts accesses of every width", () => {
    const names = ["bytes", "every other half", "longs", "struct", "field", "shifted", "broadcast", "two"];
    expect(names.map((name) => widths.access(name))).toEqual([1, 0.5, 1, 1, 0.25, 0.8, 1, (1 + 0.125) / 2]);
    expect(widths.access("wide struct")).toBe(0.5);
    // The halves waste two sectors, which is too little to mention.
    expect(widths.advice).toEqual(["coalescing: wide struct", "coalescing: two", "coalescing: field"]);
  });

  it("does not take a macro's accesses for one copy", () => {
    expect(reader(kernel)(steps[8]).access("macro")).toBe(0.25);
  });

  it("counts different words in a bank, and advises only on what can be mended", () => {
    const names = ["one bank", "shared longs", "shared bytes", "atomic"];
    expect(names.map((name) => banks.access(name, "store", "workgroup"))).toEqual([32, 2, 1, 2]);
    expect(banks.access("shared broadcast", "load", "workgroup")).toBe(1);
    expect(banks.advice[0]).toBe("bank-conflict: one bank");
    expect(banks.advice).not.toContain("bank-conflict: shared longs");
  });

  it("keeps lanes together by turn and by call", () => {
    expect(["skipped turns", "rejoined", "called"].map((name) => flow.access(name))).toEqual([0.5, 1, 0.5]);
    const names = ["fixed loop", "skip", "ragged loop", "both", "by warp"];
    expect(names.map((name) => flow.branch(name).divergence)).toEqual([0, 1, 0.75, 1, 0]);
  });

  it("blames a branch that parts a warp, and not one that parts warps", () => {
    const arms = reader(kernel)(steps[7]);
    expect([arms.branch("odd lanes").divergence, arms.branch("odd warps").divergence]).toEqual([1, 0]);
    expect(arms.advice).toEqual(["divergence: odd lanes"]);
  });

  it("does not blame a branch that the optimiser removes", () => {
    expect([flow.branch("both").isFlattened, flow.branch("choice")]).toEqual([true, undefined]);
    expect(flow.advice).not.toContain("divergence: both");
  });

  it("gives a step the earlier steps' outputs, and counts only the lanes that a warp has", () => {
    expect([gather.access("gathered"), gather.advice]).toEqual([(1 + 0.125) / 2, ["coalescing: gathered"]]);
    expect(partial.access("gathered", "store")).toBeCloseTo(80 / 96, 5);
    expect(steps[6].advice.map(({ kind }) => kind)).toContain("workgroup");
  });

  it("bounds a long loop, and says so", () => {
    expect([lengthy.access("long loop"), lengthy.access("after it", "store")]).toEqual([1, 0.5]);
    expect(steps[5].notes).toContain("Only the first turns of long loops were followed.");
    expect(reader(kernel)(steps[9]).access("long loop")).toBe(1);
    expect(steps[9].notes[0]).toContain("were stopped");
  });
});
