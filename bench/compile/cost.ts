// Prints what compiling one module costs. It is a process of its own so that its peak memory is the compiler's.
import { readFileSync } from "node:fs";
import type { CompileOptions } from "../../src/compiler/base/options.ts";
import { loadBuiltCompiler } from "./built-compiler.ts";

import { sum } from "../../src/main/profile/measure/statistics.ts";

export interface Cost {
  readonly ms: number;
  readonly bytes: number;
  /** The SPIR-V and its constants, which include an interpreter's bytecode. */
  readonly shaderBytes: number;
}

const BUFFER = { byteLength: 8192, element: "u32" } as const;
const [path, strategy] = process.argv.slice(2) as [string, CompileOptions["strategy"]];
const OPTIONS: CompileOptions = {
  strategy,
  args: [
    { kind: "pointer", buffer: "data" },
    { kind: "pointer", buffer: "out" },
  ],
  launch: { threads: [2048, 1, 1], buffers: { data: BUFFER, out: BUFFER } },
};

const compile = await loadBuiltCompiler();

let shaderBytes = 0;

function timeCompile(module: Uint8Array): number {
  const start = performance.now();
  const { spirv, layout } = compile(module, OPTIONS);
  const ms = performance.now() - start;
  const constants = layout.bindings.map((each) => (each.kind === "constants" ? each.words.byteLength : 0));
  shaderBytes = spirv.byteLength + sum(constants);
  return ms;
}

const module = readFileSync(path);
const before = process.memoryUsage.rss();
const times = [timeCompile(module)];
const bytes = process.resourceUsage().maxRSS * 1024 - before;
// The first runs include the JIT's work, which would flatter the larger module.
while (times.length < 12 && sum(times) < 6000) times.push(timeCompile(module));
console.log(JSON.stringify({ ms: Math.min(...times), bytes, shaderBytes } satisfies Cost));
