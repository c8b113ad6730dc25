import { formatBytes } from "./format.ts";
import type { Progress, Stage } from "./run.ts";

/** For each stage of a build, what it is doing and what its size measures. `%` stands for its label. */
const BUILD_STAGES: Readonly<Partial<Record<Stage, readonly [string, string?]>>> = {
  toolchain: ["building %"],
  compile: ["compiling %", "WebAssembly"],
  "cpu-profile": ["profiling % on the CPU", "WebAssembly"],
  recompile: ["compiling % again", "WebAssembly"],
  pipeline: ["building the driver's pipeline for %", "SPIR-V"],
};

/** Whether the stage makes a kernel ready to run. */
export function isBuildStage(stage: Stage): boolean {
  return stage in BUILD_STAGES;
}

/** "compiling blur.c (12.5 KiB of WebAssembly)". Outside a build, it is just the label. */
export function describeProgress({ stage, label, bytes }: Progress): string {
  const [doing = "%", measured] = BUILD_STAGES[stage] ?? [];
  const size = bytes === undefined ? "" : ` (${formatBytes(bytes)} of ${measured})`;
  return doing.replace("%", () => label) + size;
}
