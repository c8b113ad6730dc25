import { findLoopTests } from "../analysis/loop-tests.ts";
import type { Loop } from "../analysis/loops.ts";
import type { Builder } from "../ir/builder.ts";
import { isPure } from "../ir/operations.ts";
import { Block, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { Copies, Mask } from "./copies.ts";
import type { Instructions } from "./instructions.ts";
import type { Levels } from "./levels.ts";
import type { Stretch } from "./masking.ts";

/** A block that costs this much is skipped when no copy runs it. */
const WORTH_SKIPPING = 12;
const ACCESS_COST = 4;

/** The loop whose turn is being built. */
interface OpenLoop {
  readonly loop: Loop;
  readonly after: Block;
}

/** Builds a stretch's blocks one after another, and turns its branches into masks. */
export class Linearizer {
  private readonly levels: Levels;
  /** The copies that edges have sent to each block. */
  private readonly arrivals: Map<Block, readonly Variable[]> = new Map();
  /** The tests for any copy that are known to hold where code is being built. */
  private occupied: Value[] = [];

  constructor(
    private readonly builder: Builder,
    private readonly copies: Copies,
    private readonly instructions: Instructions,
  ) {
    this.levels = copies.strides.levels;
  }

  build({ nodes, level, after }: Stretch, everyone: Mask): void {
    if (after) this.expect(after);
    this.occupied = [this.builder.bool(true)];
    this.buildNodes(nodes, level, everyone);
  }

  private buildNodes(nodes: readonly Block[], level: Loop | undefined, first: Mask, open?: OpenLoop): void {
    const { levels } = this;
    const masks = new Map<Block | undefined, Mask>([[nodes[0], first]]);
    for (const node of nodes.slice(1)) this.expect(node);
    for (const node of nodes) {
      // Where all paths from a node meet again, the same copies are running.
      const above = levels.dominatorOf(node, level);
      const same = above && levels.meetingOf(above, level) === node ? masks.get(above) : undefined;
      const mask = masks.get(node) ?? same ?? this.arrived(node);
      masks.set(node, mask);
      const loop = levels.loopAt(node, level);
      if (loop) this.ifAny(mask, () => this.buildLoop(loop, mask));
      else this.buildBlock(node, mask, open);
    }
  }

  private buildLoop(loop: Loop, entering: Mask): void {
    const { builder, copies, levels } = this;
    const isTogether = copies.strides.masking.isLeftTogether(loop);
    const [header, after, known] = [new Block(), new Block(), this.occupied];
    this.arrivalsAt(loop.header).forEach((variable, copy) => builder.set(variable, entering[copy]!));
    builder.jump(header);
    builder.enterLoop(header);
    const running = isTogether ? entering : this.arrived(loop.header);
    this.occupied = [...known, builder.anyOf(running)];
    this.buildNodes(levels.nodesOf(loop), loop, running, { loop, after });
    const repeats = isTogether ? builder.bool(true) : builder.anyOf(this.arrived(loop.header));
    if (this.occupied.includes(repeats)) builder.jump(header);
    else builder.branch(repeats, header, after);
    builder.closeLoop(header);
    builder.enter(after);
    this.occupied = known;
    if (isTogether) for (const { from, to } of levels.exitsOf(loop)) this.send(from, to, entering);
  }

  private buildBlock(block: Block, mask: Mask, open: OpenLoop | undefined): void {
    const { builder, copies } = this;
    copies.enter(block, mask);
    if (block === open?.loop.header) this.expect(block);
    const body = copies.bodyOf(block);
    const cost = body.reduce((sum, { op }) => sum + (isPure(op) ? 1 : ACCESS_COST), 0);
    const isAgreed = new Set(mask).size === 1 && body.some(({ op }) => !isPure(op));
    const build = (): void => this.instructions.build(block, mask);
    // Where the copies have one mask between them, a single test of it lets their accesses be joined.
    if (isAgreed)
      this.ifAny(mask, () =>
        this.instructions.build(
          block,
          copies.each(() => builder.bool(true)),
        ),
      );
    else if (cost >= WORTH_SKIPPING) this.ifAny(mask, build);
    else build();
    builder.offset = block.condition?.offset ?? 0;
    this.leave(block, mask, open);
  }

  private leave(block: Block, mask: Mask, open: OpenLoop | undefined): void {
    const { builder, copies } = this;
    const test = open && findLoopTests(this.levels.forest, open.loop).find((each) => each.block === block);
    const inside = test?.stays ? 0 : 1;
    if (test && copies.strides.masking.isLeftTogether(open.loop)) {
      this.breakUnless(this.takes(block, inside, 0), open);
      return this.send(block, block.successors[inside]!, mask);
    }
    const masks = block.successors.map((to, index) => {
      const takers = mask.map((runs, copy) => builder.op("and", runs, this.takes(block, index, copy)));
      this.send(block, to, takers);
      return takers;
    });
    if (test) this.breakUnless(builder.anyOf(masks[inside]!), open);
  }

  /** Whether a copy that runs `block` goes on to its successor with this index. */
  private takes(block: Block, index: number, copy: number): Value {
    const condition = block.condition && this.copies.get(block.condition, block, copy);
    return this.builder.leadsTo(block, condition, block.successors[index]!);
  }

  private breakUnless(stays: Value, { after }: OpenLoop): void {
    const next = new Block();
    this.builder.branch(stays, next, after);
    this.builder.enter(next);
    this.occupied = [...this.occupied, stays];
  }

  private ifAny(mask: Mask, build: () => void): void {
    const { builder, occupied } = this;
    const some = builder.anyOf(mask);
    if (occupied.includes(some)) return build();
    this.occupied = [...occupied, some];
    builder.when(some, build);
    this.occupied = occupied;
  }

  private send(from: Block, to: Block, takers: Mask): void {
    const { builder } = this;
    this.copies.follow(from, to, takers);
    this.arrivalsAt(to).forEach((variable, copy) =>
      builder.set(variable, builder.op("or", builder.get(variable), takers[copy]!)),
    );
  }

  /** Starts to collect the copies that go to `block`. */
  private expect(block: Block): void {
    this.copies.clear(block);
    for (const variable of this.arrivalsAt(block)) this.builder.set(variable, this.builder.bool(false));
  }

  private arrived(block: Block): Mask {
    return this.arrivalsAt(block).map((variable) => this.builder.get(variable));
  }

  private arrivalsAt(block: Block): readonly Variable[] {
    const variables = this.arrivals.get(block) ?? this.copies.each(() => new Variable("bool"));
    this.arrivals.set(block, variables);
    return variables;
  }
}
