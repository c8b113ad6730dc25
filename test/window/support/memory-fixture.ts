const MEBIBYTE = 2 ** 20;

const words = (mebibytes: number, more: object = {}) => ({
  type: "u32",
  length: (mebibytes * MEBIBYTE) / 4,
  ...more,
});

const BUFFERS = {
  first: words(4),
  input: words(2, { init: { range: [100, 1] } }),
  second: words(3),
  output: words(2),
  table: { type: "u8", length: 300, memory: { pool: "tables", usage: "upload" } },
  alone: words(1, { memory: { dedicated: true } }),
};

/** Dropping `first` and `second` leaves two holes. */
export function memoryExperiment(without: string[] = []) {
  return {
    version: 1,
    buffers: Object.fromEntries(Object.entries(BUFFERS).filter(([name]) => !without.includes(name))),
    pools: { tables: { algorithm: "linear", blockSize: 4096 } },
    steps: [
      {
        kernel: "twice.wat",
        threads: [MEBIBYTE / 2],
        args: [{ each: "input" }],
        result: "output",
        checks: false,
      },
    ],
  };
}

export const MEMORY_FILES = {
  "twice.wat":
    '(module (func (export "twice") (param i32) (result i32) (i32.shl (local.get 0) (i32.const 1))))',
  "twice.scoria.json": memoryExperiment(),
};
