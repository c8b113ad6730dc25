import { afterAll, expect, test } from "vitest";
import type { ElementType } from "../../../src/experiment/data/element-type.ts";
import { checkStep } from "../../../src/main/reference/check.ts";
import { CpuClient } from "../../../src/main/reference/client.ts";
import { Cpu } from "../../../src/main/reference/cpu.ts";
import { Verifier } from "../../../src/main/reference/verifier.ts";
import { formatDiagnostic } from "../../../src/protocol/diagnostic.ts";
import { bytesOf, IMPORTS, type Setup, stepOf } from "./run-on-cpu.ts";

const SIN = '(import "spv" "sin" (func $sin (param f32) (result f32)))';
const mapping = (count: number): Setup => ({
  threads: [count],
  buffers: { out: new Float32Array(count) },
  results: ["out"],
});
const around = (after: ArrayBufferView, type: ElementType = "f32") => ({
  out: { type, before: new Uint8Array(after.byteLength), after: bytesOf(after) },
});

test("a wrong result and a missing trap are reported, and a right one is not", async () => {
  const text = `${IMPORTS} (func (export "main") (result f32) (f32.convert_i32_u (i32.div_u (i32.const 12) (call $id))))`;
  const execution = {
    step: 1,
    kernel: await stepOf(text, mapping(5)),
    locate: () => ({ file: "k.c", line: 3 }),
  };
  const verifier = new Verifier();
  const traps = [{ kind: "integer-divide-by-zero", invocation: 0, count: 1 } as const];
  await verifier.check({
    ...execution,
    iteration: 0,
    traps,
    buffers: around(Float32Array.of(0, 12, 6, 4, 3)),
  });
  expect(verifier.report()).toMatchObject({ ok: true, identical: true });

  const cpu = await verifier.check({
    ...execution,
    iteration: 1,
    traps: [],
    buffers: around(Float32Array.of(0, 12, 6.5, 4, 2)),
  });
  await verifier.dispose();
  expect(cpu.out).toEqual(bytesOf(Float32Array.of(0, 12, 6, 4, 3)));
  expect(verifier.report()).toMatchObject({
    ok: false,
    executions: 2,
    buffers: [{ differing: 2, step: 1, iteration: 1 }],
  });
  expect(verifier.diagnostics.map(formatDiagnostic).join("\n")).toMatchInlineSnapshot(`
    "k.c:3: the device and the CPU do not trap alike (integer-divide-by-zero)
      on the device: no invocation
      on the CPU: invocation 0
    "out" differs from the CPU in 2 of 5 elements, after run 2 of step 2
      worst: out[4] is 2, and the CPU has 3 (off by 1, 4194304 ULP)
      first at: 2, 4
      tolerance: 1.18e-38 absolute
      help: the race check shows whether invocations fight over memory"
  `);
});

test.each([
  ["exact", "(f32.div (f32.const 1) (f32.const 1))", 2 ** -23, false],
  ["device", "(f32.mul (f32.const 1) (f32.const 1))", 2 ** -23, false],
  ["device", "(f32.div (f32.const 1) (f32.const 1))", 2 ** -22, true],
  ["device", "(f32.div (f32.const 1) (f32.const 1))", 2 ** -12, false],
  ["fast", "(f32.mul (f32.const 1) (f32.const 1))", 2 ** -22, true],
  ["exact", "(call $sin (f32.const 1.5707964))", 2 ** -12, true],
  ["device", "(call $sin (f32.const 1.5707964))", 2 ** -8, false],
] as const)("by default with floats %s, %s off by %d passes: %s", async (floats, body, error, ok) => {
  const kernel = await stepOf(`${SIN} (func (export "main") (result f32) ${body})`, {
    ...mapping(1),
    floats,
  });
  const { comparisons } = checkStep(new Cpu(), {
    kernel,
    buffers: around(Float32Array.of(1 + error)),
    races: false,
  });
  expect(comparisons[0][1].ok).toBe(ok);
});

test("an experiment's tolerance does not loosen integers, and a write that the device skipped is seen", async () => {
  const kernel = await stepOf('(func (export "main") (result i32) (i32.const 1))', mapping(1));
  const buffers = { out: { type: "i32", before: new Uint8Array(4) } } as const;
  const { comparisons } = checkStep(new Cpu(), { kernel, buffers, tolerance: { absolute: 5 }, races: false });
  expect(comparisons).toMatchObject([["out", { ok: false }]]);
});

const client = new CpuClient();
afterAll(() => client.dispose());

test("a run reports progress, can be ended inside an endless loop, and the next one works", async () => {
  const text = (spins: string) =>
    `${IMPORTS} (func (export "main") (result f32) (loop (br_if 0 ${spins})) (f32.const 1))`;
  const request = async (spins: string, threads: number) => ({
    kernel: await stepOf(text(spins), { threads: [threads], workgroup: [64], buffers: {} }),
    buffers: {},
    mode: "plain" as const,
  });
  const long = new AbortController();
  const onProgress = (fraction: number) => long.abort(fraction);
  await expect(
    client.run(await request("(i32.const 0)", 2 ** 31), { signal: long.signal, onProgress }),
  ).rejects.toBeGreaterThan(0);

  expect((await client.run(await request("(i32.const 0)", 3))).invocations).toBe(3);
  const endless = client.run(await request("(i32.const 1)", 1), { signal: AbortSignal.timeout(200) });
  await expect(endless).rejects.toMatchObject({ name: "TimeoutError" });
});

test("the help for a NaN that only the device made names its maths functions", async () => {
  const kernel = await stepOf(
    `${SIN} (func (export "main") (result f32) (call $sin (f32.const 1e10)))`,
    mapping(1),
  );
  const verifier = new Verifier();
  const buffers = around(Float32Array.of(NaN));
  await verifier.check({ step: 0, iteration: 0, kernel, traps: [], buffers, locate: () => ({}) });
  await verifier.dispose();
  expect(verifier.diagnostics[0].help).toMatch(/^only the device made this NaN: its own maths functions/);
  expect(verifier.diagnostics[0].help).not.toMatch(/tolerance|race/);
});
