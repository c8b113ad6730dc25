import type { Experiment } from "../../../src/experiment/schema.ts";
import type { ExperimentDocument } from "../../../src/protocol/run.ts";
import type { Folder } from "../../support/folder.ts";

/** x[id] += amount. Its load is at line 6, column 21. */
export const ADD = `(module
  (import "spv" "id" (global $id i32))
  (memory 1)
  (func (export "add") (param $x i32) (param $amount i32)
    (i32.store (local.tee $x (i32.add (local.get $x) (i32.shl (global.get $id) (i32.const 2))))
      (i32.add     (i32.load (local.get $x)) (local.get $amount)))))`;

/** Loops while its argument is not zero. A driver that flushes subnormals leaves at once for one; a CPU never. */
export const SPIN = `(module
  (func (export "spin") (param $value f32) (result i32) (local $turns i32)
    (loop $again
      (local.set $turns (i32.add (local.get $turns) (i32.const 1)))
      (br_if $again (f32.ne (f32.mul (local.get $value) (f32.const 0.5)) (f32.const 0))))
    (local.get $turns)))`;

export const COUNTING = { type: "i32", length: 4, init: { range: [0, 1] } } as const;

export function adding(amount: unknown, more: object = {}): object {
  return { kernel: "add.wat", threads: [4], args: ["x", amount], ...more };
}

export function spinning(value: number): Omit<Experiment, "version"> {
  return {
    buffers: { value: { type: "f32", init: { values: [value] } }, turns: { type: "i32", length: 1 } },
    steps: [{ kernel: "spin.wat", threads: [1], args: [{ each: "value" }], result: "turns" }],
  };
}

export function writeKernels(folder: Folder): void {
  folder.write("add.wat", ADD);
  folder.write("spin.wat", SPIN);
}

/** An unsaved experiment in `folder`. By default it has the buffer `x`, which counts from 0 to 3. */
export function documentIn(folder: Folder, fields: object): ExperimentDocument {
  const text = JSON.stringify({ version: 1, buffers: { x: COUNTING }, ...fields }, undefined, 2);
  return { path: folder.path("test.scoria.json"), text };
}
