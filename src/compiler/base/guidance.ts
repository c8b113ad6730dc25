import type { Span } from "./spans.ts";

/** What one load, store or side of a bulk instruction was seen to do. */
export interface AccessProfile {
  /** Holds every byte of the invocation's own memory that it touched. Absent if it touched none. */
  readonly own?: Span;
  /** The buffers that it touched, by name, and workgroup memory, by the parameter that points to it. */
  readonly regions: readonly (string | number)[];
  readonly wasMisaligned: boolean;
  readonly trapped: boolean;
}

/** What some of a kernel's invocations did on the CPU. Instructions are named by their byte offsets in the module. */
export interface ExecutionProfile {
  readonly invocations: number;
  /** How often each instruction ran. Those that never did are left out. */
  readonly executions: ReadonlyMap<number, number>;
  /** By `accessKey`. */
  readonly accesses: ReadonlyMap<number, AccessProfile>;
  /** The functions that each indirect call reached. */
  readonly callees: ReadonlyMap<number, readonly number[]>;
  /** The bytes of own memory that were read, and written. Each list is sorted, and its spans are disjoint. */
  readonly read: readonly Span[];
  readonly written: readonly Span[];
  /** The largest that any invocation's memory grew. */
  readonly memoryBytes: number;
}

/** A copy both reads and writes, and each side has a profile of its own. */
export function accessKey(offset: number, write: boolean): number {
  return 2 * offset + Number(write);
}

/**
 * What a shader may bet on, from the most to the least: also that indices stay in their stack frames; that the kernel
 * does only what its profile shows; only that its memory stays small; nothing.
 */
export type Bets = "frames" | "profile" | "memory" | "none";

/** What the host has learnt from running a kernel. It changes the shader, but never the results. */
export interface Guidance {
  /** `frames` by default. */
  readonly bets?: Bets;
  readonly profile?: ExecutionProfile;
  /** Let invocations pause, and go on in the next dispatch. */
  readonly pauses?: boolean;
  /** Long local arrays are filled at the start, and not lazily. */
  readonly fillsEagerly?: boolean;
  /** The turns of its loops that an invocation makes before it pauses, in place of the host's choice. For tests. */
  readonly turnBudget?: number;
  /** Follow a profile, or give each function one copy, even where the kernel is small enough not to. For tests. */
  readonly forces?: readonly ("profile" | "sharing")[];
}
