const ROUNDS = 2000;

/** Too large to compile whole. It returns x + 1 for an x below 1000, and runs all of its code for any other. */
export const LARGE_KERNEL: string = `(module
  (func (export "large") (param $x i32) (result i32)
    (if (i32.lt_u (local.get $x) (i32.const 1000)) (then (return (i32.add (local.get $x) (i32.const 1)))))
    ${Array.from({ length: ROUNDS }, (_, round) => `(local.set $x (i32.xor (i32.mul (local.get $x) (local.get $x)) (i32.add (local.get $x) (i32.const ${round + 1}))))`).join("\n")}
    (local.get $x)))`;

/** What the kernel returns. */
export function largeResult(x: number): number {
  if (x < 1000) return x + 1;
  for (let round = 0; round < ROUNDS; round++) x = Math.imul(x, x) ^ (x + round + 1);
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
