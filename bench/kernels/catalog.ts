import { type BenchKernel, randomFloats, randomWords } from "../harness/kernel.ts";

/** Sized to take a few milliseconds on a CPU driver. On a GPU, short kernels are timed in batches. */
export const KERNELS: readonly BenchKernel[] = [
  {
    name: "saxpy",
    source: "saxpy.c",
    threads: [2 ** 20, 1, 1],
    buffers: () => ({ x: randomFloats(2 ** 20, 1), y: randomFloats(2 ** 20, 2) }),
    args: [{ f32: 2.5 }, "x", "y"],
  },
  {
    name: "matmul",
    source: "matmul.c",
    threads: [128, 128, 1],
    workgroup: [8, 8, 1],
    buffers: () => ({
      a: randomFloats(128 ** 2, 1),
      b: randomFloats(128 ** 2, 2),
      c: new Float32Array(128 ** 2),
    }),
    args: [{ i32: 128 }, "a", "b", "c"],
  },
  {
    name: "hash",
    source: "hash.c",
    threads: [2 ** 18, 1, 1],
    buffers: () => ({ keys: randomWords(2 ** 18, 1), out: new Uint32Array(2 ** 18) }),
    args: [{ i32: 32 }, { i32: 1000003 }, "keys", "out"],
  },
  {
    name: "mandelbrot",
    source: "mandelbrot.wat",
    threads: [256 ** 2, 1, 1],
    buffers: () => ({ counts: new Uint32Array(256 ** 2) }),
    bindings: { "0:0": "counts" },
    outliers: 0.005,
  },
];
