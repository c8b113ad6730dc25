import { findLiveValues } from "../ir/liveness.ts";
import { isPure, type Operation } from "../ir/operations.ts";
import { PASS, rewrite, Rewriter, type Rules } from "../ir/rewrite.ts";
import { isVector, type Block, type IrFunction } from "../ir/value.ts";

const LONGEST_ARM = 3;
const COSTLY: ReadonlySet<Operation> = new Set(["div_u", "div_s", "rem_u", "fdiv", "sqrt", "math"] as const);

/** If-conversion: turns a branch whose arms only compute a few cheap, pure values into selects. */
export function flattenBranches(code: IrFunction): IrFunction {
  const live = findLiveValues(code);
  return code.blocks.some((block) => joinOf(block, live)) ? rewrite(code, armsToSelects) : code;
}

function isShortArm({ predecessors, successors, phis, body }: Block, live: Uint8Array): boolean {
  if (predecessors.length !== 1 || successors.length !== 1 || phis.length > 0) return false;
  const work = body.filter(({ id }) => live[id]);
  return work.length <= LONGEST_ARM && work.every(({ op }) => isPure(op) && !COSTLY.has(op));
}

/** The block where both successors of `block` meet, if each path has at most one short arm. */
function joinOf({ successors, cases }: Block, live: Uint8Array): Block | undefined {
  if (successors.length !== 2 || cases) return undefined;
  const [first, second] = successors.map((successor) =>
    isShortArm(successor, live) ? successor.successors[0] : successor,
  );
  return first === second && !first!.isLoopHeader && !first!.phis.some(({ type }) => isVector(type))
    ? first
    : undefined;
}

function armsToSelects(rewriter: Rewriter): Rules {
  const { builder, live } = rewriter;
  return {
    exit(block) {
      const join = joinOf(block, live);
      if (!join) return PASS;
      const arms = block.successors.map((successor) => {
        if (successor !== join) rewriter.copyBody(successor);
        return join.predecessors.indexOf(successor === join ? block : successor);
      });
      for (const phi of join.phis.filter(({ id }) => live[id])) {
        const condition = rewriter.mapped(block.condition!);
        const [whenTrue, whenFalse] = arms.map((arm) => rewriter.mapped(phi.args[arm]!));
        rewriter.setPhi(phi, builder.select(condition, whenTrue!, whenFalse!));
      }
      builder.jump(rewriter.copies[join.order]!);
    },
  };
}
