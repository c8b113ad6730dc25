import { type Loop, LoopForest } from "../analysis/loops.ts";
import type { Block, IrFunction } from "../ir/value.ts";

export interface Edge {
  readonly from: Block;
  readonly to: Block;
}

/**
 * A function as a graph with no cycles for each level: the function itself, and one turn of each loop. A level's
 * nodes are its own blocks and the headers of its inner loops, each of which stands for its whole loop.
 */
export class Levels {
  readonly forest: LoopForest;
  private readonly members: Map<Loop | undefined, Block[]> = new Map();
  private readonly exits: Map<Loop, Edge[]> = new Map();
  private readonly meetings: Map<Loop | undefined, Map<Block, Block | undefined>> = new Map();

  constructor(code: IrFunction) {
    const forest = (this.forest = new LoopForest(code));
    for (const level of [undefined, ...forest.loops]) this.members.set(level, level ? [level.header] : []);
    for (const loop of forest.loops) this.exits.set(loop, []);
    for (const from of code.blocks) {
      this.members.get(forest.levelOf(from))!.push(from);
      for (const to of from.successors)
        for (let loop = forest.loopOf(from); loop && !forest.contains(loop, to); loop = loop.parent)
          this.exits.get(loop)!.push({ from, to });
    }
    for (const level of this.members.keys()) this.findMeetings(level);
  }

  /** In an order in which every edge leads forwards. */
  nodesOf(level: Loop | undefined): readonly Block[] {
    return this.members.get(level)!;
  }

  exitsOf(loop: Loop): readonly Edge[] {
    return this.exits.get(loop)!;
  }

  /** The inner loop that a node of this level stands for, if it is not a plain block. */
  loopAt(node: Block, level: Loop | undefined): Loop | undefined {
    return node.isLoopHeader && node !== level?.header ? this.forest.loopOf(node) : undefined;
  }

  /** The nodes that follow this one. Undefined stands for the end of the turn, or of the function. */
  successorsOf(node: Block, level: Loop | undefined): (Block | undefined)[] {
    const loop = this.loopAt(node, level);
    const targets = loop ? this.exitsOf(loop).map(({ to }) => to) : node.successors;
    if (targets.length === 0) return [undefined];
    return targets.map((to) => (this.forest.levelOf(to) === level ? to : undefined));
  }

  /** The nearest node that every path from this one reaches within the turn. */
  meetingOf(node: Block, level: Loop | undefined): Block | undefined {
    return this.meetings.get(level)!.get(node);
  }

  /** The nearest node that every path to this one has passed within the turn. */
  dominatorOf(node: Block, level: Loop | undefined): Block | undefined {
    if (node === level?.header) return undefined;
    let above = node.dominator;
    while (above && above !== level?.header && this.forest.levelOf(above) !== level) above = above.dominator;
    return above;
  }

  private findMeetings(level: Loop | undefined): void {
    const meetings = new Map<Block, Block | undefined>();
    const meet = (left: Block | undefined, right: Block | undefined): Block | undefined => {
      while (left && right && left !== right) {
        if (left.order < right.order) left = meetings.get(left);
        else right = meetings.get(right);
      }
      return left && right;
    };
    for (const node of this.nodesOf(level).toReversed())
      meetings.set(node, this.successorsOf(node, level).reduce(meet));
    this.meetings.set(level, meetings);
  }
}
