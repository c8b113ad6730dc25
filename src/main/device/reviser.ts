import type { CompiledKernel } from "../../compiler/base/compiled-kernel.ts";
import { CompileError } from "../../compiler/base/errors.ts";
import type { recompile } from "../../compiler/compile.ts";
import { nanosecondsSince } from "../../native/timestamps.ts";
import type { DeviceActivity, Dispatch } from "../../protocol/device-api.ts";
import { withPatientJit } from "../base/tiering.ts";
import type { ProfileSampler } from "./adaptation.ts";
import { heldName } from "./bindings.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import type * as RevisionTools from "./revision-tools.ts";

let tools: typeof RevisionTools | undefined;

/** Loads the compiler and the CPU reference. Await it before a session runs a kernel that has a `source`. */
export async function loadRevisionTools(): Promise<void> {
  tools ??= await import("./revision-tools.ts");
}

function loadedTools(): typeof RevisionTools {
  if (!tools) throw new Error("a kernel needs revising, and loadRevisionTools has not been awaited");
  return tools;
}

/** Profiles kernels and compiles them again. That is done in the device's process, because their input is there. */
export class Reviser {
  /** All the time spent on both so far. */
  spentNs = 0;

  constructor(
    private readonly buffers: HeldBuffers,
    private readonly subgroupSize: number,
    private readonly onActivity?: (activity: DeviceActivity) => void,
  ) {}

  readonly compile: typeof recompile = (kernel, ...request) =>
    this.during("compiling", kernel, () => loadedTools().recompile(kernel, ...request));

  /** Profiles a dispatch on the buffers as they are. Gives no profile of one that is past the CPU run's limits. */
  samplerFor(dispatch: Dispatch): ProfileSampler {
    if (!("kernel" in dispatch) || !dispatch.kernel.source) return () => undefined;
    return ({ earlier, first, budgetMs }) =>
      this.during("profiling", dispatch.kernel, () => {
        const { Cpu, mergeProfiles } = loadedTools();
        const { bytes, options } = dispatch.kernel.source!;
        const launch = options.launch!;
        const contents = Object.entries(launch.buffers).map(([name, { byteLength }]) => {
          const copy = new Uint8Array(byteLength);
          // A launch may list buffers that the kernel never uses, and that the device does not hold.
          if (this.buffers.find(heldName(dispatch, name)))
            this.buffers.read(heldName(dispatch, name), 0, copy);
          return [name, copy] as const;
        });
        const kernel = {
          bytes,
          options: { ...options, launch },
          args: dispatch.args ?? [],
          subgroupSize: this.subgroupSize,
        };
        try {
          const { profile } = new Cpu().run({
            kernel,
            buffers: Object.fromEntries(contents),
            mode: "profile",
            budgetMs,
            firstInvocation: first,
          });
          return earlier ? mergeProfiles(earlier, profile!) : profile;
        } catch (error) {
          if (error instanceof CompileError) return undefined;
          throw error;
        }
      });
  }

  private during<Result>(
    stage: "profiling" | "compiling",
    kernel: CompiledKernel,
    work: () => Result,
  ): Result {
    this.onActivity?.({ stage, bytes: kernel.source?.bytes.length });
    const start = performance.now();
    try {
      return withPatientJit(kernel.source?.bytes.length ?? 0, work);
    } finally {
      this.spentNs += nanosecondsSince(start);
      this.onActivity?.({ stage: "running" });
    }
  }
}
