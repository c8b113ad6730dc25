// passes/ holds the transformations that are not about memory: general optimisations, and the lowering of traps,
// 64-bit integers and split dispatches. Each takes a function and returns one, through ir/rewrite.ts.

import { PASS, rewrite, type Rewriter, type Rules } from "../ir/rewrite.ts";
import { constantOf, type Block, type IrFunction, type ValueOf } from "../ir/value.ts";

const MOST_ROUNDS = 4;

/**
 * Copies the function through the builder until no more loop phis turn out redundant, since each can enable more
 * folding.
 */
export function simplify(code: IrFunction): IrFunction {
  let current = code;
  for (let round = 0; round < MOST_ROUNDS && current.mayFoldFurther; round++)
    current = rewrite(current, branchesToChecks);
  return current;
}

/** Turns a branch to a block that only traps into a check. That removes divergent control flow around barriers. */
export function branchesToChecks(rewriter: Rewriter): Rules {
  const { builder, live } = rewriter;
  return {
    exit(block) {
      const traps = block.cases ? [] : block.successors.map((successor) => bareTrap(successor, live));
      const side = traps.findIndex((trap) => trap !== undefined);
      if (side < 0 || !block.condition) return PASS;
      const trap = traps[side]!;
      const condition = rewriter.mapped(block.condition);
      builder.offset = trap.offset;
      rewriter.check(trap, side === 0 ? condition : builder.op("not", condition));
      builder.jump(rewriter.edge(block, block.successors[1 - side]!));
    },
  };
}

/** The unconditional check that `block` starts with, if it has one and ends the invocation. */
function bareTrap({ successors, body }: Block, live: Uint8Array): ValueOf<"check"> | undefined {
  if (successors.length > 0) return undefined;
  const first = body.find(({ id }) => live[id]);
  return first?.op === "check" && constantOf(first.args[0]!) === 1 && first.args[1]!.op === "constant"
    ? first
    : undefined;
}
