// Every program of the corpus, with its input and its reference.
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import xxhash from "xxhash-wasm";
import { Random } from "../scripts/differential/random.ts";
import { PACKAGE_ROOT } from "../src/main/base/locations.ts";
import * as inputs from "./inputs.ts";
import type { Program } from "./program.ts";
import { runInNode, runNatively } from "./references.ts";

const THREADS = 256;
/** The sizes of each invocation's records, which the entry files in programs/ also state. */
const INPUT_BYTES = 1024;
const OUTPUT_BYTES = 2048;

const USUAL_BUDGET_KIB = 256;
/** For programs that need no heap and next to no library code. */
const SMALL = { budgetKiB: 48 } as const;
/** For programs whose invocations take well over 65,535 loop turns. */
const LONG = { threads: 64 } as const;
/** For floats that have one right answer. */
const EXACT = { floats: "exact" } as const;
/** For doubles from a maths library, whose last bits differ from the host's. */
const NEAR = { outputType: "f64", tolerance: 1e-9 } as const;

interface Traits extends Partial<Pick<Program, "outputType" | "tolerance" | "budgetKiB">> {
  readonly threads?: number;
  readonly floats?: "exact";
}

/** A file of programs/, whose invocations each turn a record of input into one of output. */
function own(file: string, makeInput: inputs.MakeInput, traits: Traits = {}): Program {
  const { threads = THREADS, floats, ...others } = traits;
  const source = join(import.meta.dirname, "programs", file);
  const outputBytes = threads * OUTPUT_BYTES;
  return {
    name: basename(file),
    step: { kernel: source, entry: "run", threads: [threads], args: ["input", "output"], floats },
    inputType: "u8",
    outputType: "u8",
    outputBytes,
    budgetKiB: USUAL_BUDGET_KIB,
    ...others,
    input() {
      const random = new Random(1);
      const records = Buffer.alloc(threads * INPUT_BYTES);
      for (let at = 0; at < records.length; at += INPUT_BYTES) {
        const data = Buffer.from(makeInput(random));
        records.writeUInt32LE(data.length, at);
        records.set(data, at + 4);
      }
      return records;
    },
    expected: (input, folder) =>
      file.endsWith(".ts")
        ? runInNode({ source, entry: "run", threads, input, outputBytes })
        : runNatively(source, input, folder),
  };
}

/** One of the larger kernels of test/kernels, whose invocations each read 16 random words and write 16. */
function testKernel(file: string, entry: string): Program {
  const source = join(PACKAGE_ROOT, "test", "kernels", "sources", file);
  const outputBytes = 64 * THREADS;
  const args = ["input", "output", { shared: 1024 }];
  return {
    name: `${entry}.${file}`,
    step: { kernel: source, entry, threads: [THREADS], workgroup: [32], args, ...EXACT },
    inputType: "u32",
    outputType: "u32",
    outputBytes,
    budgetKiB: USUAL_BUDGET_KIB,
    input() {
      const random = new Random(1);
      return Uint8Array.from(random.list(outputBytes, () => random.below(256)));
    },
    expected: (input) => runInNode({ source, entry, threads: THREADS, input, outputBytes }),
  };
}

/** A packaged module as it comes. The input is a list of lengths, and each invocation hashes that much of the list. */
const XXHASH: Program = {
  name: "xxhash.wasm",
  step: {
    kernel: join(dirname(createRequire(import.meta.url).resolve("xxhash-wasm")), "../workerd/xxhash.wasm"),
    entry: "xxh64",
    threads: [THREADS],
    args: ["input", { each: "input" }, 0],
    result: "output",
  },
  inputType: "u32",
  outputType: "u64",
  outputBytes: 8 * THREADS,
  ...SMALL,
  input() {
    const random = new Random(1);
    return new Uint8Array(Uint32Array.from(random.list(THREADS, () => random.below(4 * THREADS))).buffer);
  },
  async expected(input) {
    const { h64Raw } = await xxhash();
    const hashes = BigUint64Array.from(new Uint32Array(input.buffer), (end) =>
      h64Raw(input.subarray(0, end)),
    );
    return new Uint8Array(hashes.buffer);
  },
};

export const PROGRAMS: readonly Program[] = [
  own("c/adpcm.c", inputs.signal, SMALL),
  own("c/aes.c", inputs.bytes, SMALL),
  own("c/base64.c", inputs.bytes),
  own("c/chacha20.c", inputs.bytes, SMALL),
  own("c/collatz.c", inputs.bytes, { ...LONG, ...SMALL }),
  own("c/fft.c", inputs.signal, NEAR),
  own("c/huffman.c", inputs.prose),
  own("c/json.c", inputs.json),
  own("c/linear-solver.c", inputs.bytes, EXACT),
  own("c/lz77.c", inputs.prose, SMALL),
  own("c/path-tracer.c", inputs.bytes, EXACT),
  own("c/regex.c", inputs.search),
  own("c/sha256.c", inputs.bytes, SMALL),
  own("c/statistics.c", inputs.numbers, EXACT),
  own("c/sudoku.c", inputs.sudoku, SMALL),

  own("cpp/anagrams.cpp", inputs.prose),
  own("cpp/convex-hull.cpp", inputs.bytes),
  // A formula may divide by zero, and compared as doubles, any NaN equals any other.
  own("cpp/derivative.cpp", inputs.formula, { ...EXACT, outputType: "f64" }),
  own("cpp/dijkstra.cpp", inputs.bytes),
  own("cpp/fibonacci.cpp", inputs.bytes),
  own("cpp/ledger.cpp", inputs.sales, EXACT),
  own("cpp/lru-cache.cpp", inputs.signal),
  own("cpp/orbits.cpp", inputs.bytes, EXACT),
  own("cpp/word-count.cpp", inputs.prose),

  own("rust/a-star.rs", inputs.bytes),
  own("rust/avl-tree.rs", inputs.bytes),
  own("rust/closures.rs", inputs.formula),
  own("rust/concordance.rs", inputs.prose),
  own("rust/diff.rs", inputs.prose),
  own("rust/eigenvalues.rs", inputs.bytes, EXACT),
  own("rust/invoice.rs", inputs.sales, EXACT),
  own("rust/lzw.rs", inputs.prose),
  own("rust/modular-power.rs", inputs.bytes, LONG),
  own("rust/navigation.rs", inputs.bytes, NEAR),
  own("rust/sha3.rs", inputs.bytes),

  own("assemblyscript/checksums.as.ts", inputs.bytes),
  own("assemblyscript/islands.as.ts", inputs.bytes),
  own("assemblyscript/justify.as.ts", inputs.prose),
  own("assemblyscript/regression.as.ts", inputs.bytes, EXACT),
  own("assemblyscript/spelling.as.ts", inputs.prose),
  own("assemblyscript/square-root.as.ts", inputs.bytes, LONG),
  own("assemblyscript/stack-machine.as.ts", inputs.script),
  own("assemblyscript/top-words.as.ts", inputs.prose),

  XXHASH,

  testKernel("memory.c", "ping_pong"),
  ...["sorting", "software_maths", "heap", "tree_map", "formatting", "trait_objects"].map((entry) =>
    testKernel("slices.rs", entry),
  ),
  ...["arrays", "maps", "text", "vectors_and_maths"].map((entry) => testKernel("objects.as.ts", entry)),
];
