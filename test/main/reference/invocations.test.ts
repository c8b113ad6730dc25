import { expect, test } from "vitest";
import { at, IMPORTS, runOnCpu } from "./run-on-cpu.ts";

const mapped = (text: string, count = 6) =>
  runOnCpu(text, { threads: [count], buffers: { out: new Int32Array(count) }, results: ["out"] });

test.each([
  ["globals", "(global $g (mut i32) (i32.const 7))", "(global.get $g) (global.set $g (i32.const 1))"],
  [
    "data",
    '(memory 17) (data (i32.const 1048576) "\\07")',
    "(i32.load (i32.const 1048576)) (i32.store (i32.const 1048576) (i32.const -1))",
  ],
  [
    "a store across two lines",
    "(memory 1)",
    "(i32.add (i32.load (i32.const 128)) (i32.const 7)) (i64.store (i32.const 125) (i64.const -1))",
  ],
  [
    "filled memory",
    "(memory 1)",
    "(i32.add (i32.load (i32.const 900)) (i32.const 7)) (memory.fill (i32.const 3) (i32.const 1) (i32.const 999))",
  ],
  [
    "grown memory",
    "(memory 7)",
    "(i32.add (memory.grow (i32.const 99)) (i32.load (i32.const 6000000))) (i32.store (i32.const 6000000) (i32.const 1))",
  ],
  ["tables", "(table 7 funcref)", "(table.grow 0 (ref.null func) (i32.const 2))"],
  [
    "segments",
    '(memory 1) (data "\\07")',
    "(memory.init 0 (i32.const 0) (i32.const 0) (i32.const 1)) (data.drop 0) (i32.load (i32.const 0))",
  ],
  [
    "the start function",
    "(global $g (mut i32) (i32.const 6)) (start $up) (func $up (global.set $g (i32.add (global.get $g) (i32.const 1))))",
    "(global.get $g)",
  ],
])("each invocation is a fresh instance: %s", async (_, definitions, body) => {
  const { values, traps } = await mapped(`${definitions} (func (export "main") (result i32) ${body})`);
  expect(traps).toEqual([]);
  expect(values.out).toEqual(Array(6).fill(7));
});

test("exactly the launch's threads run, and know where they are", async () => {
  const names = [
    "global_id.x",
    "global_id.y",
    "global_id.z",
    "local_id.x",
    "group_id.y",
    "group_count.x",
    "group_size.y",
    "threads.z",
  ];
  const imports = names.map((name) => `(import "spv" "${name}" (global i32))`).join("");
  const digits = names.map((_, index) => `(i32.add (i32.mul (i32.const 10)) (global.get ${index}))`).join("");
  const { values, invocations } = await runOnCpu(
    `${imports} (func (export "main") (result i32) (i32.const 0) ${digits})`,
    {
      ...{ threads: [5, 3, 2], workgroup: [4, 2], results: ["out"] },
      buffers: { out: new Int32Array(31) },
    },
  );
  const expected = Array.from({ length: 30 }, (_, id) => {
    const [x, y, z] = [id % 5, Math.floor(id / 5) % 3, Math.floor(id / 15)];
    return Number([x, y, z, x % 4, y >> 1, 2, 2, 2].join(""));
  });
  expect(values.out).toEqual([...expected, 0]);
  expect(invocations).toBe(30);
});

test("imports, pointers and mapping reach one buffer that is bound four times", async () => {
  const text = `
    (import "spv" "buffer:0:1:load" (func $load (param i32) (result i32)))
    (import "spv" "buffer:0:1:size" (func $size (result i32)))
    (memory 0)
    (func (export "main") (param $each i32) (param $pointer i32) (param $scalar i32) (result i32)
      (i32.store offset=4 (local.get $pointer) (i32.mul (local.get $each) (local.get $scalar)))
      (i32.add (call $load (i32.const 4)) (call $size)))`;
  const { values } = await runOnCpu(text, {
    ...{ threads: [1], bindings: { "0:1": "data" }, results: ["data"] },
    buffers: { data: Int32Array.of(5, 0) },
    args: [{ kind: "each", buffer: "data" }, "data", 3],
  });
  expect(values.data).toEqual([23, 15]);
});

test("mapped elements are widened and narrowed by their buffers' types", async () => {
  const text = `(func (export "main") (param i64 f32) (result i64 f32 f64)
    (i64.shr_u (local.get 0) (i64.const 8)) (f32.mul (local.get 1) (f32.const 2)) (f64.promote_f32 (local.get 1)))`;
  const { values } = await runOnCpu(text, {
    threads: [2],
    buffers: {
      bytes: Int8Array.of(-1, 1),
      halves: Uint16Array.of(0x3c00, 0xc100),
      shorts: new Uint16Array(2),
      floats: new Float32Array(2),
    },
    elements: { bytes: "i8", halves: "f16", shorts: "u16", floats: "f32" },
    args: ["bytes", "halves"].map((buffer) => ({ kind: "each", buffer })),
    results: ["shorts", "halves", "floats"],
  });
  expect(values).toMatchObject({ shorts: [0xffff, 0], halves: [0x4000, 0xc500], floats: [1, -2.5] });
});

