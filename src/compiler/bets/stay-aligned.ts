import { Rewriter } from "../ir/rewrite.ts";
import type { Access } from "../ir/subjects.ts";
import { constantOf, findValues, type IrFunction, type Value } from "../ir/value.ts";
import { measure, type PlacedKernel } from "../memory/place-accesses.ts";

/** With fewer, the smaller shader is not worth a second one. */
const FEWEST_ACCESSES = 12;

/**
 * Nothing proves that a pointer loaded from memory is aligned, and allowing for one that is not doubles
 * each access. This variant bets that the module's alignment hints are true.
 */
export function betOnAlignment(kernel: PlacedKernel): PlacedKernel | undefined {
  const { code, ranges } = kernel;
  const unproven = findValues(code, ({ op, args, subject }) => {
    const access = op === "load" || op === "store" ? (subject as Access) : undefined;
    return (
      access?.claimsAlignment === true &&
      ranges.alignment.remainder(args[0]!, Math.min(access.width, 4)) === undefined
    );
  });
  return unproven.length < FEWEST_ACCESSES
    ? undefined
    : measure(new Aligner(code, new Set(unproven)).run(), kernel.facts, kernel.notes);
}

class Aligner extends Rewriter {
  constructor(
    code: IrFunction,
    private readonly unproven: ReadonlySet<Value>,
  ) {
    super(code);
  }

  protected override instruction(value: Value, args: Value[]): Value | undefined {
    if (this.unproven.has(value)) {
      const { builder } = this;
      const { width, origin } = value.subject as Access;
      // The fields of one struct share a base, and so one check.
      const addend = args[0]!.op === "add" ? (constantOf(args[0]!.args[1]!) ?? 0) & -width : 0;
      const base = builder.op("sub", args[0]!, addend);
      builder.check(builder.compare("ne", builder.op("and", base, width - 1), 0), {
        kind: "bet-lost",
        origin,
      });
      args[0] = builder.op("add", builder.op("and", base, -width), addend);
    }
    return super.instruction(value, args);
  }
}
