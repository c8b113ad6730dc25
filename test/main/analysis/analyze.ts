import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { analyzeExperiment } from "../../../src/main/analysis/analyze.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";

export const KERNELS = join(import.meta.dirname, "kernels");

export const floats = (length) => ({ type: "f32", length });

/** Analyzes an experiment whose kernels are in kernels/, or else in `unsaved`. */
export async function analyze(experiment, options = {}, path = join(KERNELS, "test.scoria.json")) {
  const engine = new Engine({ validation: true });
  const open = openExperiment({ path, text: JSON.stringify({ version: 1, ...experiment }) });
  return engine.takeTurn((job) => analyzeExperiment(job, open, options)).finally(() => engine.dispose());
}

/** Finds a step's figures by the comment that ends their line. */
export function reader(kernel) {
  const lines = readFileSync(join(KERNELS, kernel), "utf8").split("\n");
  const lineOf = (name) => lines.findIndex((text) => text.endsWith(`// ${name}`)) + 1;
  return (step) => ({
    access(name, kind = "load", space = "buffer") {
      const found = step.accesses.filter(
        (each) => each.line === lineOf(name) && each.kind === kind && each.space === space,
      );
      expect(found, name).toHaveLength(1);
      return found[0].efficiency ?? found[0].conflict;
    },
    branch: (name) => step.branches.find(({ line }) => line === lineOf(name)),
    advice: step.advice.map(({ line, kind }) => `${kind}: ${lines[line - 1].split("// ")[1]}`),
  });
}

/** Checks the three transposes and the three reductions of a kernel. `variant` gives a step's entry and defines. */
export async function expectTextbookFigures(kernel, variant) {
  const transpose = { kernel, workgroup: [32, 8], args: ["in", "out", 64] };
  const reduction = { kernel, threads: [1024], workgroup: [256], args: ["in", "out"] };
  const { steps } = await analyze({
    buffers: { in: floats(4096), out: floats(4096) },
    steps: [
      { ...transpose, ...variant("naive"), threads: [64, 64] },
      ...[0, 1].map((pad) => ({ ...transpose, ...variant("tiled", pad), threads: [64, 16] })),
      ...[0, 1, 2].map((way) => ({ ...reduction, ...variant("reduce", way) })),
    ],
  });
  const [naive, tiled, padded, modulo, strided, sequential] = steps.map(reader(kernel));
  expect([naive.access("naive"), naive.access("naive", "store")]).toEqual([1, 0.125]);
  for (const each of [tiled, padded])
    expect([
      each.access("fill"),
      each.access("fill", "store", "workgroup"),
      each.access("drain", "store"),
    ]).toEqual([1, 1, 1]);
  expect([tiled, padded].map((each) => each.access("drain", "load", "workgroup"))).toEqual([32, 1]);
  expect([naive.advice, tiled.advice, padded.advice]).toEqual([
    ["coalescing: naive"],
    ["bank-conflict: drain"],
    [],
  ]);
  expect(steps[0].advice[0].message).toMatch(/stride of 256 bytes.*tile in workgroup memory/);
  expect(steps[1].advice[0].message).toMatch(/32-way.*Pad each row to 33/);

  // Eight warps make eight turns. With modulo, all disagree in five turns, and then four, two and one of them.
  expect(modulo.branch("modulo test").divergence).toBeCloseTo(47 / 64, 5);
  expect(strided.branch("strided test").divergence).toBeCloseTo(5 / 64, 5);
  expect(sequential.branch("sequential test").divergence).toBeCloseTo(5 / 64, 5);
  expect(modulo.access("modulo sum", "load", "workgroup")).toBe(1);
  expect(strided.access("strided sum", "store", "workgroup")).toBeCloseTo(
    (4 * 2 + 2 * 4 + 8 + 8 + 8 + 4 + 2 + 1) / 12,
    4,
  );
  expect(sequential.access("sequential sum", "load", "workgroup")).toBe(1);
  expect([modulo.advice, strided.advice, sequential.advice]).toEqual([
    ["divergence: modulo test"],
    ["bank-conflict: strided sum"],
    [],
  ]);
  expect(steps[4].advice[0].message).toContain("sequential addressing");
}
