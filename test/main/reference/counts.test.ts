import { expect, test } from "vitest";
import { at, IMPORTS, runOnCpu } from "./run-on-cpu.ts";

test("saxpy does 2n operations and moves 12n bytes", async () => {
  const text = `${IMPORTS} (memory 1) (func (export "main") (param $a f32) (param $x i32) (param $y i32)
    (f32.store (i32.const 0) (local.get $a))
    (f32.store ${at("$y")} (f32.add (f32.mul (f32.load (i32.const 0)) (f32.load ${at("$x")})) (f32.load ${at("$y")}))))`;
  const buffers = { x: new Float32Array(10), y: new Float32Array(10) };
  const { counts } = await runOnCpu(text, { threads: [10], buffers, args: [2, "x", "y"], mode: "count" });
  expect(counts).toMatchObject({
    floatOperations: 20,
    integerOperations: 60,
    bytesRead: 80,
    bytesWritten: 40,
    sharedBytes: 0,
  });
});

test("a loop with a barrier is counted once for each turn, with lanes, fma and bulk copies", async () => {
  const text = `(import "spv" "fma" (func $fma (param f32 f32 f32) (result f32))) ${IMPORTS} (memory 1)
    (func (export "main") (param $data i32) (param $shared i32) (local $turn i32) (local $v v128)
      (loop $again
        (call $barrier)
        (local.set $v (f32x4.mul (local.get $v) (local.get $v)))
        (drop (call $fma (f32.const 1) (f32.const 1) (f32.const 1)))
        (br_if $again (i32.ne (local.tee $turn (i32.add (local.get $turn) (i32.const 1))) (i32.const 5))))
      (if (i32.eqz (call $id)) (then (memory.copy (local.get $shared) (local.get $data) (i32.const 7)))))`;
  const args = ["data", { kind: "shared", bytes: 8 } as const];
  const { counts } = await runOnCpu(text, {
    threads: [4],
    buffers: { data: new Int32Array(2) },
    args,
    mode: "count",
  });
  expect(counts).toMatchObject({
    floatOperations: 4 * 5 * (4 + 2),
    bytesRead: 7,
    bytesWritten: 0,
    sharedBytes: 7,
  });
  const runs = [...counts!.executions].filter((count, index, all) => count !== all[index - 1]);
  expect(runs).toEqual([4, 20, 4, 1, 4]);
});
