import type { Loop, LoopForest } from "../analysis/loops.ts";
import { CompileError } from "../base/errors.ts";
import { KERNEL_LIMITS } from "../base/limits.ts";
import type { Block, IrFunction } from "../ir/value.ts";

/** Structured code. Only `break` jumps: it leaves the innermost loop, whose body otherwise repeats. */
export type Statement =
  | { readonly kind: "code"; readonly block: Block }
  /** Takes an edge: sets the phis of `to`, and stores `to` in the selector. */
  | { readonly kind: "edge"; readonly from: Block; readonly to: Block }
  /** One arm for each of the block's successors. */
  | { readonly kind: "branch"; readonly block: Block; readonly arms: readonly Statement[][] }
  /** Runs the arm whose targets include the selector's. The last arm, which lists none, takes the rest. */
  | { readonly kind: "dispatch"; readonly targets: readonly Block[][]; readonly arms: readonly Statement[][] }
  | { readonly kind: "loop"; readonly header: Block; readonly body: Statement[] }
  | { readonly kind: "break" };

/** The blocks that control may be heading for, each with how many of its incoming edges have been placed. */
type Pending = Map<Block, number>;

interface Scope {
  readonly loop: Loop | undefined;
  /** Collects the targets of the loop's breaks. */
  readonly exits: Pending;
  readonly depth: number;
}

/**
 * The nesting limit for branches, which a long chain of early exits reaches. Deeper arms stay empty, and their code
 * follows the branch, guarded by the selector.
 */
const DEEPEST_ARM = 24;

/**
 * Nests a graph with one exit into ifs and loops. Each block is placed at the innermost point that all its incoming
 * edges reach. The selector is tested only where control may be heading for more than one block.
 */
export function nest(code: IrFunction, forest: LoopForest): Statement[] {
  const tooDeep = forest.loops.find(({ depth }) => depth > KERNEL_LIMITS.loopDepth);
  if (tooDeep) {
    const offset = tooDeep.header.body[0]?.offset;
    throw new CompileError(
      `loops are nested deeper than the limit of ${KERNEL_LIMITS.loopDepth}`,
      offset ? { offset } : undefined,
    );
  }
  const statements: Statement[] = [];
  new Nester(forest).fill(statements, code.blocks[0]!, { loop: undefined, exits: new Map(), depth: 0 });
  return statements;
}

class Nester {
  constructor(private readonly forest: LoopForest) {}

  /** Places a whole function or loop body. */
  fill(out: Statement[], first: Block, scope: Scope): void {
    this.advance(out, this.placeCode(out, first, scope), scope);
  }

  /** Places every block that is ready at this level, and returns the targets that are still pending. */
  private advance(out: Statement[], start: Pending, scope: Scope): Pending {
    for (let pending = start; ;) {
      const ready = [...pending]
        .flatMap(([block, edges]) => (this.isReady(block, edges, scope) ? block : []))
        .sort((a, b) => a.order - b.order);
      if (ready.length === 0) return pending;
      if (pending.size === 1) {
        pending = this.place(out, ready[0]!, scope);
        continue;
      }
      const inner = { ...scope, depth: scope.depth + 1 };
      for (const block of ready) pending.delete(block);
      const arms: Statement[][] = [...ready.map(() => []), ...(pending.size > 0 ? [[]] : [])];
      ready.forEach((block, index) =>
        mergeInto(pending, this.advanceInArm(arms[index]!, this.place(arms[index]!, block, inner), inner)),
      );
      out.push({ kind: "dispatch", targets: ready.slice(0, arms.length - 1).map((block) => [block]), arms });
    }
  }

  private advanceInArm(out: Statement[], pending: Pending, scope: Scope): Pending {
    return scope.depth < DEEPEST_ARM ? this.advance(out, pending, scope) : pending;
  }

  /** Whether all forward edges into `block` have been placed, and it belongs directly to the current loop. */
  private isReady(block: Block, edges: number, { loop }: Scope): boolean {
    const latches = block.isLoopHeader ? this.forest.loopOf(block)!.latches.length : 0;
    return edges === block.predecessors.length - latches && this.forest.levelOf(block) === loop;
  }

  private place(out: Statement[], block: Block, scope: Scope): Pending {
    if (!block.isLoopHeader) return this.placeCode(out, block, scope);
    const body: Statement[] = [];
    const exits: Pending = new Map();
    this.fill(body, block, { loop: this.forest.loopOf(block), exits, depth: scope.depth + 1 });
    out.push({ kind: "loop", header: block, body });

    // Exits that also leave the enclosing loop need another break after this one.
    const further = new Map([...exits].filter(([target]) => !this.forest.contains(scope.loop, target)));
    mergeInto(scope.exits, further);
    for (const target of further.keys()) exits.delete(target);
    if (further.size === 0) return exits;
    if (exits.size === 0) out.push({ kind: "break" });
    else if (further.size <= exits.size)
      out.push({ kind: "dispatch", targets: [[...further.keys()]], arms: [[{ kind: "break" }], []] });
    else out.push({ kind: "dispatch", targets: [[...exits.keys()]], arms: [[], [{ kind: "break" }]] });
    return exits;
  }

  private placeCode(out: Statement[], block: Block, scope: Scope): Pending {
    out.push({ kind: "code", block });
    const { successors } = block;
    if (successors.length <= 1)
      return successors[0] ? this.follow(out, block, successors[0], scope) : new Map<Block, number>();

    const arms: Statement[][] = successors.map(() => []);
    const edges = successors.map((successor, index) => this.follow(arms[index]!, block, successor, scope));
    const inner = { ...scope, depth: scope.depth + 1 };
    // After `if (c) break`, the rest goes on at this level instead of in an else.
    const goesOn = !block.cases && edges.some(({ size }) => size === 0);
    const pending: Pending = new Map();
    edges.forEach((edge, index) =>
      mergeInto(pending, goesOn ? edge : this.advanceInArm(arms[index]!, edge, inner)),
    );
    out.push({ kind: "branch", block, arms });
    return pending;
  }

  private follow(out: Statement[], source: Block, successor: Block, { loop, exits }: Scope): Pending {
    let [from, to] = [source, successor];
    while (
      to.predecessors.length === 1 &&
      to.successors.length === 1 &&
      to.body.length + to.phis.length === 0
    )
      [from, to] = [to, to.successors[0]!];
    out.push({ kind: "edge", from, to });
    const pending: Pending = new Map([[to, 1]]);
    if (this.forest.contains(loop, to)) return pending;
    out.push({ kind: "break" });
    mergeInto(exits, pending);
    return new Map();
  }
}

function mergeInto(all: Pending, more: Pending): void {
  for (const [block, edges] of more) all.set(block, (all.get(block) ?? 0) + edges);
}
