import { Alignment } from "../analysis/alignment.ts";
import { accessKey, type ExecutionProfile } from "../base/guidance.ts";
import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import type { IrFunction } from "../ir/value.ts";

/**
 * Nothing proves that a pointer loaded from memory is aligned, and allowing for one that is not doubles each access.
 * This bets that the accesses which were always aligned in the profile stay so.
 */
export function betOnAlignment(code: IrFunction, profile: ExecutionProfile): IrFunction {
  const alignment = new Alignment(code);
  return rewrite(code, ({ builder }) => ({
    instruction(value, args) {
      if (value.op !== "load" && value.op !== "store") return PASS;
      const { width, write, origin } = value.subject;
      const seen = profile.accesses.get(accessKey(origin.offset, write));
      if (!seen || seen.wasMisaligned || alignment.remainder(value.args[0]!, width) !== undefined)
        return PASS;
      // The fields of one struct share a base, and so one check.
      const addend = (constantOperand(args[0]!, "add") ?? 0) & -width;
      const base = builder.op("sub", args[0]!, addend);
      builder.check(builder.compare("ne", builder.op("and", base, width - 1), 0), {
        kind: "bet-lost",
        origin,
      });
      args[0] = builder.op("add", builder.op("and", base, -width), addend);
      return PASS;
    },
  }));
}
