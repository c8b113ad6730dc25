import { findLiveValues } from "../ir/liveness.ts";
import type { StackSlot } from "../ir/subjects.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";

/** Calls `update` on every live value in order, and again until it reports no change. */
export function iterateToFixpoint(code: IrFunction, update: (value: Value) => boolean): void {
  const live = findLiveValues(code);
  const feedsBack = code.blocks.some(({ isLoopHeader }) => isLoopHeader);
  for (let changed = true, round = 0; changed && (feedsBack || round === 0); round++) {
    changed = false;
    for (const block of code.blocks) {
      for (const phi of block.phis) if (live[phi.id] && update(phi)) changed = true;
      for (const value of block.body) if (live[value.id] && update(value)) changed = true;
    }
  }
}

/** The value that each `restore` brings back, by its subject. */
export function savedValues(code: IrFunction): ReadonlyMap<StackSlot, Value> {
  return new Map(findValues(code, "save").map(({ subject, args }) => [subject, args[0]!]));
}
