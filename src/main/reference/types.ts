import type { TrapKind } from "../../compiler/base/compiled-kernel.ts";
import type { Position } from "../../compiler/base/errors.ts";
import type { CompileOptions, Launch } from "../../compiler/base/options.ts";
import type { ExecutionCounts } from "../../protocol/reference.ts";

/** One run of a kernel, described as it is to the compiler and the device. */
export interface ReferenceStep {
  readonly bytes: Uint8Array;
  readonly options: CompileOptions & { readonly launch: Launch };
  /** By parameter index. Only `scalar` parameters are read. */
  readonly args: readonly (number | bigint | undefined)[];
  readonly subgroupSize: number;
}

/** `count` also counts instructions and bytes, and `races` also looks for races and partial barriers. */
export type CpuMode = "plain" | "count" | "races";

export interface CpuRequest {
  readonly kernel: ReferenceStep;
  /** The contents of the launch's buffers. */
  readonly buffers: Readonly<Record<string, Uint8Array>>;
  readonly mode: CpuMode;
  /** Visit the workgroups in a scattered order, and stop after this long. */
  readonly budgetMs?: number;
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
export interface Race {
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

/** What a kernel's code has in it that lets a correct device differ from the CPU. */
export type Trait =
  | "float-arithmetic"
  /** Or a square root. */
  | "division"
  /** A transcendental import. */
  | "maths"
  /** Last bits that are the device's in every mode: the other maths imports, and sums in no fixed order. */
  | "device-rounding"
  /** The value that an atomic instruction found is used. */
  | "atomic-order"
  | "subgroups";

export interface CpuRun {
  /** The buffers whose contents changed. */
  readonly buffers: Record<string, Uint8Array>;
  /** Without compiling and copying. */
  readonly timeNs: number;
  /** How many ran: fewer than all only when the budget ended. */
  readonly invocations: number;
  /** Lowest invocation first. */
  readonly traps: readonly CpuTrap[];
  readonly races: readonly Race[];
  readonly partialBarriers: readonly PartialBarrier[];
  readonly counts?: ExecutionCounts;
  readonly traits: readonly Trait[];
}
