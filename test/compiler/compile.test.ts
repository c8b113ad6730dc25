import { describe, expect, it } from "vitest";
import { describeKernel } from "../../src/compiler/describe/describe.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import { ID, build, buildStep, range } from "./build.ts";

const DOUBLE = `${ID}
  (import "spv" "buffer:1:3:load" (func $load (param i32) (result f32)))
  (import "spv" "buffer:0:0:store" (func $store (param i32 f32)))
  (func $main (local $at i32)
    (call $store (local.tee $at (i32.mul (global.get $id) (i32.const 4))) (f32.mul (call $load (local.get $at)) (f32.const 2))))
  (start $main)`;

const SCALE = `${ID} (memory 1)
  (func (export "scale") (param $n i32) (param $by f32) (param $from i32) (param $to i32) (local $at i32)
    (if (i32.lt_u (global.get $id) (local.get $n)) (then
      (f32.store (i32.add (local.get $to) (i32.shl (global.get $id) (i32.const 2)))
        (f32.mul (local.get $by) (f32.convert_i32_u (i32.load8_u (i32.add (local.get $from) (i32.add (local.get $n) (global.get $id))))))))))`;

describe("a shader for any host", () => {
  it("has only the kernel's own descriptors, and is the same each time", async () => {
    const { layout, spirv } = await build(DOUBLE);
    expect(layout).toMatchObject({ workgroup: [64, 1, 1], pushConstants: [], features: [] });
    expect(layout.bindings).toEqual([
      { set: 0, binding: 0, kind: "buffer", name: "0:0", reads: false, writes: true },
      { set: 1, binding: 3, kind: "buffer", name: "1:3", reads: true, writes: false },
    ]);
    expect((await build(DOUBLE)).spirv).toEqual(spirv);
  });

  it("binds pointer parameters, and pushes the others", async () => {
    const { layout } = await build(SCALE);
    expect(layout.bindings.map(({ binding, name }) => [binding, name])).toEqual([
      [0, "from"],
      [1, "to"],
    ]);
    expect(layout.pushConstants.map(({ parameter, offset }) => [parameter, offset])).toEqual([
      [0, 0],
      [1, 4],
    ]);
  });

  it("needs scratch memory for a store to any address, but not for one into a stack array", async () => {
    const storingAt = (address: string) =>
      build(`${ID} (memory 2) (global $sp (mut i32) (i32.const 66560))
      (func (export "main") (result i32) (i32.store (i32.add ${address} (global.get $id)) (global.get $id)) (i32.load (i32.const 66500)))`);
    expect((await storingAt("(i32.const 16)")).bindingKinds).toContain("scratch");
    expect(await storingAt("(i32.sub (global.get $sp) (i32.const 64))")).toMatchObject({
      bindingKinds: ["buffer"],
      notes: [{ kind: "assumption" }],
    });
  });

  it("maps its words back to the instructions that they came from", async () => {
    const { spirv, sourceMap, bytes } = await build(DOUBLE);
    const [F32_MUL, OP_FMUL] = [0x94, 133];
    const entry = range(sourceMap.length / 3).find((index) => bytes[sourceMap[3 * index + 2]] === F32_MUL)!;
    expect(spirv[sourceMap[3 * entry]] & 0xffff).toBe(OP_FMUL);
  });
});

describe("describing a kernel", () => {
  it("finds imported buffers and pointers, with their elements", async () => {
    const described = async (fields: string) =>
      describeKernel((await assembleWat(`(module ${fields})`)).bytes);
    expect((await described(DOUBLE)).buffers).toEqual([
      { slot: "0:0", reads: false, writes: true, element: "f32" },
      { slot: "1:3", reads: true, writes: false, element: "f32" },
    ]);
    expect((await described(SCALE)).entry!.params.map(({ pointer }) => pointer?.element)).toEqual([
      undefined,
      undefined,
      "u8",
      "f32",
    ]);
    expect(await described(`(func (export "a")) (func (export "b"))`)).toMatchObject({ entries: ["a", "b"] });
  });
});

describe("refusals", () => {
  const doubling = range(40, (level) => level)
    .map((level) => `(func $f${level} (call $f${level + 1}) (call $f${level + 1}))`)
    .join("");
  const loops = `${"(loop ".repeat(49)}${"(br_if 0 (local.tee 0 (i32.add (local.get 0) (global.get $id)))))".repeat(49)}`;
  const step = { threads: 100, buffers: { data: new Int32Array(4) }, elements: { data: "i32" } } as const;

  it.each([
    [
      `(import "spv" "log10" (func $log)) (func (export "main") (call $log))`,
      [],
      /"spv" "log10" is not one that Scoria provides/,
    ],
    [
      `(import "spv" "sin" (func (param f64) (result f64))) (func (export "main") (drop (call 0 (f64.const 1))))`,
      [],
      /has the type \(f64\) -> f64/,
    ],
    [`(func (export "a")) (func (export "b"))`, [], /several functions could be the entry/],
    [`(func (export "main") (param i32))`, [], /takes 1 argument, but is given 0/],
    [`(func (export "main") (param f32))`, ["data"], /is a pointer, but its parameter is an f32/],
    [
      `(func (export "main") (param f32))`,
      [{ kind: "each", buffer: "data" }],
      /holds i32, but is mapped to a parameter of type f32/,
    ],
    [`(func (export "main") (param i32))`, [{ kind: "constant", value: 0.5 }], /argument 1 is 0.5/],
    [DOUBLE, [], /uses buffer 1:3, but nothing is bound there/],
    [`(import "spv" "barrier" (func $b)) (func (export "main") (call $b))`, [], /needs whole workgroups/],
    [`(memory 1) (data (i32.const 65535) "ab") (func (export "main"))`, [], /past the end of its memory/],
    [
      `(memory 1 1 shared) (func (export "main") (drop (memory.atomic.notify (i32.const 0) (i32.const 1))))`,
      [],
      /memory.atomic.notify is not supported/,
    ],
    [
      `(import "spv" "subgroup.elect" (func $e (result i32))) ${doubling} (func $f40 (drop (call $e))) (export "main" (func $f0))`,
      [],
      /when its calls are inlined/,
    ],
    [
      `(import "spv" "barrier" (func $b)) (func $f (export "main") (call $b) (call $f))`,
      [],
      /a barrier in a recursive function/,
    ],
    [
      `${ID} (func (export "main") (param i32) ${loops})`,
      [1],
      /loops are nested deeper than the limit of 48/,
    ],
  ])("refuses case %#: $2", async (fields, args, message) => {
    await expect(buildStep(fields, { ...step, args })).rejects.toMatchObject({
      name: "CompileError",
      message: expect.stringMatching(message),
    });
  });
});
