import type { ElementType } from "../../../experiment/data/element-type.ts";
import type { ReferenceStep } from "../../reference/model/types.ts";
import type { BuiltKernel } from "../../toolchain/base/types.ts";

/** A module, with what says where it came from. */
export type KernelCode = Pick<BuiltKernel, "bytes" | "language" | "lines" | "inputs" | "locals"> & {
  readonly isUnoptimised?: boolean;
};

/** One run of one step, with the buffers as they were before it. */
export interface RunInput {
  /** As the device runs it. */
  readonly optimised: KernelCode;
  readonly kernel: Omit<ReferenceStep, "bytes">;
  readonly buffers: Readonly<Record<string, Uint8Array>>;
  readonly types: Readonly<Record<string, ElementType>>;
}

export interface DebugInput extends RunInput {
  /** The build that is stepped through. */
  readonly debugged: KernelCode;
}
