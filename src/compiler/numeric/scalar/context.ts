// This folder lowers scalar instructions, and vector/ reuses it for each lane. Every lowering gets this context,
// because the right code depends on what the device promises, on the float mode and on whether traps are checked.
import type { TrapKind } from "../../base/compiled-kernel.ts";
import type { FloatMode } from "../../base/options.ts";
import type { Target } from "../../base/target.ts";
import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";

/**
 * The IR type that holds each float type: the float itself, or an integer of its bits if the mode is `exact` or
 * the device lacks the type.
 */
export interface FloatCarriers {
  readonly f32: "f32" | "i32";
  readonly f64: "f64" | "i64";
}

/** What the translator offers to the lowering of a numeric instruction. */
export interface NumericContext {
  readonly builder: Builder;
  readonly target: Target;
  readonly floats: FloatMode;
  readonly carriers: FloatCarriers;
  /** When false, `trapIf` does nothing, and operands that would trap need no care. */
  readonly checks: boolean;
  /** Leave software routines as `routine` operations, in place of inlining them. */
  readonly sharesRoutines?: boolean;
  /** Traps at the current instruction. The code after it still runs with its stores off, so it must not hang or fault. */
  trapIf(failed: Value, kind: TrapKind): void;
  /** Tells the user, once, that something is done in software. */
  noteSoftware(message: string): void;
}
