import { Rewriter } from "../ir/rewrite.ts";
import type { Trap } from "../ir/subjects.ts";
import { constantOf, type Block, type IrFunction, type Value } from "../ir/value.ts";

const MOST_ROUNDS = 4;

/** Builds a function again for as long as that may fold more. */
export function simplify(code: IrFunction): IrFunction {
  let current = code;
  for (let round = 0; round < MOST_ROUNDS && current.mayFoldFurther; round++)
    current = new Simplifier(current).run();
  return current;
}

/** Also turns a branch to a bare trap into a check, which keeps the code straight and its barriers together. */
export class Simplifier extends Rewriter {
  protected override instruction(value: Value, args: Value[]): Value | undefined {
    return value.op === "check" ? void this.check(value, args[0]!) : super.instruction(value, args);
  }

  /** Builds `check` anew, with `failed` as its condition. */
  protected check(check: Value, failed: Value): void {
    this.builder.check(failed, check.subject as Trap, this.mapped(check.args[1]!));
  }

  protected override exit(block: Block): void {
    const { builder } = this;
    const traps = block.cases ? [] : block.successors.map((successor) => this.bareTrap(successor));
    const side = traps.findIndex((trap) => trap !== undefined);
    if (side < 0 || !block.condition) return super.exit(block);
    const trap = traps[side]!;
    const condition = this.mapped(block.condition);
    builder.offset = trap.offset;
    this.check(trap, side === 0 ? condition : builder.op("not", condition));
    builder.jump(this.edge(block, block.successors[1 - side]!));
  }

  private bareTrap({ successors, body }: Block): Value | undefined {
    if (successors.length > 0) return undefined;
    const first = body.find(({ id }) => this.live[id]);
    return first?.op === "check" && constantOf(first.args[0]!) === 1 && first.args[1]!.op === "constant"
      ? first
      : undefined;
  }
}
