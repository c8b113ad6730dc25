import { MATH_NAMES } from "../ir/device-operations.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";

/**
 * With fast floats, fuses a loop's `phi * b + c` into one instruction. Drivers fuse other products themselves, but Mesa
 * first moves such a product to the end of the turn before, away from its sum.
 */
export function fuseProducts(code: IrFunction): IrFunction {
  const isOfPhi = ({ op, args, block }: Value): boolean =>
    op === "fmul" &&
    block!.isLoopHeader &&
    args.some((factor) => factor.op === "phi" && factor.block === block);
  const sums = findValues(code, "fadd").filter(({ type, args }) => type === "f32" && args.some(isOfPhi));
  if (sums.length === 0) return code;
  const live = findLiveValues(code);
  const uses = new Map<Value, number>();
  for (const { phis, body } of code.blocks)
    for (const { id, args } of [...phis, ...body])
      if (live[id]) for (const used of args) uses.set(used, (uses.get(used) ?? 0) + 1);
  const sides = new Map(
    sums.map((sum) => [sum, sum.args.findIndex((term) => isOfPhi(term) && uses.get(term) === 1)]),
  );

  return rewrite(code, (rewriter) => ({
    instruction(value, args) {
      const side = sides.get(value) ?? -1;
      if (side < 0) return PASS;
      const factors = value.args[side]!.args.map((factor) => rewriter.mapped(factor));
      return rewriter.builder.emit("math", "f32", [...factors, args[1 - side]!], MATH_NAMES.indexOf("fma"));
    },
  }));
}
