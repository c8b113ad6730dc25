import { LoopForest, type Loop } from "../analysis/loops.ts";
import { isPure } from "../ir/operations.ts";
import { UPDATES, type WordArray } from "../ir/subjects.ts";
import { constantOf, type IrFunction, type Value } from "../ir/value.ts";

/**
 * An access with which a loop seems to wait for another invocation, as for a lock or a flag. Workgroups can do that
 * while they run apart. Once they run in step, the one that is waited for may never move on.
 */
export function findWait(code: IrFunction): Value | undefined {
  const forest = new LoopForest(code);
  return forest.loops.flatMap((loop) => findWaitIn(code, forest, loop) ?? [])[0];
}

function findWaitIn(code: IrFunction, forest: LoopForest, loop: Loop): Value | undefined {
  const blocks = code.blocks.filter((block) => forest.contains(loop, block));
  const body = blocks.flatMap((block) => block.body);
  const tests = blocks.flatMap(({ condition, successors }) =>
    condition && successors.some((to) => !forest.contains(loop, to)) ? condition : [],
  );
  const stores = body.some(({ op, subject }) => op === "write" && isCommon(subject));
  // An exchange that is tried again with what was found there waits for nobody.
  const expected = body.flatMap(({ op, immediate, args }) =>
    op === "update" && UPDATES[immediate] === "cmpxchg" ? args[1]! : [],
  );
  const retried = new Set(sourcesWithin(forest, loop, expected));
  const sources = sourcesWithin(forest, loop, tests);
  // A plain read is more often a bound or a key, which a toolchain has left in a loop that moves on by itself.
  const movesOn =
    stores || sources.some(({ op, type, block }) => op === "phi" && type !== "bool" && block === loop.header);
  return sources.find((value) => {
    const { op, subject, immediate, args } = value;
    if ((op !== "read" && op !== "update") || !isCommon(subject) || retried.has(value)) return false;
    const isRepeated = sourcesWithin(forest, loop, args).every((each) => isPure(each.op));
    if (op === "read") return isRepeated && !movesOn;
    const update = UPDATES[immediate]!;
    // A count that hands out work waits for nobody, but adding zero is a way to load.
    if (update === "add" || update === "sub") return constantOf(args[1]!) === 0;
    return update === "load" || isRepeated;
  });
}

/** Whether other invocations can change what the kernel reads there. */
function isCommon(array: WordArray): boolean {
  return array.kind === "shared" || (array.kind === "buffer" && array.isWritten);
}

/** The loop's values that `values` are computed from, with themselves. */
function sourcesWithin(forest: LoopForest, loop: Loop, values: readonly Value[]): Value[] {
  const isInside = ({ block }: Value): boolean => block !== undefined && forest.contains(loop, block);
  const sources = new Set(values.filter(isInside));
  for (const { args } of sources) for (const operand of args.filter(isInside)) sources.add(operand);
  return [...sources];
}
