import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { sectionsOf, withoutDebugSections } from "../../src/main/toolchain/base/module-sections.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import { BUILT_COMPILER, loadBuiltCompiler } from "../compile/built-compiler.ts";
import type { Cost } from "../compile/cost.ts";
import { largeModule } from "../compile/large-module.ts";
import type { Bench } from "../harness/bench.ts";
import { buildModule, ourDispatch, twinDispatch } from "../harness/contenders.ts";
import { timeInterleaved } from "../harness/timing.ts";
import { MISSING_GLSL_TOOLS } from "../harness/twin.ts";
import { KERNELS } from "../kernels/catalog.ts";

const STAGES_IN_100_KB = 1130;

interface Series {
  readonly name: string;
  /** Of the smaller module. The larger has ten times as many. */
  readonly stages: number;
  readonly hasHeap: boolean;
  readonly strategy?: "compile";
}

/** Modules this large are interpreted until they are profiled, so the last series makes the compiler take all of one. */
const SERIES: readonly Series[] = [
  { name: "no heap", stages: STAGES_IN_100_KB, hasHeap: false },
  { name: "a heap", stages: STAGES_IN_100_KB, hasHeap: true },
  { name: "a heap, compiled whole", stages: STAGES_IN_100_KB / 10, hasHeap: true, strategy: "compile" },
];

/** How long the compiler itself takes. No device is used. */
export default async function run(bench: Bench): Promise<void> {
  if (!existsSync(BUILT_COMPILER)) return bench.skip("run npm run build first");
  const folder = mkdtempSync(join(tmpdir(), "scoria-bench-"));
  try {
    await bench.attempt(() => warmCompile(bench), "warm compile");
    for (const series of SERIES) await bench.attempt(() => scaling(bench, folder, series), "scaling");
    await bench.attempt(() => startUp(bench, folder), "start-up");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function warmCompile(bench: Bench): Promise<void> {
  if (MISSING_GLSL_TOOLS) return bench.skip(MISSING_GLSL_TOOLS);
  const built = [];
  for (const kernel of KERNELS) {
    const module = await buildModule(kernel);
    built.push({ kernel, module, size: withoutDebugSections(module).length });
  }
  const { kernel, module, size } = built.sort(
    (a, b) => Math.abs(a.size - 2048) - Math.abs(b.size - 2048),
  )[0]!;
  const buffers = kernel.buffers();
  const compile = await loadBuiltCompiler();
  const ours = (): unknown => ourDispatch(kernel, module, buffers, {}, compile);
  for (let round = 0; round < 100; round++) ours();
  const { mediansMs, ratio } = await timeInterleaved(
    [(): unknown => twinDispatch(kernel, buffers), ours],
    15,
  );
  bench.figure({
    name: "Warm compile against glslang and spirv-opt",
    value: ratio,
    unit: "×",
    atMost: 0.05,
    detail: `${kernel.name}, ${size} bytes: ${mediansMs[1]!.toFixed(2)} and ${mediansMs[0]!.toFixed(0)} ms`,
  });
}

async function scaling(bench: Bench, folder: string, series: Series): Promise<void> {
  const costOf = async (stages: number): Promise<Cost & { kilobytes: number }> => {
    const path = join(folder, `${stages}.wasm`);
    const module = await assemble(largeModule(stages, series.hasHeap));
    writeFileSync(path, module);
    const printed = node("--import", "tsx", "bench/compile/cost.ts", path, ...[series.strategy ?? []].flat());
    const cost = JSON.parse(printed) as Cost;
    return { ...cost, kilobytes: Math.round(module.length / 1000) };
  };
  const small = await costOf(series.stages);
  const large = await costOf(10 * series.stages);
  const sizes = `${large.kilobytes} KB against ${small.kilobytes} KB with ${series.name}`;
  const figure = (what: string, key: keyof Cost, scale: number, unit: string): void =>
    bench.figure({
      name: `${what}, ${sizes}`,
      value: large[key] / small[key],
      unit: "×",
      atMost: 12,
      detail: `${(large[key] / scale).toFixed(0)} and ${(small[key] / scale).toFixed(0)} ${unit}`,
    });
  figure("Shader size", "shaderBytes", 2 ** 10, "KiB");
  figure("Compile time", "ms", 1, "ms");
  figure("Compile memory", "bytes", 2 ** 20, "MiB");
}

async function startUp(bench: Bench, folder: string): Promise<void> {
  const path = join(folder, "small.wasm");
  writeFileSync(path, await assemble(largeModule(1)));
  const { mediansMs, ratio } = await timeInterleaved(
    [(): string => node("-e", "0"), (): string => node("bin/scoria.js", "compile", path, `${path}.spv`)],
    21,
  );
  bench.figure({
    name: "scoria compile against node -e 0",
    value: ratio,
    unit: "×",
    atMost: 3,
    detail: `${mediansMs[1]!.toFixed(0)} and ${mediansMs[0]!.toFixed(0)} ms`,
  });
}

function node(...args: string[]): string {
  return execFileSync(process.execPath, args, { cwd: PACKAGE_ROOT, encoding: "utf8", stdio: "pipe" });
}

/** Without names, which would make up a third of its size. */
async function assemble(text: string): Promise<Uint8Array> {
  const { bytes } = await assembleWat(text);
  const lastOfCode = sectionsOf(bytes).findLast(({ customName }) => customName === undefined)!;
  return bytes.subarray(0, lastOfCode.end);
}
