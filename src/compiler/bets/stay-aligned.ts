import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, type Rules } from "../ir/rewrite.ts";
import { constantOf, findValues, isAccess, type Value } from "../ir/value.ts";
import { measure, type PlacedKernel } from "../memory/place-accesses.ts";

/** With fewer unproven accesses than this, the saving is not worth a second shader. */
const FEWEST_ACCESSES = 12;

/**
 * Speculates that the module's alignment hints are true. Nothing proves that a pointer loaded from memory is
 * aligned, and an access that may be unaligned touches two words. Undefined when too few accesses would gain.
 */
export function betOnAlignment(kernel: PlacedKernel): PlacedKernel | undefined {
  const { code, ranges } = kernel;
  const unproven = findValues(code, "load", "store").filter(
    ({ args, subject }) =>
      subject.claimsAlignment &&
      ranges.alignment.remainder(args[0]!, Math.min(subject.width, 4)) === undefined,
  );
  if (unproven.length < FEWEST_ACCESSES) return undefined;
  const aligned = rewrite(code, ({ builder }) => checkAlignment(builder, new Set(unproven)));
  return measure(aligned, kernel.facts, kernel.notes);
}

function checkAlignment(builder: Builder, unproven: ReadonlySet<Value>): Rules {
  return {
    instruction(value, args) {
      if (!isAccess(value) || !unproven.has(value)) return PASS;
      const { width, origin } = value.subject;
      // The fields of one struct share a base, and so one check.
      const addend = args[0]!.op === "add" ? (constantOf(args[0]!.args[1]!) ?? 0) & -width : 0;
      const base = builder.op("sub", args[0]!, addend);
      builder.check(builder.compare("ne", builder.op("and", base, width - 1), 0), {
        kind: "bet-lost",
        origin,
      });
      // The mask changes nothing once the check has passed, but lets the alignment analysis prove the result.
      args[0] = builder.op("add", builder.op("and", base, -width), addend);
      return PASS;
    },
  };
}
