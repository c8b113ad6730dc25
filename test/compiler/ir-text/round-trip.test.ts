import { describe, expect, test } from "vitest";
import { PORTABLE_TARGET } from "../../../src/compiler/base/target.ts";
import { STAGES } from "../../../src/compiler/compile.ts";
import { printFunction } from "../../../src/compiler/ir/print.ts";
import { verifyFunction } from "../../../src/compiler/ir/verify.ts";
import { ID, build, buildStep } from "../build.ts";
import { parseFunction } from "./parse.ts";
import { SUBJECT_READERS } from "./subjects.ts";

const COOPERATING = `${ID} (import "spv" "barrier" (func $barrier)) (import "spv" "print" (func $print (param f64 i64)))
  (import "spv" "subgroup.scan.add" (func $scan (param f32) (result f32)))
  (import "spv" "pow" (func $pow (param f32 f32) (result f32))) (memory 1) (data (i32.const 0) "abcdefgh")
  (func (export "main") (param $data i32) (param $tile i32) (param $other i32) (param $wide i64)
    (drop (i32.atomic.rmw8.add_u (local.get $tile) (i32.load8_u (i32.and (global.get $id) (i32.const 7)))))
    (i32.store (local.get $other) (global.get $id))
    (call $barrier)
    (v128.store offset=16 (local.get $data) (v128.load (local.get $data)))
    (f32.store (local.get $data) (call $scan (call $pow (f32.load (local.get $tile)) (f32.const -0))))
    (call $print (f64.const -nan:0x123) (i64.mul (local.get $wide) (i64.const -5000000000))))`;

const RECURSIVE = `(import "spv" "buffer:0:0:load" (func $load (param i32) (result i32))) (memory 1)
  (func $f (export "main") (param i32) (result i32)
    (i32.store (local.get 0) (local.get 0))
    (if (result i32) (local.get 0) (then (i32.add (local.get 0) (call $f (call $load (local.get 0)))))
      (else (i32.load (i32.const 8)))))`;

const tile = { kind: "shared", bytes: 64 } as const;
const kernels = {
  cooperating: await buildStep(COOPERATING, {
    threads: 64,
    buffers: { 'v1 "my; data"': new Int32Array(64) },
    args: ['v1 "my; data"', tile, tile, 1n],
    target: { ...PORTABLE_TARGET, float64: true, maxStorageBufferRange: 128 },
  }),
  recursive: await build(RECURSIVE),
};

describe.each(Object.entries(kernels))("a %s kernel", (_, { stages }) => {
  test.each(Object.entries(stages))("prints, parses and prints alike after %s", (_, text) => {
    const code = parseFunction(text);
    expect(verifyFunction(code)).toEqual([]);
    expect(printFunction(code)).toBe(text);
  });
});

test("those kernels have every operation with a subject, and only stages that are listed", () => {
  const stages = Object.values(kernels).flatMap(({ stages }) => Object.entries(stages));
  const text = stages.map(([, listing]) => listing).join("\n");
  const isUsed = (op: string) => new RegExp(`^  (v\\d+: \\w+ = )?${op} `, "m").test(text);
  expect(Object.keys(SUBJECT_READERS).filter((op) => !isUsed(op))).toEqual([]);
  expect(STAGES).toEqual(expect.arrayContaining(stages.map(([stage]) => stage)));
});

test.each([
  "-0:f32",
  "0.10000000149011612:f32",
  "0xffa00001:f32",
  "-Infinity:f64",
  "-1:i64",
  "undefined:i32x4",
])("the constant %s keeps its bits", (constant) => {
  const text = `b0:\n  print ${constant.split(":")[1]} ${constant}\n  end`;
  const code = parseFunction(text);
  expect(code.blocks[0].body[0].args).toHaveLength(1);
  expect(printFunction(code)).toBe(text);
});

test.each([
  ["b0:\n v0: i32 = add v1, 1\n end", "v1 is not defined"],
  ["b0:\n write data 0, 0\n end", "data is not declared, in: write data 0, 0"],
  ["b0:\n end\nb1:\n end", "no path leads here"],
  ["b0:\n barrier", "the last block has no exit"],
])("a mistake in the text is named: %j", (text, message) => {
  expect(() => parseFunction(text)).toThrow(message);
});
