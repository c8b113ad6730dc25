import type { Value } from "../../ir/value.ts";
import { absolute, constantLike } from "./bits.ts";
import type { NumericContext } from "./context.ts";
import { inlineRoutine } from "./library.ts";

type Division = "div_s" | "div_u" | "rem_s" | "rem_u";

/** Checks for traps. The division runs even after a trap, so a divisor that SPIR-V leaves undefined becomes 1. */
function safeDivisor(context: NumericContext, name: Division, dividend: Value, divisor: Value): Value {
  const { builder } = context;
  // Dividing the lowest integer by -1 overflows. Any remainder by -1 is 0, so dividing by 1 gives the same result.
  let unsafe = name === "rem_s" ? builder.compare("eq", divisor, -1) : builder.bool(false);
  if (context.checks) {
    const zero = builder.compare("eq", divisor, 0);
    context.trapIf(zero, "integer-divide-by-zero");
    if (name === "div_s") {
      const lowest = constantLike(builder, dividend, dividend.type === "i64" ? 1n << 63n : 1n << 31n);
      unsafe = builder.op("and", builder.compare("eq", dividend, lowest), builder.compare("eq", divisor, -1));
      context.trapIf(unsafe, "integer-overflow");
    }
    unsafe = builder.op("or", unsafe, zero);
  }
  return builder.select(unsafe, constantLike(builder, divisor, 1), divisor);
}

function softwareQuotient(context: NumericContext, signed: boolean, a: Value, b: Value): Value {
  const { builder } = context;
  if (!signed) return inlineRoutine(context, "i64_div_u", [a, b]);
  const quotient = softwareQuotient(context, false, absolute(builder, a), absolute(builder, b));
  return builder.select(
    builder.compare("lt_s", builder.op("xor", a, b), 0),
    builder.op("neg", quotient),
    quotient,
  );
}

export function divideIntegers(
  context: NumericContext,
  name: Division,
  dividend: Value,
  given: Value,
): Value {
  const { builder } = context;
  const divisor = safeDivisor(context, name, dividend, given);
  const native = dividend.type === "i32" || context.target.int64;
  // Vulkan leaves OpSRem undefined for negative operands, so a signed remainder is computed from the quotient.
  if (native && name !== "rem_s") return builder.op(name, dividend, divisor);
  const quotient = native
    ? builder.op("div_s", dividend, divisor)
    : softwareQuotient(context, name.endsWith("s"), dividend, divisor);
  return name.startsWith("div")
    ? quotient
    : builder.op("sub", dividend, builder.op("mul", quotient, divisor));
}
