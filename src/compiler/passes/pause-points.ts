import { findLiveIn } from "../analysis/live-in.ts";
import type { Loop } from "../analysis/loops.ts";
import { Ranges } from "../analysis/ranges.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { isPure } from "../ir/operations.ts";
import type { Block, IrFunction, Value } from "../ir/value.ts";
import { wordsIn } from "../ir/words.ts";

/** An inner loop that costs no more than this in all is charged to the loop around it, and never pauses. */
const SHORT_LOOP = 64;

/** The header of a loop, where an invocation can pause and later go on. */
export interface PausePoint {
  readonly header: Block;
  /** From 1. Barriers come after all others. */
  number: number;
  readonly isBarrier: boolean;
  /** What one turn takes from the budget. A CPU driver runs each inner loop at least once, even for no lane. */
  readonly cost: number;
  readonly parent: PausePoint | undefined;
  readonly children: PausePoint[];
  /** The values that are alive here, and the first word that holds each while the invocation is paused. */
  readonly slots: Map<Value, number>;
}

export interface PausePlan {
  /** Outer loops before those in them. */
  readonly points: readonly PausePoint[];
  /** The values that are cheaper to compute again than to save, in an order in which they can be. */
  readonly recomputed: readonly Value[];
  readonly slotCount: number;
}

/** Chooses where a kernel can pause, and what it saves there. Each barrier must be a loop of its own. */
export function planPauses(code: IrFunction): PausePlan {
  const costs = findPausingLoops(new Ranges(code, false));
  const [live, liveIn, fixed] = [findLiveValues(code), findLiveIn(code), findFixedValues(code)];
  const points = new Map<Loop | undefined, PausePoint>();
  const wanted = new Set<Value>();
  let slotCount = 0;
  for (const [loop, cost] of costs) {
    const { header } = loop;
    const alive = [...header.phis.filter(({ id }) => live[id]), ...liveIn[header.order]!];
    for (const value of alive) if (fixed.has(value)) wanted.add(value);
    const parent = points.get(loop.parent);
    const slots = assignSlots(
      alive.filter((value) => !fixed.has(value)),
      parent,
    );
    for (const [{ type }, slot] of slots) slotCount = Math.max(slotCount, slot + wordsIn(type));
    const point = { header, number: 0, isBarrier: isBarrier(loop), cost, parent, children: [], slots };
    parent?.children.push(point);
    points.set(loop, point);
  }
  const all = [...points.values()];
  all
    .toSorted((a, b) => Number(a.isBarrier) - Number(b.isBarrier))
    .forEach((point, index) => (point.number = index + 1));
  for (const { args } of wanted) for (const operand of args) if (operand.block) wanted.add(operand);
  return { points: all, recomputed: [...fixed].filter((value) => wanted.has(value)), slotCount };
}

function isBarrier({ header }: Loop): boolean {
  return header.condition?.op === "barrier";
}

/** The loops that can pause, outermost first, and the cost of a turn of each. */
function findPausingLoops(ranges: Ranges): Map<Loop, number> {
  const { loops } = ranges.forest;
  const costs = new Map(loops.map((loop) => [loop, 1]));
  const pausing = new Set<Loop>();
  for (const loop of loops.toReversed()) {
    const { parent } = loop;
    const total = (ranges.repeatsOf(loop) + 1) * costs.get(loop)!;
    if (!parent || isBarrier(loop) || total > SHORT_LOOP) pausing.add(loop);
    if (!parent) continue;
    if (pausing.has(loop)) pausing.add(parent);
    costs.set(parent, costs.get(parent)! + (pausing.has(loop) ? costs.get(loop)! : total));
  }
  return new Map([...costs].filter(([loop]) => pausing.has(loop)));
}

/** The values that depend only on the invocation's number and the arguments. A division stays behind its guard. */
function findFixedValues({ blocks }: IrFunction): Set<Value> {
  const fixed = new Set<Value>();
  for (const value of blocks.flatMap(({ body }) => body)) {
    const isMovable = isPure(value.op) && !/^(div|rem)_/.test(value.op);
    if (value.op === "input" || (isMovable && value.args.every((each) => !each.block || fixed.has(each))))
      fixed.add(value);
  }
  return fixed;
}

/** A value that is alive in the loop around keeps its words, so that it is restored only once on the way in. */
function assignSlots(values: readonly Value[], parent: PausePoint | undefined): Map<Value, number> {
  const slots = new Map<Value, number>();
  const taken = new Set<number>();
  const wordsAt = (slot: number, { type }: Value): number[] =>
    Array.from({ length: wordsIn(type) }, (_, word) => slot + word);
  const assign = (value: Value, slot: number): void => {
    slots.set(value, slot);
    for (const word of wordsAt(slot, value)) taken.add(word);
  };
  for (const value of values) if (parent?.slots.has(value)) assign(value, parent.slots.get(value)!);
  let next = 0;
  for (const value of values.filter((each) => !slots.has(each))) {
    while (wordsAt(next, value).some((word) => taken.has(word))) next++;
    assign(value, next);
  }
  return slots;
}
