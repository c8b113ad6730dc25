import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, type Pass, type Rewriter, type Rules } from "../ir/rewrite.ts";
import type { Input, WordArray } from "../ir/subjects.ts";
import { Block, type IrFunction, type Value } from "../ir/value.ts";
import { Grid, linearIndex } from "../kernel/grid.ts";

const COPY: Input = { kind: "copy" };

/** The grid that the device runs: workgroups of the same size, and 1/`factor` as many along x. */
export function coarseGrid({ workgroup, groups, threads }: Grid, factor: number): Grid {
  if (!threads) return new Grid(workgroup, undefined);
  return new Grid(workgroup, [Math.ceil(groups![0] / factor) * workgroup[0], threads[1], threads[2]]);
}

/**
 * Computes an invocation's ids from its device thread's, and from which copy it is. A thread takes `factor` neighbours
 * along x. So its workgroup stands for `factor` of the kernel's, side by side, each with workgroup memory of its own.
 */
export function spreadIds(code: IrFunction, grid: Grid, device: Grid, factor: number): IrFunction {
  return rewrite(code, (rewriter) => new IdSpreader(rewriter, grid, device, factor));
}

class IdSpreader implements Rules {
  private readonly builder: Builder;
  private readonly widened: Map<WordArray, WordArray> = new Map();
  private readonly last: Block = new Block();

  constructor(
    rewriter: Rewriter,
    private readonly grid: Grid,
    private readonly device: Grid,
    private readonly factor: number,
  ) {
    this.builder = rewriter.builder;
  }

  /** The last device workgroup may stand for more of the kernel's than there are. */
  begin(): void {
    const { builder } = this;
    const { groups, workgroup } = this.grid;
    if (!groups || groups[0] % this.factor === 0) return;
    const first = new Block();
    builder.branch(
      builder.compare("lt_u", this.spread("global_id"), groups[0] * workgroup[0]),
      first,
      this.last,
    );
    builder.enter(first);
  }

  instruction(value: Value, args: Value[]): Value | Pass {
    const { builder } = this;
    if (value.op === "input") return this.input(value.subject);
    if (value.op !== "read" && value.op !== "write" && value.op !== "update") return PASS;
    const array = value.subject;
    if (array.kind !== "shared") return PASS;
    const wide = this.widened.get(array) ?? { kind: "shared", words: array.words * this.factor };
    this.widened.set(array, wide);
    const [index, ...operands] = args;
    const placed = builder.op("add", index!, builder.op("mul", this.groupInDevice(), array.words));
    return value.op === "read"
      ? builder.read(wide, placed)
      : builder.emit(value.op, value.type, [placed, ...operands], value.immediate, wide);
  }

  exit({ successors }: Block): void | Pass {
    return successors.length === 0 ? this.builder.jump(this.last) : PASS;
  }

  complete(): void {
    this.builder.enter(this.last);
    this.builder.end();
  }

  private input(input: Input): Value | Pass {
    const { builder, device, factor } = this;
    if (input.kind !== "builtin" || input.isOfDevice || (input.axis ?? 0) !== 0) return PASS;
    const localX = (): Value => builder.op("rem_u", this.spread("local_id"), device.workgroup[0]);
    switch (input.variable) {
      case "GlobalInvocationId":
        return this.spread("global_id");
      case "LocalInvocationId":
        return localX();
      case "LocalInvocationIndex":
        return linearIndex(
          builder,
          (axis) => (axis === 0 ? localX() : device.builtin(builder, "local_id", axis)),
          (axis) => builder.i32(device.workgroup[axis]),
        );
      case "WorkgroupId":
        return builder.op(
          "add",
          builder.op("mul", device.builtin(builder, "group_id"), factor),
          this.groupInDevice(),
        );
      case "NumWorkgroups":
        return builder.op("mul", device.builtin(builder, "group_count"), factor);
      default:
        return PASS;
    }
  }

  private groupInDevice(): Value {
    return this.builder.op("div_u", this.spread("local_id"), this.grid.workgroup[0]);
  }

  private spread(id: "global_id" | "local_id"): Value {
    const { builder } = this;
    return builder.op(
      "add",
      builder.op("mul", this.device.builtin(builder, id), this.factor),
      builder.input(COPY),
    );
  }
}
