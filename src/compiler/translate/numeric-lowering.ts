import type { TrapKind } from "../base/compiled-kernel.ts";
import type { FloatMode } from "../base/options.ts";
import type { Target } from "../base/target.ts";
import type { Builder } from "../ir/builder.ts";
import type { Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { lowerNumeric } from "../numeric/lower.ts";
import type { FloatCarriers, NumericContext } from "../numeric/scalar/context.ts";
import type { WasmInstruction } from "../wasm/module.ts";
import type { Instance } from "./instance.ts";

/** Joins the lowering of numeric instructions to the translation that it is part of. */
export class NumericLowering implements NumericContext {
  readonly builder: Builder;
  readonly target: Target;
  readonly floats: FloatMode;
  readonly carriers: FloatCarriers;
  readonly checks: boolean;
  readonly sharesRoutines: boolean;

  constructor(
    private readonly instance: Instance,
    private readonly origin: () => Origin,
  ) {
    this.builder = instance.builder;
    this.carriers = instance.carriers;
    this.sharesRoutines = instance.isSeparate;
    ({ target: this.target, floats: this.floats, checks: this.checks } = instance.request);
  }

  lower(instruction: WasmInstruction, operands: Value[]): Value {
    return lowerNumeric(this, instruction, operands);
  }

  trapIf(failed: Value, kind: TrapKind): void {
    this.instance.trapIf(failed, kind, this.origin());
  }

  noteSoftware(message: string): void {
    this.instance.notes.add("software", message, this.origin());
  }
}