test("a bf16 element is a float's value, or an integer's bits", async () => {
  const text = `(func (export "main") (param f32 i32) (result f32 i32)
    (f32.mul (local.get 0) (f32.const 2)) (local.get 1))`;
  const { values } = await runOnCpu(text, {
    threads: [2],
    buffers: { shorts: Uint16Array.of(0x3f80, 0xc020), bits: new Uint32Array(2) },
    elements: { shorts: "bf16", bits: "u32" },
    args: ["shorts", "shorts"].map((buffer) => ({ kind: "each", buffer })),
    results: ["shorts", "bits"],
  });
  expect(values).toMatchObject({ shorts: [0x4000, 0xc0a0], bits: [0x3f80, 0xc020] });
});

test.each([
  ["unreachable", "(unreachable)"],
  ["integer-divide-by-zero", "(i32.rem_u (i32.const 1) (i32.const 0))"],
  ["integer-overflow", "(i64.div_s (i64.const 0x8000000000000000) (i64.const -1))"],
  ["integer-overflow", "(i32.trunc_f32_u (f32.const -1))"],
  ["invalid-conversion", "(i64.trunc_f64_s (f64.const nan))"],
  ["memory-out-of-bounds", "(i32.load (i32.const 65533))"],
  ["memory-out-of-bounds", "(i32.load offset=8 (i32.const -4))"],
  ["memory-out-of-bounds", "(memory.fill (i32.const 65537) (i32.const 0) (i32.const 0)) (i32.const 0)"],
  ["unaligned-atomic", "(i32.atomic.load (i32.const 2))"],
  ["table-out-of-bounds", "(table.get 0 (i32.const -1))"],
  ["undefined-element", "(call_indirect (result i32) (i32.const 2))"],
  ["uninitialized-element", "(call_indirect (result i32) (i32.const 1))"],
  ["indirect-call-type-mismatch", "(call_indirect (result funcref) (i32.const 0))"],
  ["stack-exhausted", "(call $forever)"],
])("%s ends only the invocations that hit it: %s", async (kind, fault) => {
  const { values, traps } =
    await mapped(`${IMPORTS} (memory 1) (table 2 funcref) (elem (i32.const 0) $forever)
    (func $forever (result i32) (call $forever))
    (func (export "main") (result i32) (if (i32.and (call $id) (i32.const 1)) (then ${fault} (drop))) (i32.const 9))`);
  expect(traps).toMatchObject([{ kind, invocation: 1, count: 3 }]);
  expect(values.out).toEqual([9, 0, 9, 0, 9, 0]);
});

test.each([
  [at("$a"), 3, 12],
  [at("$a", "(i32.sub (call $id) (i32.const 1))"), 0, -4],
  [at("$a", "(i32.mul (call $id) (i32.const 1000000))"), 1, 4000000],
])("an access outside a buffer names it: %s", async (address, invocation, byte) => {
  const text = `${IMPORTS} (memory 1) (func $kernel (export "main") (param $a i32) (param $b i32) (i32.store ${address} (i32.const 1)))`;
  const { traps, values } = await runOnCpu(text, {
    threads: [4],
    buffers: { a: new Uint8Array(15), b: new Int32Array(2) },
    args: ["a", "b"],
  });
  const access = { buffer: "a", byte, write: true };
  expect(traps).toMatchObject([
    { kind: "buffer-out-of-bounds", invocation, access, position: { functionName: "kernel" } },
  ]);
  expect(values.b).toEqual([0, 0]);
});

test("fma rounds once, where going through a double would round twice", async () => {
  const text = `(import "spv" "fma" (func $fma (param f32 f32 f32) (result f32)))
    (func (export "main") (result f32) (call $fma (f32.const 0x1.001p0) (f32.const 0x1.001p0) (f32.const 0x1p-80)))`;
  const { values } = await runOnCpu(text, {
    threads: [1],
    buffers: { out: new Float32Array(1) },
    results: ["out"],
  });
  expect(values.out).toEqual([1 + 2 ** -11 + 2 ** -23]);
});

test("a budget ends the run early, and one that is long enough still visits every workgroup once", async () => {
  const text = `${IMPORTS} (func (export "main") (param i32) (result i32) (i32.add (local.get 0) (i32.const 1)))`;
  const run = (budgetMs: number) =>
    runOnCpu(text, {
      threads: [48],
      buffers: { out: new Int32Array(48) },
      args: [{ kind: "each", buffer: "out" }],
      results: ["out"],
      budgetMs,
    });
  expect((await run(-1)).invocations).toBe(4);
  expect((await run(1e9)).values.out).toEqual(Array(48).fill(1));
});

test("a Rust panic handler that only spins is a trap, as on the device", async () => {
  const { traps } = await mapped(`(func $rust_begin_unwind (loop $ever (br $ever)))
    (func (export "main") (result i32) (call $rust_begin_unwind) (i32.const 1))`);
  expect(traps.map(({ kind, count }) => [kind, count])).toEqual([["unreachable", 6]]);
});
