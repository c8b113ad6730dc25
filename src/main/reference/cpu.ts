import { createHash } from "node:crypto";
import { serialize } from "node:v8";
import { RecentCache } from "../../common/recent-cache.ts";
import { redirectStdio } from "../../compiler/kernel/redirect-stdio.ts";
import { decodeModule } from "../../compiler/wasm/decode.ts";
import { buildProgram, type InstrumentedProgram } from "./instrument/program.ts";
import { dispatch } from "./runtime/dispatch.ts";
import { RealMemory } from "./runtime/real-memory.ts";
import type { CpuRequest, CpuRun } from "./model/types.ts";

const KEPT_PROGRAMS = 64;

/** Runs kernels on the host's WebAssembly engine, on the calling thread. */
export class Cpu {
  private readonly programs = new RecentCache<InstrumentedProgram>();
  private real: RealMemory | undefined;

  run(request: CpuRequest, onProgress: (fraction: number) => void = () => {}): CpuRun {
    const program = this.programFor(request);
    // A run that fails may leave the memory in any state, so it is kept only after one that ends.
    const real = this.real ?? new RealMemory();
    this.real = undefined;
    const run = dispatch(program, real, request, onProgress);
    this.real = real;
    return run;
  }

  private programFor({ kernel: { bytes, options }, mode }: CpuRequest): InstrumentedProgram {
    const key = createHash("sha256")
      .update(bytes)
      .update(serialize([options, mode]))
      .digest("base64");
    const program = this.programs.get(key, () =>
      buildProgram(redirectStdio(decodeModule(bytes), true), options, mode),
    );
    this.programs.trim(KEPT_PROGRAMS);
    return program;
  }
}
