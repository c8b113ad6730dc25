import { dominates } from "./dominance.ts";
import type { Block, IrFunction, Value } from "./value.ts";

/** The operations whose operands all have the result's type. */
// prettier-ignore
const UNIFORMLY_TYPED: ReadonlySet<string> = new Set([
  "phi", "add", "sub", "mul", "neg", "and", "or", "xor", "not", "div_u", "div_s", "rem_u", "min_u", "min_s", "max_u", "max_s",
  "fadd", "fsub", "fmul", "fdiv", "fneg", "fabs", "fmin", "fmax", "sqrt", "floor", "ceil", 
]);

/** The ways in which a function breaks the IR's rules; none for a sound one. */
export function verifyFunction({ blocks }: IrFunction): string[] {
  const faults: string[] = [];
  const defined = new Set<Value>();
  for (const block of blocks) {
    const report = (fault: string): number => faults.push(`b${block.order}: ${fault}`);
    const checkUse = (user: string, used: Value, at: Block, inOrder: boolean): void => {
      const isAvailable =
        !used.block ||
        (blocks[used.block.order] === used.block &&
          dominates(used.block, at) &&
          (!inOrder || defined.has(used)));
      if (used.replacement || !isAvailable) report(`${user} uses a ${used.op} that does not dominate it`);
    };
    for (const value of [...block.phis, ...block.body]) {
      const isPhi = value.op === "phi";
      if (isPhi && value.args.length !== block.predecessors.length)
        report("a phi does not have one operand for each predecessor");
      else
        value.args.forEach((used, index) =>
          checkUse(value.op, used, isPhi ? block.predecessors[index]! : block, !isPhi),
        );
      if (UNIFORMLY_TYPED.has(value.op) && value.args.some(({ type }) => type !== value.type))
        report(`${value.op} mixes types`);
      defined.add(value);
    }
    if (block.condition) checkUse("the exit", block.condition, block, true);
    if (block.condition && block.condition.type !== (block.cases ? "i32" : "bool"))
      report("the exit's condition has the wrong type");
    if (!block.condition && block.successors.length > 1) report("it has several successors and no condition");
    for (const successor of block.successors) {
      if (blocks[successor.order] !== successor || !successor.predecessors.includes(block))
        report("an edge leads out of the function");
      else if (successor.order <= block.order && !(successor.isLoopHeader && dominates(successor, block)))
        report("a back edge does not close a loop");
    }
  }
  return faults;
}
