import type { Axis, Triple } from "../base/target.ts";
import { groupCounts } from "../host/dispatch-plan.ts";
import type { Builder } from "../ir/builder.ts";
import type { BuiltinVariable, Input } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import type { BuiltinName } from "./imports.ts";

export const AXES: readonly Axis[] = [0, 1, 2];

/** The largest subgroup that Vulkan allows. */
const LARGEST_SUBGROUP = 128;

/** Builds an invocation's ids and the grid's sizes. Whatever the launch fixes is a constant. */
export class Grid {
  readonly groupSize: number;
  readonly groups: Triple | undefined;
  private readonly inputs: Map<string, Input> = new Map();

  constructor(
    readonly workgroup: Triple,
    readonly threads: Triple | undefined,
  ) {
    this.groupSize = workgroup[0] * workgroup[1] * workgroup[2];
    this.groups = threads && groupCounts({ threads, workgroup });
  }

  /** Whether the thread count along some axis is not a multiple of the workgroup's size. */
  get hasPartialGroups(): boolean {
    return AXES.some((axis) => (this.threads?.[axis] ?? 0) % this.workgroup[axis] !== 0);
  }

  builtin(builder: Builder, name: BuiltinName, axis: Axis = 0): Value {
    const size = this.workgroup[axis];
    const groups = this.groups?.[axis];
    const read = (variable: BuiltinVariable, count?: number, component?: Axis): Value =>
      builder.input(this.input(variable, count === undefined ? undefined : count - 1, component));
    switch (name) {
      case "id":
        return linearIndex(
          builder,
          (each) => this.builtin(builder, "global_id", each),
          (each) => this.builtin(builder, "threads", each),
        );
      case "global_id":
        return read("GlobalInvocationId", groups && groups * size, axis);
      case "local_id":
        return read("LocalInvocationId", size, axis);
      case "local_index":
        return size === this.groupSize
          ? read("LocalInvocationId", size, 0)
          : read("LocalInvocationIndex", this.groupSize);
      case "group_id":
        return read("WorkgroupId", groups, axis);
      case "group_size":
        return builder.i32(size);
      case "group_count":
        return groups ? builder.i32(groups) : read("NumWorkgroups", undefined, axis);
      case "threads":
        return this.threads
          ? builder.i32(this.threads[axis])
          : builder.op("mul", this.builtin(builder, "group_count", axis), size);
      case "subgroup.size":
        return read("SubgroupSize", LARGEST_SUBGROUP + 1);
      case "subgroup.lane":
        return read("SubgroupLocalInvocationId", LARGEST_SUBGROUP);
    }
  }

  /** False for the padding invocations of a partial workgroup. */
  isLaunched(builder: Builder): Value {
    return AXES.reduce((all, axis) => {
      const count = this.threads?.[axis] ?? 0;
      if (count % this.workgroup[axis] === 0) return all;
      return builder.op("and", all, builder.compare("lt_u", this.builtin(builder, "global_id", axis), count));
    }, builder.bool(true));
  }

  private input(variable: BuiltinVariable, max: number | undefined, axis: Axis | undefined): Input {
    const key = `${variable}.${axis}`;
    const input = this.inputs.get(key) ?? { kind: "builtin", variable, axis, max };
    this.inputs.set(key, input);
    return input;
  }
}

/** x + width·(y + height·z). */
export function linearIndex(
  builder: Builder,
  coordinate: (axis: Axis) => Value,
  extent: (axis: Axis) => Value,
): Value {
  const row = builder.op("add", builder.op("mul", coordinate(2), extent(1)), coordinate(1));
  return builder.op("add", builder.op("mul", row, extent(0)), coordinate(0));
}
