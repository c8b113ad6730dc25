import { interval, meet, unsigned, type Interval } from "../analysis/interval.ts";
import { LoopForest, type Loop } from "../analysis/loops.ts";
import { Ranges } from "../analysis/ranges.ts";
import { constantTripCount } from "../analysis/trip-count.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { isPure } from "../ir/operations.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import type { WordArray } from "../ir/subjects.ts";
import { findValues, promiseOf, type IrFunction, type Value, type ValueOf } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { simplify } from "../passes/simplify.ts";
import { blocksOf, unrollLoops, type Unrolling } from "../passes/unroller.ts";

const MOST_WORDS = 64;
const MOST_TURNS = 32;
const DEEPEST_NEST = 4;
/** In instructions. The first bounds the kernels that are tried, and the second what unrolling may add. */
const LARGEST_KERNEL = 3000;
const MOST_GROWTH = 3000;
/** The selects that it is worth to make one access a register. */
const SELECTS_FOR_AN_ACCESS = 2;

type LocalAccess = ValueOf<"read" | "write"> & { readonly subject: Extract<WordArray, { kind: "local" }> };

/**
 * Keeps small local arrays in registers, where a GPU would use slow scratch memory for them. It unrolls the loops that
 * count through them, and turns the few indices that are still not constant into selects. If that does not work out,
 * the code stays as it is.
 */
export function keepArraysInRegisters(code: IrFunction): IrFunction {
  if (code.valueCount > LARGEST_KERNEL || findAccesses(code).length === 0) return code;
  const largest = countLive(code) + MOST_GROWTH;
  let current = code;
  for (let round = 0; round <= DEEPEST_NEST; round++) {
    const forest = new LoopForest(current);
    const loops = new Set(findAccesses(current).flatMap(({ args }) => loopsBehind(args[0]!, forest)));
    if (loops.size === 0) return promoteArrays(current) ?? code;
    const chosen = chooseLoops(current, forest, loops);
    const added = chosen.reduce(
      (sum, { blocks, turns }) => sum + (turns - 1) * countLive(current, blocks),
      0,
    );
    if (chosen.length === 0 || countLive(current) + added > largest) break;
    current = unrollLoops(current, chosen);
  }
  return code;
}

function findAccesses(code: IrFunction): LocalAccess[] {
  const live = findLiveValues(code);
  return findValues(code, "read", "write").filter(
    (access): access is LocalAccess =>
      live[access.id] === 1 && access.subject.kind === "local" && access.subject.initial.length <= MOST_WORDS,
  );
}

function countLive(code: IrFunction, blocks: IrFunction["blocks"] = code.blocks): number {
  const live = findLiveValues(code);
  return blocks.reduce((sum, { body }) => sum + 1 + body.filter(({ id }) => live[id]).length, 0);
}

/** The loops whose counters make up an index. None if it depends on data too, since no unrolling would help then. */
function loopsBehind(index: Value, forest: LoopForest): Loop[] {
  const sources = new Set([index]);
  for (const source of sources) {
    const { op, args } = source;
    if (!isPure(op) && op !== "phi" && op !== "constant" && promiseOf(source) === undefined) return [];
    for (const operand of args) if (operand.op !== "undefined") sources.add(operand);
  }
  return [...sources].flatMap(({ op, block }) =>
    op === "phi" && block!.isLoopHeader ? forest.loopOf(block!)! : [],
  );
}

/** For each loop, the nearest around it that has a constant trip count. Unrolling that often gives it one too. */
function chooseLoops(code: IrFunction, forest: LoopForest, wanted: ReadonlySet<Loop>): Unrolling[] {
  const counts = new Map(forest.loops.map((loop) => [loop, constantTripCount(loop, forest, MOST_TURNS)]));
  const nearest = (loop: Loop | undefined): Loop[] =>
    !loop ? [] : counts.get(loop) ? [loop] : nearest(loop.parent);
  const chosen = [...new Set([...wanted].flatMap(nearest))];
  return chosen
    .filter((loop) => !chosen.some((outer) => outer !== loop && forest.contains(outer, loop.header)))
    .map((loop) => ({
      ...counts.get(loop)!,
      blocks: blocksOf(code, forest, loop),
      copies: counts.get(loop)!.turns,
    }));
}

/** Undefined if that would take too many selects. */
function promoteArrays(code: IrFunction): IrFunction | undefined {
  const ranges = new Ranges(code, true);
  const reach = new Map<Value, Interval>(
    findAccesses(code).map((access) => {
      const words = interval(0, access.subject.initial.length - 1);
      const { low, high } = unsigned(meet(ranges.at(access.args[0]!, access), words));
      return [access, interval(Math.min(low, words.high), Math.min(high, words.high))];
    }),
  );
  const selects = [...reach.values()].reduce((sum, { low, high }) => sum + high - low, 0);
  if (selects > SELECTS_FOR_AN_ACCESS * reach.size) return undefined;

  const promoted = rewrite(code, ({ builder }) => {
    const arrays = new Map<WordArray, readonly Variable[]>();
    return {
      instruction(value, [index, stored]) {
        const { low, high } = reach.get(value) ?? {};
        if (low === undefined || high === undefined) return PASS;
        const { subject: array, op } = value as LocalAccess;
        const words =
          arrays.get(array) ?? Array.from(array.initial, (word) => new Variable("i32", builder.i32(word)));
        arrays.set(array, words);
        let read = builder.get(words[low]!);
        for (let word = low; word <= high; word++) {
          const [variable, isThis] = [
            words[word]!,
            low === high ? builder.bool(true) : builder.compare("eq", index!, word),
          ];
          if (op === "write") builder.set(variable, builder.select(isThis, stored!, builder.get(variable)));
          else read = builder.select(isThis, builder.get(variable), read);
        }
        return op === "read" ? read : undefined;
      },
    };
  });
  return simplify(promoted);
}
