import { LoopForest, type Loop } from "../analysis/loops.ts";
import { constantTripCount } from "../analysis/trip-count.ts";
import type { Builder } from "../ir/builder.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import { Block, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { simplify } from "./simplify.ts";

const MOST_TURNS = 17;
/**
 * The size limit for one unrolled loop, in instructions. An access counts for more, since it grows when it is
 * lowered.
 */
const LARGEST_RESULT = 500;
/**
 * The size limit for all unrolled loops together. Past it, drivers take longer to compile than the kernel gains.
 */
const TOTAL_BUDGET = 4000;
const ACCESS_COST = 8;
const LARGEST_KERNEL = 20_000;
const DEEPEST_NEST = 2;

interface Unrolling {
  readonly blocks: Block[];
  readonly turns: number;
}

/** Unrolls the short loops whose trip counts are constants, so that their indices and strides become constants too. */
export function unroll(code: IrFunction): IrFunction {
  let current = code;
  for (let round = 0; round < DEEPEST_NEST && current.valueCount < LARGEST_KERNEL; round++) {
    const chosen = chooseLoops(current);
    if (chosen.length === 0) break;
    current = simplify(rewrite(current, (rewriter) => new Unroller(rewriter, chosen)));
  }
  return current;
}

/** The innermost loops that fit the budget, most deeply nested first. */
function chooseLoops(code: IrFunction): Unrolling[] {
  const forest = new LoopForest(code);
  const outer = new Set(forest.loops.map(({ parent }) => parent));
  const bodies = new Map<Loop | undefined, Block[]>(
    forest.loops.flatMap((loop) => (outer.has(loop) ? [] : [[loop, []]])),
  );
  for (const block of code.blocks) bodies.get(forest.loopOf(block))?.push(block);
  let budget = TOTAL_BUDGET;
  const live = findLiveValues(code);
  return [...bodies]
    .sort(([a], [b]) => b!.depth - a!.depth)
    .flatMap(([loop, blocks]) => {
      const cost = blocks
        .flatMap(({ body }) => body.filter(({ id }) => live[id]))
        .reduce(
          (sum, { op }) => sum + (op === "load" || op === "store" || op === "atomic" ? ACCESS_COST : 1),
          0,
        );
      const turns = constantTripCount(
        loop!,
        forest,
        Math.min(MOST_TURNS, Math.min(LARGEST_RESULT, budget) / cost),
      );
      budget -= (turns ?? 0) * cost;
      return turns === undefined ? [] : { blocks, turns };
    });
}

class Unroller implements Rules {
  private readonly builder: Builder;
  private readonly unrollings: ReadonlyMap<Block, Unrolling>;
  /**
   * A loop's values have a copy for each iteration, so code after the loop reads the latest one from a variable.
   */
  private readonly latest: Map<Value, Variable> = new Map();
  private current: Unrolling | undefined;

  constructor(
    private readonly rewriter: Rewriter,
    unrollings: readonly Unrolling[],
  ) {
    this.builder = rewriter.builder;
    this.unrollings = new Map(
      unrollings.flatMap((unrolling) => unrolling.blocks.map((block) => [block, unrolling])),
    );
  }

  block(block: Block): void | Pass {
    const unrolling = this.unrollings.get(block);
    if (!unrolling) return PASS;
    if (block !== unrolling.blocks[0]) return;
    this.current = unrolling;
    for (let turn = 0; turn < unrolling.turns; turn++) {
      for (const each of unrolling.blocks) {
        this.builder.enter(this.rewriter.copies[each.order]!);
        this.rewriter.copies[each.order] = new Block();
        if (this.builder.reachable) this.rewriter.copyBlock(each);
      }
    }
    this.current = undefined;
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    const copy = this.rewriter.copy(value, args);
    return copy && this.remember(value, copy);
  }

  phi(phi: Value, copy: Value): Value {
    return this.remember(phi, copy);
  }

  operand(value: Value): Value | Pass {
    const variable = this.latest.get(value);
    return variable && this.unrollings.get(value.block!) !== this.current ? this.builder.get(variable) : PASS;
  }

  private remember(value: Value, copy: Value): Value {
    if (!this.current) return copy;
    const variable = this.latest.get(value) ?? new Variable(value.type, undefined, true);
    this.latest.set(value, variable);
    this.builder.set(variable, copy);
    return copy;
  }
}
