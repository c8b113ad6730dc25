import { expect, test } from "vitest";
import { at, IMPORTS, runOnCpu } from "./run-on-cpu.ts";

const SHARED = { kind: "shared", bytes: 16 } as const;

/** Each invocation posts a value and takes its neighbour's. */
const ROTATE = `
  (func $rotate (param $shared i32) (param $value i32) (result i32)
    (i32.store ${at("$shared", "(call $local)")} (local.get $value))
    (call $barrier)
    (i32.load ${at("$shared", "(i32.and (i32.add (call $local) (i32.const 1)) (i32.const 3))")})
    (call $barrier))`;

async function cooperate(definitions: string, body: string) {
  const text = `${IMPORTS} (memory 1) ${ROTATE} ${definitions}
    (func (export "main") (param $shared i32) (result i32) (local $turn i32) ${body})`;
  const run = await runOnCpu(text, {
    threads: [8],
    buffers: { out: new Int32Array(8) },
    args: [SHARED],
    results: ["out"],
    mode: "races",
  });
  expect([run.traps, run.races, run.partialBarriers]).toEqual([[], [], []]);
  return run.values.out;
}

const rotated = (turns: number) => Array.from({ length: 8 }, (_, id) => (id & 4) + ((id + turns) & 3));
const rotate = (value = "(call $id)") => `(call $rotate (local.get $shared) ${value})`;

test("barriers work in a helper, in a loop that carries its value on the operand stack", async () => {
  const body = `(call $id)
    (loop $again (param i32) (result i32)
      (local.set $turn) ${rotate("(local.get $turn)")}
      (global.set $turns (i32.add (global.get $turns) (i32.const 1)))
      (br_if $again (i32.lt_u (global.get $turns) (i32.const 3))))`;
  expect(await cooperate("(global $turns (mut i32) (i32.const 0))", body)).toEqual(rotated(3));
});

test("operands of every type, own memory and tables survive a barrier", async () => {
  const body = `
    (i32.store (i32.const 126) (call $id))
    (drop (table.grow 0 (ref.null func) (call $id)))
    (drop (memory.grow (call $id)))
    (call $sum (i64.extend_i32_u (call $id)) (f64.convert_i32_u (call $id)) (i32x4.splat (call $id)) (ref.func $sum)
      (block (result i32) ${rotate()}))`;
  const sum = `(table 0 funcref) (elem declare func $sum)
    (func $sum (param i64 f64 v128 funcref i32) (result i32)
      (i32.wrap_i64 (local.get 0)) (i32.trunc_f64_u (local.get 1)) (i32x4.extract_lane 3 (local.get 2))
      (ref.is_null (local.get 3)) (i32.load (i32.const 126)) (table.size 0) (memory.size)
      (i32.mul (local.get 4) (i32.const 100)) ${"(i32.add)".repeat(7)})`;
  expect(await cooperate(sum, body)).toEqual(rotated(1).map((value, id) => 100 * value + 6 * id + 1));
});

test("branches find their way among blocks that wait, and dead code is no obstacle", async () => {
  const body = `
    (block $done (result i32)
      (block $second (result i32)
        (block $first (result i32)
          (br_table $first $second $done ${rotate()} (i32.shr_u (call $id) (i32.const 2)))
          (block (call $barrier)) (i32.add))
        (local.set $turn)
        (br $done (if (result i32) (i32.const 0) (then ${rotate()} (unreachable)) (else ${rotate("(local.get $turn)")}))))
      (i32.add (i32.const 100)))`;
  expect(await cooperate("", body)).toEqual([2, 3, 0, 1, 105, 106, 107, 104]);
});

test("barriers work under recursion, indirect calls, tail calls and the start function", async () => {
  const definitions = `(table funcref (elem $down)) (start $barrier)
    (func $down (param $shared i32) (param $depth i32) (result i32)
      (if (i32.eqz (local.get $depth)) (then (return_call $rotate (local.get $shared) (call $id))))
      ${rotate("(call_indirect (param i32 i32) (result i32) (local.get $shared) (i32.sub (local.get $depth) (i32.const 1)) (i32.const 0))")})`;
  expect(await cooperate(definitions, "(call $down (local.get $shared) (i32.const 21))")).toEqual(
    rotated(22),
  );
});

test("each workgroup's memory starts as zero, and atomics count in it", async () => {
  const body =
    "(drop (i32.atomic.rmw.add (local.get $shared) (call $id))) (call $barrier) (i32.load (local.get $shared))";
  expect(await cooperate("", body)).toEqual([6, 6, 6, 6, 22, 22, 22, 22]);
});

async function inSubgroups(name: string, params: string, body: string) {
  const text = `(import "spv" "subgroup.${name}" (func $op (param ${params}) (result i32))) ${IMPORTS}
    (func (export "main") (result i32) (local $turn i32) (local $sum i32) ${body})`;
  return (
    await runOnCpu(text, {
      threads: [7],
      workgroup: [8],
      buffers: { out: new Int32Array(7) },
      results: ["out"],
    })
  ).values.out;
}

test.each([
  ["size", "", [4, 4, 4, 4, 4, 4, 4]],
  ["lane", "", [0, 1, 2, 3, 0, 1, 2]],
  ["elect", "", [1, 0, 0, 0, 1, 0, 0]],
  ["all", "i32", [0, 0, 0, 0, 1, 1, 1]],
  ["any", "i32", [1, 1, 1, 1, 1, 1, 1]],
  ["ballot", "i32", [14, 14, 14, 14, 7, 7, 7]],
  ["broadcast_first", "i32", [0, 0, 0, 0, 4, 4, 4]],
  ["shuffle", "i32 i32", [1, 1, 1, 1, 5, 5, 5]],
  ["shuffle_xor", "i32 i32", [1, 0, 3, 2, 5, 4, 0]],
  ["reduce.add", "i32", [6, 6, 6, 6, 15, 15, 15]],
  ["scan.mul", "i32", [0, 0, 0, 0, 4, 20, 120]],
  ["exclusive_scan.min_u", "i32", [-1, 0, 0, 0, -1, 4, 4]],
])("subgroup.%s", async (name, params, expected) => {
  const operands = ["", "(call $id)", "(call $id) (i32.const 1)"][params.split("i32").length - 1];
  expect(await inSubgroups(name, params, `(call $op ${operands})`)).toEqual(expected);
});

test("a subgroup parts at a branch and meets again after it, in each turn of a loop", async () => {
  const count =
    "(local.set $sum (i32.add (i32.mul (local.get $sum) (i32.const 10)) (call $op (i32.const 1))))";
  const body = `
    (loop $again
      ${count}
      (if (i32.gt_u (i32.and (call $id) (i32.const 3)) (local.get $turn)) (then ${count}))
      (br_if $again (i32.lt_u (local.tee $turn (i32.add (local.get $turn) (i32.const 1))) (i32.const 2))))
    (local.get $sum)`;
  expect(await inSubgroups("reduce.add", "i32", body)).toEqual([44, 434, 4342, 4342, 33, 323, 3231]);
});
