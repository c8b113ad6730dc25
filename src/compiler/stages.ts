import type { IrFunction } from "./ir/value.ts";

/** The stages that produce IR, in order. One may be skipped, or run again for another variant of a kernel. */
export const STAGES = [
  "translate",
  "simplify",
  "interpret",
  "place accesses",
  "lower memory",
  "arrays to registers",
  "merge counters",
  "converge",
  "allow pauses",
  "split i64",
  "lower traps",
  "drop clamps",
  "hoist accesses",
  "flatten",
  "unroll in part",
  "coarsen",
  "join elements",
  "clamp accesses",
  "split dispatch",
  "hide zeros",
  "fuse products",
  "keep unfused",
  "structure",
] as const;

export type Stage = (typeof STAGES)[number];

/** Sees the IR after each stage, to print or verify it. */
export type StageObserver = (stage: Stage, code: IrFunction) => void;

/** Shows a stage's result to the observer, and hands it on. */
export type Checkpoint = <T extends IrFunction>(stage: Stage, code: T) => T;
