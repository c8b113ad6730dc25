import type { Axis, Target } from "../base/target.ts";
import { scratchSlotsPerGroup } from "../host/dispatch-plan.ts";
import type { Builder } from "../ir/builder.ts";
import { rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Input } from "../ir/subjects.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";
import { AXES, Grid, linearIndex } from "../kernel/grid.ts";
import type {} from "../kernel/imports.ts";
import type { KernelFacts } from "../translate/translate.ts";

/**
 * Lets the host split a launch into several dispatches, by adding each dispatch's first workgroup to the ids. A
 * launch is split when it exceeds the device's workgroup count or the scratch budget.
 */
export function allowSplitDispatch(code: IrFunction, { grid, request }: KernelFacts): IrFunction {
  const usesScratch = findValues(code, "read", "write").some(
    ({ subject }) => subject.kind === "scratch" || subject.kind === "state",
  );
  const splitAxes = AXES.filter(
    (axis) => (grid.groups?.[axis] ?? 1) > (usesScratch ? 1 : request.target.maxComputeWorkGroupCount[axis]),
  );
  if (!usesScratch && splitAxes.length === 0) return code;
  return rewrite(code, (rewriter) => new DispatchSplitter(rewriter, grid, splitAxes, request.target));
}

class DispatchSplitter implements Rules {
  private readonly builder: Builder;
  private readonly firstGroups: ReadonlyMap<Axis | undefined, Input>;

  constructor(
    private readonly rewriter: Rewriter,
    private readonly grid: Grid,
    splitAxes: readonly Axis[],
    private readonly target: Target,
  ) {
    this.builder = rewriter.builder;
    this.firstGroups = new Map(splitAxes.map((axis) => [axis, { kind: "first-group", axis }]));
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    const { builder } = this;
    const input = value.op === "input" ? value.subject : undefined;
    if (input?.kind === "scratch-slot") return this.scratchSlot();
    const copy = this.rewriter.copy(value, args)!;
    const firstGroup = input?.kind === "builtin" && this.firstGroups.get(input.axis);
    if (!firstGroup) return copy;
    const scale =
      input.variable === "WorkgroupId"
        ? 1
        : input.variable === "GlobalInvocationId"
          ? this.grid.workgroup[input.axis!]
          : 0;
    return builder.op("add", copy, builder.op("mul", builder.input(firstGroup), scale));
  }

  /**
   * The invocation's index within this dispatch, not within the launch: each dispatch reuses the scratch buffer.
   * A dispatch has a second row or plane only if the first is as long as it can be. So the strides are constants, and
   * stay right when the host submits it a slice at a time.
   */
  private scratchSlot(): Value {
    const { builder, grid } = this;
    const dispatch = new Grid(grid.workgroup, undefined);
    const group = linearIndex(
      builder,
      (axis) => dispatch.builtin(builder, "group_id", axis),
      (axis) =>
        grid.groups
          ? builder.i32(Math.min(grid.groups[axis], this.target.maxComputeWorkGroupCount[axis]))
          : dispatch.builtin(builder, "group_count", axis),
    );
    return builder.op(
      "add",
      builder.op("mul", group, scratchSlotsPerGroup(grid)),
      dispatch.builtin(builder, "local_index"),
    );
  }
}
