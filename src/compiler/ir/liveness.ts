import { hasEffect } from "./operations.ts";
import type { StackSlot } from "./subjects.ts";
import type { IrFunction, Value } from "./value.ts";

const known: WeakMap<IrFunction, Uint8Array> = new WeakMap();

/** By id, 1 for each value that an effect or a branch depends on. */
export function findLiveValues(code: IrFunction): Uint8Array {
  if (!known.has(code)) known.set(code, markLiveValues(code));
  return known.get(code)!;
}

function markLiveValues({ blocks, valueCount }: IrFunction): Uint8Array {
  const live = new Uint8Array(valueCount);
  const work: Value[] = [];
  const saves = new Map<StackSlot, Value>();
  const mark = (value: Value | undefined): void => {
    if (!value || live[value.id]) return;
    live[value.id] = 1;
    work.push(value);
  };
  for (const block of blocks) {
    for (const value of block.body) {
      if (hasEffect(value.op)) mark(value);
      else if (value.op === "save") saves.set(value.subject, value);
    }
    mark(block.condition);
  }
  for (let value = work.pop(); value; value = work.pop()) {
    for (const argument of value.args) mark(argument);
    if (value.op === "restore") mark(saves.get(value.subject));
  }
  return live;
}
