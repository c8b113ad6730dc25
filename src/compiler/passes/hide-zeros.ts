import { PASS, rewrite } from "../ir/rewrite.ts";
import type { Input } from "../ir/subjects.ts";
import { findValues, isWide, type IrFunction, type Value } from "../ir/value.ts";

const ARITHMETIC = ["fadd", "fsub", "fmul", "fdiv"] as const;
const GROUP_COUNT: Input = { kind: "builtin", variable: "NumWorkgroups", axis: 0 };

/**
 * lavapipe takes `x * 0` and `0 / x` for 0, `x + 0` for x and `x / 0` for undefined, whatever the float mode. So a
 * constant zero in float arithmetic becomes a value that the driver cannot know: it is not zero when no group runs.
 */
export function hideZeros(code: IrFunction): IrFunction {
  const exposed = new Set<Value>(findValues(code, ...ARITHMETIC).filter(({ args }) => args.some(holdsZero)));
  if (exposed.size === 0) return code;
  return rewrite(code, (rewriter) => {
    const { builder } = rewriter;
    const hide = (operand: Value): Value => {
      if (!holdsZero(operand)) return operand;
      if (operand.op === "vector") return builder.vector(operand.args.map(hide));
      const never = builder.compare("eq", builder.input(GROUP_COUNT), 0);
      return builder.select(never, builder.constant(operand.type, -1), operand);
    };
    return {
      instruction: (value, args) => (exposed.has(value) ? rewriter.copy(value, args.map(hide)) : PASS),
    };
  });
}

/** Whether this is a float zero of either sign, or a vector with one. */
function holdsZero(value: Value): boolean {
  if (value.op === "vector") return value.args.some(holdsZero);
  if (value.op !== "constant") return false;
  return isWide(value.type) ? BigInt.asUintN(63, value.wide) === 0n : value.immediate << 1 === 0;
}
