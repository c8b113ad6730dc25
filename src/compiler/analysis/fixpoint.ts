import type { Subject } from "../ir/subjects.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";

/** Calls `update` on every value in order, and again until it reports no change. */
export function iterateToFixpoint({ blocks }: IrFunction, update: (value: Value) => boolean): void {
  for (let changed = true; changed;) {
    changed = false;
    for (const block of blocks) {
      for (const phi of block.phis) changed = update(phi) || changed;
      for (const value of block.body) changed = update(value) || changed;
    }
  }
}

/** The value that each `restore` brings back, by its subject. */
export function savedValues(code: IrFunction): ReadonlyMap<Subject | undefined, Value> {
  return new Map(findValues(code, ({ op }) => op === "save").map(({ subject, args }) => [subject, args[0]!]));
}
