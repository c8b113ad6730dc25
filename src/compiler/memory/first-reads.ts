import { Evaluator } from "../analysis/evaluate.ts";
import type { Loop } from "../analysis/loops.ts";
import type { Span } from "../ir/subjects.ts";
import { constantOf, isAccess, type AccessValue, type Block, type Value } from "../ir/value.ts";
import type { PlacedKernel } from "./place-accesses.ts";

/** The operations that may be spent on running a kernel's loops. That is enough to fill each local word a few times. */
const MOST_STEPS = 200_000;

type Phis = Map<Value, Value | undefined>;

/**
 * Those of `spans` in which some read may come before the first write of its word. The others need no first contents.
 * A word counts as written after a store to it that dominates the read, or after a loop that is sure to store to it.
 */
export function findFirstReads(kernel: PlacedKernel, spans: readonly Span[]): Set<Span> {
  const { code, ranges, reach } = kernel;
  const found = new Set<Span>();
  if (spans.length === 0) return found;
  const stores = new SureStores(kernel);
  const children = code.blocks.map((): Block[] => []);
  for (const block of code.blocks) if (block.dominator) children[block.dominator.order]!.push(block);

  const written = new Set<number>();
  const noteRead = ({ start, end }: Span): void => {
    for (const span of spans) {
      for (let word = Math.max(start, span.start); word < Math.min(end, span.end) && !found.has(span); word++)
        if (!written.has(word)) found.add(span);
    }
  };
  // A walk of the dominator tree. A list of words is what to forget on leaving a block's subtree.
  const work: (Block | number[])[] = [code.blocks[0]!];
  for (let next = work.pop(); next && found.size < spans.length; next = work.pop()) {
    if (Array.isArray(next)) {
      for (const word of next) written.delete(word);
      continue;
    }
    const added: number[] = [];
    const add = (word: number | undefined): void => {
      if (word !== undefined && !written.has(word)) added.push((written.add(word), word));
    };
    let left = next.dominator && ranges.forest.loopOf(next.dominator);
    for (; left && !ranges.forest.contains(left, next); left = left.parent) stores.inLoop(left).forEach(add);
    for (const value of next.body) {
      if (!isAccess(value) || !reach.has(value)) continue;
      if (stores.replacesWord(value)) add(wordAt(value.args[0]));
      else noteRead(reach.get(value)!);
    }
    work.push(added, ...children[next.order]!);
  }
  return found;
}

function wordAt(address: Value | undefined): number | undefined {
  const byte = address && constantOf(address);
  return byte === undefined ? undefined : byte / 4;
}

/** Finds the words that a loop has written by the time it ends, by running it for as long as its course is constant. */
class SureStores {
  private readonly evaluator = new Evaluator(MOST_STEPS);
  private readonly known = new Map<Loop, number[]>();
  private readonly exits = new Map<Loop, Set<Block>>();
  private readonly storing = new Set<Loop>();

  constructor(private readonly kernel: PlacedKernel) {
    const { forest } = kernel.ranges;
    for (const loop of forest.loops) this.exits.set(loop, new Set());
    for (const block of kernel.code.blocks) {
      const stores = block.body.some((value) => this.replacesWord(value));
      for (let loop = forest.loopOf(block); loop; loop = loop.parent) {
        if (stores) this.storing.add(loop);
        if (block.successors.some((next) => !forest.contains(loop, next))) this.exits.get(loop)!.add(block);
      }
    }
  }

  /** Any other store keeps some of a word's bytes, and so reads it. */
  replacesWord(value: Value): value is AccessValue {
    const { reach, ranges } = this.kernel;
    if (value.op !== "store" || !reach.has(value)) return false;
    return value.subject.width === 4 && ranges.alignment.remainder(value.args[0]!, 4) === 0;
  }

  inLoop(loop: Loop): number[] {
    if (!this.known.has(loop)) {
      this.known.set(loop, []);
      this.run(loop, new Map(), this.known.get(loop)!);
    }
    return this.known.get(loop)!;
  }

  /** Adds the words that are stored before the loop can first be left. `outer` has the phis of the loops around it. */
  private run(loop: Loop, outer: Phis, words: number[]): void {
    const { forest } = this.kernel.ranges;
    const { header, latches } = loop;
    if (!this.storing.has(loop) || header.predecessors.length !== 2) return;
    // These run in every whole turn. If each exit is from one of them, a turn is whole unless their tests say otherwise.
    const spine = [latches[0]!];
    while (spine[0] !== header) spine.unshift(spine[0]!.dominator!);
    const exits = this.exits.get(loop)!;
    if ([...exits].some((block) => forest.loopOf(block) !== loop || !spine.includes(block))) return;

    const back = header.predecessors.indexOf(latches[0]!);
    let phis = outer;
    for (let from = 1 - back; this.evaluator.steps < MOST_STEPS; from = back) {
      const earlier = phis;
      phis = new Map(outer);
      for (const phi of header.phis) phis.set(phi, this.evaluate(phi.args[from]!, earlier));
      if (header.phis.every((phi) => !phis.get(phi))) return;
      for (const block of spine) {
        const inner = forest.loopOf(block)!;
        if (inner !== loop) {
          if (block === inner.header && inner.parent === loop) this.run(inner, phis, words);
          continue;
        }
        this.evaluator.steps += 1 + block.body.length;
        for (const value of block.body) {
          const word = this.replacesWord(value) ? wordAt(this.evaluate(value.args[0]!, phis)) : undefined;
          if (word !== undefined) words.push(word);
        }
        if (!exits.has(block)) continue;
        const truth = block.cases ? undefined : this.evaluate(block.condition!, phis)?.immediate;
        if (truth === undefined || !forest.contains(loop, block.successors[truth ? 0 : 1]!)) return;
      }
    }
  }

  private evaluate(value: Value, phis: Phis): Value | undefined {
    return this.evaluator.evaluate(value, (leaf) => phis.get(leaf));
  }
}
