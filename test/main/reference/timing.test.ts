import { expect, it } from "vitest";
import { Cpu } from "../../../src/main/reference/cpu.ts";
import { timeOnCpu } from "../../../src/main/reference/timing.ts";
import { at, bytesOf, IMPORTS, stepOf } from "./run-on-cpu.ts";

/** A time is given only if the unchecked loop's output is the checker's, so each time here also checks that. */
async function time(body, fields = "", imports = "") {
  const buffers = { x: Float32Array.from({ length: 30 }, (_, index) => index + 1), y: new Float32Array(30) };
  const text = `${IMPORTS} ${imports} (memory 1) (data (i32.const 16) "\\00\\00\\40\\40") ${fields}
    (func (export "main") (param $x i32) (param $each f32) (result f32) ${body})`;
  const args = ["x", { kind: "each", buffer: "x" }];
  const kernel = await stepOf(text, { threads: [5, 6], workgroup: [4, 4], buffers, args, results: ["y"] });
  return timeOnCpu(new Cpu(), {
    kernel,
    buffers: { x: bytesOf(buffers.x), y: bytesOf(buffers.y) },
    budgetMs: 20,
  });
}

const TIMED = { timeNs: expect.any(Number), invocations: expect.any(Number) };

it("times a kernel that uses buffers, data, scratch memory, bulk memory and maths", async () => {
  const maths = (name, count) =>
    `(import "spv" "${name}" (func $${name} (param ${"f32 ".repeat(count)}) (result f32)))`;
  const imports = Object.entries({ sqrt: 1, rsqrt: 1, sin: 1, min: 2, max: 2, fma: 3 }).map((each) =>
    maths(...each),
  );
  const body = `(memory.fill (i32.const 32) (i32.const 0) (i32.const 8))
    (memory.copy (i32.const 32) ${at("$x")} (i32.const 4))
    (f32.store ${at("$x")} (call $max (call $sin (local.get $each)) (f32.load offset=36 (i32.const 0))))
    (call $fma (call $sqrt (f32.load (i32.const 32))) (call $rsqrt (local.get $each))
      (call $min (f32.load (i32.const 16)) (local.get $each)))`;
  expect(await time(body, "", imports.join(" "))).toEqual(TIMED);
});

it.for([
  ["has barriers", "(call $barrier) (local.get $each)"],
  [
    "gives another result",
    "(f32.store (i32.const 0) (f32.add (f32.load (i32.const 0)) (local.get $each))) (f32.load (i32.const 0))",
  ],
  [
    "needs fresh memory",
    "(if (i32.load (i32.const 0)) (then unreachable)) (i32.store (i32.const 0) (i32.const 1)) (local.get $each)",
  ],
  ["grows its memory", "(drop (memory.grow (i32.const 1))) (local.get $each)"],
  ["traps", "(f32.load offset=4000 (local.get $x))"],
])("gives no time for a kernel that %s", async ([obstacle, body]) => {
  expect(await time(body)).toEqual({ obstacle: expect.stringContaining(obstacle) });
});
