const ROUNDS = 1000;

const round = (index: number): string =>
  `(i32.store (i32.const 0) (local.get $x))
   (local.set $x (i32.add (i32.mul (i32.load (i32.const 0)) (i32.const 3)) (i32.const ${index})))`;

/** Too large to compile whole. It returns x + 1 for an x below 1000, and runs all of its code for any other. */
export const LARGE_KERNEL: string = `(module (memory 1)
  (func (export "large") (param $x i32) (result i32)
    (if (i32.lt_u (local.get $x) (i32.const 1000)) (then (return (i32.add (local.get $x) (i32.const 1)))))
    (call $rare (local.get $x)))
  (func $rare (param $x i32) (result i32)
    ${Array.from({ length: ROUNDS }, (_, index) => round(index)).join("\n")}
    (local.get $x)))`;

function largeResult(x: number): number {
  if (x < 1000) return x + 1;
  for (let index = 0; index < ROUNDS; index++) x = (Math.imul(x, 3) + index) | 0;
  return x;
}

/** An experiment on large.wat that maps four numbers from `first` up, and expects the right results. */
export function largeExperiment(first: number, step: object = {}): { buffers: object; steps: object[] } {
  const values = [0, 1, 2, 3].map((index) => first + index);
  return {
    buffers: {
      x: { type: "i32", init: { values } },
      y: { type: "i32", length: 4, expect: { values: values.map(largeResult) } },
    },
    steps: [{ kernel: "large.wat", threads: [4], args: [{ each: "x" }], result: "y", ...step }],
  };
}
