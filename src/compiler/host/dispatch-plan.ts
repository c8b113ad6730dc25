// host/ is the host's half of its contract with a shader: how to split a launch into dispatches, fill the push
// constants and decode the report. It lives with the compiler so that both halves use the same constants.

import type { KernelLayout, PushConstant } from "../base/compiled-kernel.ts";
import { CompileError } from "../base/errors.ts";
import type { Target, Triple } from "../base/target.ts";
import { TRAP_CAPACITY } from "./report-layout.ts";
import { encodeScalar } from "./scalars.ts";

/** The quota for a kernel that names none. A run that reports `scratchExhausted` is repeated with a larger one. */
const USUAL_SCRATCH_QUOTA = 2048;
/** The state buffer starts with the last round in which any invocation paused, and two words that only the shader uses. */
export const LAST_PAUSE_WORD = 0;
export const UNFINISHED_WORDS = 1;
export const STATE_HEADER_WORDS = 32;
/** A dispatch is split to keep its scratch memory within this, unless one workgroup needs more. */
const SCRATCH_BUDGET = 64 * 2 ** 20;
const LARGEST_SCRATCH = 512 * 2 ** 20;
/** A kernel ends with a probe loop of this many iterations. If fewer run, the driver has hit its loop limit. */
export const LOOP_PROBE_TURNS = 4;

export interface DispatchRequest {
  /** By parameter index. i64 and v128 take a bigint; entries for other kinds of argument are ignored. */
  readonly scalars: readonly (number | bigint | undefined)[];
  /** Bytes of scratch memory for each invocation, at most `largestScratchQuota`. */
  readonly scratchQuota?: number;
  /** For a kernel that pauses: the turns of its loops that an invocation makes in one dispatch. */
  readonly turnBudget?: number;
}

export interface PlannedDispatch {
  readonly groups: Triple;
  readonly pushConstants: Uint8Array;
}

export interface DispatchPlan {
  /** The size of the scratch binding; zero when there is none. */
  readonly scratchBytes: number;
  /** The size of the state binding; zero when there is none. */
  readonly stateBytes: number;
  /** They are independent, unless they share scratch memory. */
  readonly dispatches: readonly PlannedDispatch[];
}

type Grid = Pick<KernelLayout, "threads" | "workgroup" | "coarsen">;

/** The workgroups that the device runs. */
export function groupCounts({ threads, workgroup, coarsen = 1 }: Grid): Triple {
  if (!threads) throw new Error("only a kernel compiled for a launch has group counts");
  const along = (axis: 0 | 1 | 2): number => Math.ceil(threads[axis] / workgroup[axis]);
  return [Math.ceil(along(0) / coarsen), along(1), along(2)];
}

/**
 * How many of a workgroup's invocations need scratch memory. That is fewer than all when the launch is narrower
 * than a one-dimensional workgroup.
 */
export function scratchSlotsPerGroup({ threads, workgroup }: Grid): number {
  const slots = workgroup[0] * workgroup[1] * workgroup[2];
  return threads && workgroup[0] === slots ? Math.min(slots, threads[0]) : slots;
}

/** The most scratch memory that one invocation can have, in bytes. */
export function largestScratchQuota(layout: Grid, target: Target): number {
  const words = Math.min(LARGEST_SCRATCH, target.maxStorageBufferRange) / 4;
  return Math.floor(words / Math.max(1, scratchSlotsPerGroup(layout))) * 4;
}

export function firstScratchQuota({ bindings }: KernelLayout): number {
  return bindings.find((binding) => binding.kind === "scratch")?.leastQuota ?? USUAL_SCRATCH_QUOTA;
}

/** The push constants of a dispatch whose invocations pause, for one of its rounds. */
export function inRound(layout: KernelLayout, { pushConstants }: PlannedDispatch, round: number): Uint8Array {
  const bytes = pushConstants.slice();
  const { offset } = layout.pushConstants.find(({ kind }) => kind === "round") ?? {};
  if (offset !== undefined) new DataView(bytes.buffer).setUint32(offset, round, true);
  return bytes;
}

/** The dispatches that run a launch's invocations, within the device's group limits and the scratch budget. */
export function planDispatches(layout: KernelLayout, target: Target, request: DispatchRequest): DispatchPlan {
  const total = groupCounts(layout);
  const usesScratch = layout.bindings.some(({ kind }) => kind === "scratch");
  const quota = Math.min(
    request.scratchQuota ?? firstScratchQuota(layout),
    largestScratchQuota(layout, target),
  );
  const slots = scratchSlotsPerGroup(layout);
  const groupBytes = usesScratch ? quota * slots : 0;
  const groupState = layout.bindings.find((binding) => binding.kind === "state")?.bytesPerGroup ?? 0;

  let room = Math.floor(
    Math.min(SCRATCH_BUDGET / (groupBytes + groupState), layout.bytecode ? TRAP_CAPACITY / slots : Infinity),
  );
  const [width, height, depth] = ([0, 1, 2] as const).map((axis) => {
    const count = Math.max(1, Math.min(total[axis], target.maxComputeWorkGroupCount[axis], room));
    room = Math.floor(room / count);
    return count;
  }) as [number, number, number];

  const dispatches: PlannedDispatch[] = [];
  for (let z = 0; z < total[2]; z += depth) {
    for (let y = 0; y < total[1]; y += height) {
      for (let x = 0; x < total[0]; x += width) {
        const pushConstants = new Uint8Array(layout.pushConstantBytes);
        const view = new DataView(pushConstants.buffer);
        for (const constant of layout.pushConstants)
          writePushConstant(view, constant, request, [x, y, z], quota);
        const groups: Triple = [
          Math.min(width, total[0] - x),
          Math.min(height, total[1] - y),
          Math.min(depth, total[2] - z),
        ];
        dispatches.push({ groups, pushConstants });
      }
    }
  }
  const groups = width * height * depth;
  return {
    scratchBytes: groupBytes * groups,
    stateBytes: groupState && 4 * STATE_HEADER_WORDS + groupState * groups,
    dispatches,
  };
}

function writePushConstant(
  view: DataView,
  constant: PushConstant,
  request: DispatchRequest,
  firstGroup: Triple,
  quota: number,
): void {
  const { offset } = constant;
  switch (constant.kind) {
    case "first-group":
      return view.setUint32(offset, firstGroup[constant.axis], true);
    case "scratch-words-per-invocation":
      return view.setUint32(offset, Math.floor(quota / 4), true);
    case "turn-budget":
      return view.setUint32(offset, request.turnBudget ?? 0, true);
    case "round":
      return view.setUint32(offset, 1, true);
    case "loop-probe":
      return view.setUint32(offset, LOOP_PROBE_TURNS, true);
    case "negative-zero":
      return view.setFloat32(offset, -0, true);
    case "argument": {
      const { type, parameter, promised } = constant;
      const words = encodeScalar(type, request.scalars[parameter], parameter);
      if (promised !== undefined && words[0] !== promised)
        throw new CompileError(
          `argument ${parameter + 1} is ${words[0]}, but the kernel was compiled for ${promised}`,
        );
      words.forEach((word, index) => view.setUint32(offset + 4 * index, word, true));
    }
  }
}
