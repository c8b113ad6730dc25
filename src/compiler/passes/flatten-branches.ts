import { findLiveValues } from "../ir/liveness.ts";
import { isPure, type Operation } from "../ir/operations.ts";
import { Rewriter } from "../ir/rewrite.ts";
import { isVector, type Block, type IrFunction } from "../ir/value.ts";

const LONGEST_ARM = 3;
const COSTLY: ReadonlySet<Operation> = new Set(["div_u", "div_s", "rem_u", "fdiv", "sqrt", "math"] as const);

/** Turns an `if` whose arms only work out a few values into selects. */
export function flattenBranches(code: IrFunction): IrFunction {
  const live = findLiveValues(code);
  return code.blocks.some((block) => joinOf(block, live)) ? new Flattener(code).run() : code;
}

function isShortArm({ predecessors, successors, phis, body }: Block, live: Uint8Array): boolean {
  if (predecessors.length !== 1 || successors.length !== 1 || phis.length > 0) return false;
  const work = body.filter(({ id }) => live[id]);
  return work.length <= LONGEST_ARM && work.every(({ op }) => isPure(op) && !COSTLY.has(op));
}

/** Where both ways out of `block` meet after no more than a short arm. */
function joinOf({ successors, cases }: Block, live: Uint8Array): Block | undefined {
  if (successors.length !== 2 || cases) return undefined;
  const [first, second] = successors.map((successor) =>
    isShortArm(successor, live) ? successor.successors[0] : successor,
  );
  return first === second && !first!.isLoopHeader && !first!.phis.some(({ type }) => isVector(type))
    ? first
    : undefined;
}

class Flattener extends Rewriter {
  protected override exit(block: Block): void {
    const join = joinOf(block, this.live);
    if (!join) return super.exit(block);
    const [whenTrue, whenFalse] = block.successors.map((successor) => {
      if (successor !== join) this.copyBody(successor);
      return join.predecessors.indexOf(successor === join ? block : successor);
    }) as [number, number];
    for (const phi of join.phis) {
      if (this.live[phi.id])
        this.setPhi(
          phi,
          this.builder.select(
            this.mapped(block.condition!),
            this.mapped(phi.args[whenTrue]!),
            this.mapped(phi.args[whenFalse]!),
          ),
        );
    }
    this.builder.jump(this.copies[join.order]!);
  }
}
