import { expect, it } from "vitest";
import { analyze, expectTextbookFigures, floats, reader } from "./analyze.ts";

it("gives the textbook's figures for transposes and reductions in CUDA", () =>
  expectTextbookFigures("textbook.cu", (name, value) => ({
    entry: value === undefined ? name : `${name}<${value}>`,
    ...(name === "reduce" && { shared: 1024 }),
  })));

it("counts a vector as one access, and a library's access on the line that calls it", async () => {
  const { steps } = await analyze({
    buffers: { in: floats(256), out: floats(128) },
    steps: [{ kernel: "textbook.cu", entry: "vectors", threads: [64], args: ["in", "out"] }],
  });
  const { access } = reader("textbook.cu")(steps[0]);
  expect([access("whole"), access("field"), access("atomic", "store")]).toEqual([1, 0.25, 0.5]);
});
