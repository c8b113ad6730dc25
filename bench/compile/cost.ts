// Prints what compiling one module costs. It is a process of its own so that its peak memory is the compiler's.
import { readFileSync } from "node:fs";
import type { CompileOptions } from "../../src/compiler/base/options.ts";
import { loadBuiltCompiler } from "./built-compiler.ts";

import { sum } from "../../src/main/profile/measure/statistics.ts";

export interface Cost {
  readonly ms: number;
  readonly bytes: number;
}

const BUFFER = { byteLength: 8192, element: "u32" } as const;
const OPTIONS: CompileOptions = {
  args: [
    { kind: "pointer", buffer: "data" },
    { kind: "pointer", buffer: "out" },
  ],
  launch: { threads: [2048, 1, 1], buffers: { data: BUFFER, out: BUFFER } },
};

const compile = await loadBuiltCompiler();

function timeCompile(module: Uint8Array): number {
  const start = performance.now();
  compile(module, OPTIONS);
  return performance.now() - start;
}

const module = readFileSync(process.argv[2]!);
const before = process.memoryUsage.rss();
const times = [timeCompile(module)];
const bytes = process.resourceUsage().maxRSS * 1024 - before;
// The first runs include the JIT's work, which would flatter the larger module.
while (times.length < 12 && sum(times) < 6000) times.push(timeCompile(module));
console.log(JSON.stringify({ ms: Math.min(...times), bytes } satisfies Cost));
