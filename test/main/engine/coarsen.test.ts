import { afterAll, describe, expect, it } from "vitest";
import { parseExperiment } from "../../../src/experiment/parse.ts";
import { refusalOf, ShaderBench } from "./shader-bench.ts";

const bench = new ShaderBench();
afterAll(() => bench.dispose());

const storing = (name: string, value: string, imports: string = "") => ({
  kernel: bench.folder.write(
    name,
    `(module (import "spv" "id" (global $id i32)) ${imports} (memory 1)
      (func (export "main") (param $x i32) (param $n i32)
        (i32.store (i32.add (local.get $x) (i32.shl (global.get $id) (i32.const 2))) ${value})))`,
  ),
  args: ["x", { length: "x", constant: true }],
  bindings: undefined,
});
const COUNTING = storing("count.wat", "(i32.add (global.get $id) (local.get $n))");
const buffers = { x: { type: "u32", length: 1001 } };

describe.each(["llvmpipe", "swiftshader"])("a coarsened step on %s", (device) => {
  it("gives the same results and traps, where its threads do not fill a group", async () => {
    const run = (coarsen: number) =>
      bench.run({ ...COUNTING, threads: [1003], coarsen }, { buffers, device });
    const plain = await run(1);
    expect([plain.x[1000], plain.errors.length]).toEqual([2001, 1]);
    for (const coarsen of [3, 16]) {
      const { x, errors, warnings, steps } = await run(coarsen);
      expect({ x, errors, warnings }).toEqual({ x: plain.x, errors: plain.errors, warnings: [] });
      expect(steps[0]).toMatchObject({ threads: [1003, 1, 1], workgroup: [64, 1, 1] });
      expect(steps[0].shaderBytes).toBeGreaterThan(plain.steps[0].shaderBytes);
    }
  });

  it("checks a number again when it changes between runs", async () => {
    const { kernel } = storing(
      "shifted.wat",
      "(i32.load (i32.add (local.get $x) (i32.shl (local.get $n) (i32.const 2))))",
    );
    const errorCounts = [];
    for (const n of [1000, 1001, 1000, -1]) {
      const step = { ...COUNTING, kernel, args: ["x", n], threads: [100], coarsen: 4 };
      errorCounts.push((await bench.run(step, { buffers, device })).errors.length);
    }
    expect(errorCounts).toEqual([0, 1, 0, 1]);
  });

  it("agrees with the CPU, with threads that each stand for several elements", async () => {
    const step = { ...COUNTING, threads: { of: "x", per: 4 }, coarsen: 4 };
    const { ok, x } = await bench.run(step, { buffers, device, verify: true });
    expect([ok, x[250], x[251]]).toEqual([true, 1251, 0]);
  });
});

it("runs a kernel that cannot be coarsened as it is, and warns at the line that prevents it", async () => {
  const sum = '(import "spv" "subgroup.reduce.min" (func $least (param i32) (result i32)))';
  const step = { ...storing("least.wat", "(call $least (global.get $id))", sum), threads: [4], coarsen: 2 };
  const { ok, diagnostics } = await bench.run(step);
  expect(ok).toBe(true);
  expect(diagnostics).toMatchObject([
    { severity: "warning", line: 3, message: expect.stringMatching(/cannot be coarsened.*subgroups/) },
  ]);
});

it("refuses to coarsen a shader, or by a factor out of range", async () => {
  const kernel = bench.glsl("void main() { x[0] = 1; }");
  expect(await refusalOf(bench.run({ kernel, coarsen: 2 }))).toMatch(
    /:\d+:\d+: a shader cannot be coarsened/,
  );
  for (const coarsen of [0, 1.5, 17, "4"]) {
    const { problems } = parseExperiment(bench.document([{ ...COUNTING, coarsen }]).text);
    expect(problems).toMatchObject([{ message: expect.stringContaining("steps[0].coarsen") }]);
  }
});
