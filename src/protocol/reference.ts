import type { Comparison, Difference, Tolerance } from "../experiment/tolerance.ts";

export type { Comparison, Difference, Tolerance };

export interface BufferComparison extends Comparison {
  readonly buffer: string;
  /** The step that wrote it, and how many times that step had run before. */
  readonly step: number;
  readonly iteration: number;
  /** The second device, if a shader wrote it. Otherwise it was compared with the CPU's. */
  readonly device?: string;
}

/** The outcome of Verify. The run's diagnostics describe any failure. */
export interface VerifyReport {
  readonly ok: boolean;
  /** Some buffer was compared, and no number in one differs at all. */
  readonly identical: boolean;
  /** The number of step executions that were compared. */
  readonly executions: number;
  /** Those of them that ran on the CPU. The rest are shaders. */
  readonly cpuExecutions: number;
  /** The shader steps, and the second device that each ran on. */
  readonly secondDevices: readonly { readonly step: number; readonly device: string }[];
  /** Shader steps that no second device could run. A warning says why. */
  readonly skippedSteps: readonly number[];
  /** For each buffer that a step wrote: its first failed comparison, or else its least exact one. */
  readonly buffers: readonly BufferComparison[];
  /** The pairs of lines that race, plus the partial barriers. Absent when they were not looked for. */
  readonly races?: number;
  /** The warnings of an undefined shuffle or of own memory used as shared. With one, a match proves little. */
  readonly doubts: number;
  readonly cpuNs: number;
}

/** What the results were compared with: "the CPU", "SwiftShader" or both. After a difference, only what differed. */
export function referencesOf({ cpuExecutions, secondDevices, buffers }: VerifyReport): string {
  const failed = buffers.filter(({ ok }) => !ok).map(({ device = "the CPU" }) => device);
  const all = [...(cpuExecutions > 0 ? ["the CPU"] : []), ...secondDevices.map(({ device }) => device)];
  return [...new Set(failed.length > 0 ? failed : all)].join(" and ");
}

/** Says that shaders were run on a second device, which is a weaker check than the CPU's. */
export function describeSecondDevices({ secondDevices }: VerifyReport): string[] {
  return [...new Set(secondDevices.map(({ device }) => device))].map((device) => {
    const steps = secondDevices.filter((each) => each.device === device).map(({ step }) => step + 1);
    const subject =
      steps.length > 1
        ? `steps ${steps.join(", ")} are shaders, so they`
        : `step ${steps[0]} is a shader, so it`;
    return `${subject} ran again on a second device, ${device}`;
  });
}

/** What one run of a step did, counted on the CPU. */
export interface ExecutionCounts {
  /** Add, subtract, multiply, divide, square root, minimum, maximum and maths imports count 1, and fma 2. */
  readonly floatOperations: number;
  /** Integer arithmetic, logic, shifts and comparisons, addressing included. SIMD counts its lanes. */
  readonly integerOperations: number;
  /** These two count only accesses to buffers. */
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** Bytes read from and written to workgroup memory. */
  readonly sharedBytes: number;
  /** The module byte offset of each instruction that the entry can reach, ascending. */
  readonly offsets: Uint32Array;
  /** How often each instruction in `offsets` ran. */
  readonly executions: Float64Array;
}
