import type { TrapKind } from "../../base/compiled-kernel.ts";
import type { FloatMode } from "../../base/options.ts";
import type { Target } from "../../base/target.ts";
import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";

/** How a float type is carried: as itself, or as its bits when the device cannot be trusted with it. */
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
  /** Traps at the current instruction. What follows still runs, to no effect, so it must not hang or fault. */
  trapIf(failed: Value, kind: TrapKind): void;
  /** Tells the user, once, that something is done in software. */
  noteSoftware(message: string): void;
}
