// What a CPU run is asked and what it answers. This folder holds the definitions that the instrumenter, the runtime
// and the verifier all use, so that none of them has to import from another for a type or an address.
import type { TrapKind } from "../../../compiler/base/compiled-kernel.ts";
import type { Position } from "../../../compiler/base/errors.ts";
import type { ExecutionProfile } from "../../../compiler/base/guidance.ts";
import type { CompileOptions, Launch } from "../../../compiler/base/options.ts";
import type { ExecutionCounts } from "../../../protocol/reference.ts";

/** One run of a kernel, described as it is to the compiler and the device. */
export interface ReferenceStep {
  readonly bytes: Uint8Array;
  readonly options: CompileOptions & { readonly launch: Launch };
  /** By parameter index. Only `scalar` parameters are read. */
  readonly args: readonly (number | bigint | undefined)[];
  readonly subgroupSize: number;
}

/**
 * `plain` only runs the kernel. `count` also counts instructions and bytes. `verify` also watches how memory is used,
 * and `races` does that and looks for races and partial barriers. `profile` records what the compiler may bet on.
 * `addresses` tells an observer of every access to a buffer or to workgroup memory. `bare` checks nothing, for timing.
 */
export type CpuMode = "plain" | "count" | "verify" | "races" | "profile" | "addresses" | "bare";

export interface CpuRequest {
  readonly kernel: ReferenceStep;
  /** The contents of the launch's buffers. */
  readonly buffers: Readonly<Record<string, Uint8Array>>;
  readonly mode: Exclude<CpuMode, "addresses" | "bare">;
  /** Visit the workgroups in a scattered order, and stop after this long. */
  readonly budgetMs?: number;
  /** Start with the workgroup of this invocation. */
  readonly firstInvocation?: number;
  /** How many bytes of accesses to own memory the search for mistaken sharing may look at. */
  readonly sharingBudget?: number;
}

export interface CpuTrap {
  readonly kind: TrapKind;
  readonly position: Position;
  /** The lowest invocation that trapped here. */
  readonly invocation: number;
  readonly count: number;
  /** That invocation's access, if it was outside a buffer. The byte is negative before the buffer. */
  readonly access?: { readonly buffer: string; readonly byte: number; readonly write: boolean };
}

export interface RaceAccess {
  readonly invocation: number;
  readonly position: Position;
  readonly write: boolean;
  readonly atomic: boolean;
}

/** The first race between two instructions. */
export interface DataRace {
  /** How many accesses by one of the two raced with an earlier one by the other. */
  readonly count: number;
  /** Absent for workgroup memory. */
  readonly buffer?: string;
  readonly byte: number;
  readonly earlier: RaceAccess;
  readonly later: RaceAccess;
  /** A barrier could order the two. */
  readonly sameGroup: boolean;
}

/** The first time that part of a workgroup reached this barrier without the rest. */
export interface PartialBarrier {
  readonly position: Position;
  readonly arrived: number;
  readonly groupSize: number;
  /** One invocation that arrived, and one that did not. */
  readonly invocation: number;
  readonly absent: number;
  /** The barrier that the absent one waits at instead, unless it has returned. */
  readonly absentAt?: Position;
}

/** The first time that a shuffle read a lane which is past the subgroup, or inactive. */
export interface UndefinedShuffle {
  readonly position: Position;
  readonly invocation: number;
  readonly lane: number;
  /** The lane that it read. */
  readonly source: number;
  readonly subgroupSize: number;
}

/** An access to own memory that makes sense only if invocations shared that memory. */
export interface MistakenSharing {
  readonly position: Position;
  readonly invocation: number;
  /** For a read, the write by another invocation that it would have seen. Absent for an atomic write. */
  readonly writer?: { readonly position: Position; readonly invocation: number };
}

/** A feature of a kernel's code that lets a correct device differ from the CPU. */
export type Trait =
  | "float-arithmetic"
  /** A float division or square root. */
  | "division"
  /** A transcendental import. */
  | "maths"
  /** Rounding that depends on the device in every mode: the other maths imports, and sums in no fixed order. */
  | "device-rounding"
  /** The kernel uses the value that an atomic instruction returns. */
  | "atomic-order"
  | "subgroups";

export interface CpuRun {
  /** The buffers whose contents changed. */
  readonly buffers: Record<string, Uint8Array>;
  /** The time that the invocations took, without compiling and copying. */
  readonly timeNs: number;
  /** How many invocations ran. It is all of them, unless `budgetMs` ran out. */
  readonly invocations: number;
  /** Lowest invocation first. */
  readonly traps: readonly CpuTrap[];
  readonly races: readonly DataRace[];
  readonly partialBarriers: readonly PartialBarrier[];
  readonly undefinedShuffles: readonly UndefinedShuffle[];
  readonly mistakenSharing: readonly MistakenSharing[];
  /** Some invocation stored to a buffer, even if that changed nothing. It is not tracked in the `plain` mode. */
  readonly wroteBuffer: boolean;
  readonly counts?: ExecutionCounts;
  readonly profile?: ExecutionProfile;
  readonly traits: readonly Trait[];
}
