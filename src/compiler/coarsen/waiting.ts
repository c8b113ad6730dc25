import { LoopForest, type Loop } from "../analysis/loops.ts";
import { isPure } from "../ir/operations.ts";
import { UPDATES, type WordArray } from "../ir/subjects.ts";
import { constantOf, type Block, type IrFunction, type Value } from "../ir/value.ts";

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
  const own = blocks.filter((block) => forest.loopOf(block) === loop);
  const leaves = ({ successors }: Block): boolean => successors.some((to) => !forest.contains(loop, to));
  const behind = (some: readonly Block[]): Value[] =>
    forest.sourcesWithin(
      loop,
      some.flatMap(({ condition }) => condition ?? []),
    );
  const [ending, steering] = [behind(blocks.filter(leaves)), behind(own.filter((block) => !leaves(block)))];
  // An exchange that is tried again with what was found there waits for nobody, unless some values make it skip its try.
  const expected = own
    .flatMap((block) => block.body)
    .flatMap(({ op, immediate, args }) =>
      op === "update" && UPDATES[immediate] === "cmpxchg" ? args[1]! : [],
    );
  const retried = new Set(forest.sourcesWithin(loop, expected).filter((value) => !steering.includes(value)));
  // A plain read is more often a bound or a key, which a toolchain has left in a loop that moves on by itself.
  const movesOn =
    body.some(({ op, subject }) => op === "write" && isCommon(subject)) ||
    ending.some(({ op, type, block }) => op === "phi" && type !== "bool" && block === loop.header);
  return [...ending, ...steering].find((value) => {
    const { op, subject, immediate, args } = value;
    if ((op !== "read" && op !== "update") || !isCommon(subject) || retried.has(value)) return false;
    const isRepeated = forest
      .sourcesWithin(loop, args)
      .every((each) => isPure(each.op) || each.op === "read");
    if (op === "read") return isRepeated && !movesOn;
    const update = UPDATES[immediate]!;
    if (update !== "add" && update !== "sub") return update === "load" || isRepeated;
    // A count that hands out work waits for nobody. But adding zero is a way to load, and a semaphore gives back what it took.
    const isUndone = body.some(
      (other) =>
        other !== value && other.op === "update" && other.subject === subject && other.args[0] === args[0],
    );
    return isUndone || constantOf(args[1]!) === 0;
  });
}

/** Whether other invocations can change what the kernel reads there. */
function isCommon(array: WordArray): boolean {
  return array.kind === "shared" || (array.kind === "buffer" && array.isWritten);
}
