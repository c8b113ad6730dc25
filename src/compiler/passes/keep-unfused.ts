import { MATH_NAMES } from "../ir/device-operations.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import type { Input } from "../ir/subjects.ts";
import { findValues, isVector, laneType, type IrFunction, type Value } from "../ir/value.ts";
import type { Request } from "../kernel/request.ts";

const NEGATIVE_ZERO: Input = { kind: "negative-zero" };

/** A standalone shader's host would not know to supply the zero. */
export function needsUnfusing({ target, floats, threads }: Request): boolean {
  const mayReorder = !target.float32Controls.keepsSignedZeroInfNan;
  return target.avoidsNoContraction === true && !mayReorder && floats !== "fast" && threads !== undefined;
}

/**
 * Keeps f32 products from being fused into sums, without `NoContraction`. Each becomes `fma(a, b, -0)`, which has the
 * same value, down to the sign of a zero, and leaves nothing to fuse. The zero is a push constant, so that the driver
 * cannot fold it away.
 */
export function keepUnfused(code: IrFunction): IrFunction {
  const isProduct = ({ op, type }: Value): boolean => op === "fmul" && laneType(type) === "f32";
  if (!findValues(code, "fmul").some(isProduct)) return code;
  return rewrite(code, ({ builder }) => ({
    instruction(value, args) {
      if (!isProduct(value)) return PASS;
      const zero = builder.bitcast("f32", builder.input(NEGATIVE_ZERO));
      const addend = isVector(value.type) ? builder.vector([zero, zero, zero, zero]) : zero;
      return builder.emit("math", value.type, [...args, addend], MATH_NAMES.indexOf("fma"));
    },
  }));
}
