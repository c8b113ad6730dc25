// structure/ turns a reducible control-flow graph into the nested selections and loops that SPIR-V requires.
// nest.ts builds a tree of statements, and this file lays the tree out as blocks. A jump that leaves several
// constructs at once stores its target in a selector variable, which is tested after each.

import { LoopForest } from "../analysis/loops.ts";
import type { Target } from "../base/target.ts";
import { dominates } from "../ir/dominance.ts";
import { Graph } from "../ir/graph.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { Block, resolve, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { findFragileLoops } from "./fragile-loops.ts";
import { nest, type Statement } from "./nest.ts";

/** Up to this many branches in loops, no driver minds their form. */
const FEW_BRANCHES = 12;

export interface Construct {
  /** Where the arms of a selection meet, or where a loop's breaks go. It can be unreachable. */
  readonly merge: Block;
  /** The block that jumps back to a loop's header. */
  readonly continuing?: Block;
}

/** A function whose control flow follows SPIR-V's rules. */
export interface StructuredFunction extends IrFunction {
  /** By the block that heads each. A branch that only breaks from its loop has none. */
  readonly constructs: ReadonlyMap<Block, Construct>;
}

export function structure(code: IrFunction, target: Target): StructuredFunction {
  const forest = new LoopForest(code);
  const branches = code.blocks.reduce(
    (sum, block) => sum + (forest.loopOf(block) ? block.successors.length - 1 : 0),
    0,
  );
  const fragileLoops = target.keepsLoopValues ? new Set<Block>() : findFragileLoops(code, forest);
  const layout = new Layout(code, fragileLoops, Boolean(target.needsOneArmedIfs) && branches > FEW_BRANCHES);
  layout.sequence(nest(code, forest));
  return layout.finish();
}

/** Lays nested statements out as blocks again, and puts the values back in SSA form. */
class Layout {
  private readonly graph: Graph = new Graph();
  private readonly constructs: Map<Block, Construct> = new Map();
  private readonly live: Uint8Array;
  private readonly copies: (Value | undefined)[];
  private readonly selector: Variable = new Variable("i32");
  private readonly phiVariables: Map<Value, Variable> = new Map();
  /**
   * Variables for the values that no longer dominate their uses in the new graph, although every feasible path
   * still defines them first.
   */
  private readonly carried: Map<Value, Variable> = new Map();
  private readonly loopMerges: Block[] = [];

  private readonly groupCount: Value | undefined;
  private readonly guardedMerges: Block[] = [];

  constructor(
    code: IrFunction,
    private readonly fragileLoops: ReadonlySet<Block>,
    private readonly usesOneArmedIfs: boolean,
  ) {
    this.live = findLiveValues(code);
    this.copies = new Array<Value | undefined>(code.valueCount);
    if (fragileLoops.size === 0) return;
    const { graph } = this;
    this.groupCount = graph.append(
      graph.create("input", "i32", [], 0, { kind: "builtin", variable: "NumWorkgroups", axis: 0 }),
    );
  }

  finish(): StructuredFunction {
    const { graph, constructs } = this;
    const { blocks } = graph.finish();
    // A driver would remove a phi whose other operands are undefined.
    for (const { args, type } of this.guardedMerges.flatMap(({ phis }) => phis)) {
      if (args[0]!.op === "undefined") args[0] = graph.zero(type);
    }
    return { blocks, valueCount: graph.valueCount, constructs };
  }

  sequence(statements: readonly Statement[]): void {
    for (const statement of statements) if (this.graph.reachable) this.statement(statement);
  }

  private statement(statement: Statement): void {
    const { graph } = this;
    switch (statement.kind) {
      case "code":
        return this.code(statement.block);
      case "edge":
        return this.edge(statement.from, statement.to);
      case "break":
        return graph.jump(this.loopMerges.at(-1)!);
      case "loop":
        return this.loop(statement.body, this.fragileLoops.has(statement.header));
      case "branch":
        return this.choose(this.use(statement.block.condition!), statement.arms, statement.block.cases);
      case "dispatch": {
        const selector = graph.get(this.selector);
        const cases = statement.targets.map((targets) => targets.map(({ order }) => order));
        if (cases.length > 1) return this.choose(selector, statement.arms, [...cases, []]);
        const isTarget = this.isAmong(selector, cases[0]!);
        return this.choose(isTarget, statement.arms);
      }
    }
  }

  private code(block: Block): void {
    const { graph, copies, live } = this;
    for (const phi of block.phis) if (live[phi.id]) copies[phi.id] = graph.get(this.variableOf(phi));
    for (const value of block.body) {
      if (!live[value.id]) continue;
      graph.offset = value.offset;
      const args = value.args.map((argument) => this.use(argument));
      copies[value.id] = graph.append(graph.duplicate(value, args));
    }
    if (block.successors.length === 0) graph.end();
  }

  private edge(from: Block, to: Block): void {
    const { graph } = this;
    const index = to.phis.length > 0 ? to.predecessors.indexOf(from) : 0;
    for (const phi of to.phis)
      if (this.live[phi.id]) graph.set(this.variableOf(phi), this.use(phi.args[index]!));
    graph.set(this.selector, graph.i32(to.order));
  }

  private loop(body: readonly Statement[], isFragile: boolean): void {
    const { graph } = this;
    const [header, first, continuing, merge] = [new Block(), new Block(), new Block(), new Block()];
    graph.jump(header);
    graph.enterLoop(header);
    this.constructs.set(header, { merge, continuing });
    graph.jump(first);
    graph.enter(first);
    this.loopMerges.push(merge);
    if (isFragile) {
      // Add an exit that is never taken: no dispatch has this many workgroups. Each loop compares with a different
      // number, or a driver could use an outer loop's test to fold the inner ones.
      const impossible = graph.i32(-this.guardedMerges.push(merge));
      const never = graph.append(
        graph.create("eq", "bool", [this.groupCount!, impossible]),
        this.groupCount!.block,
      );
      this.choose(never, [[{ kind: "break" }], []]);
    }
    this.sequence(body);
    this.loopMerges.pop();
    graph.jump(continuing);
    graph.enter(continuing);
    graph.jump(header);
    graph.closeLoop(header);
    graph.enter(merge);
  }

  private choose(condition: Value, arms: readonly (readonly Statement[])[], cases?: number[][]): void {
    const { graph } = this;
    const isBare = (arm: readonly Statement[]): boolean =>
      arm.every(({ kind }) => kind === "edge" || kind === "break");
    const breaks = (arm: readonly Statement[]): boolean => arm.at(-1)?.kind === "break";
    // One arm that only sets phi variables needs no block of its own. They are set before the branch, and the other
    // arms overwrite them.
    const breaking = cases ? -1 : arms.findIndex((arm) => isBare(arm) && breaks(arm));
    const isOneArmed = this.usesOneArmedIfs && this.loopMerges.length > 0;
    if (isOneArmed && breaking === 0 && !(isBare(arms[1]!) && breaks(arms[1]!)))
      return this.choose(this.test("not", condition), arms.toReversed());
    const direct = breaking >= 0 ? breaking : arms.findLastIndex((arm) => isBare(arm) && !breaks(arm));
    const edges = arms[direct]?.filter((statement) => statement.kind === "edge") ?? [];
    this.sequence(edges);

    if (isOneArmed && breaking < 0) return this.chooseByIfs(condition, arms, cases, direct);

    const merge = breaking >= 0 ? this.loopMerges.at(-1)! : new Block();
    const targets = arms.map((_, index) => (index === direct ? merge : new Block()));
    if (breaking < 0) this.constructs.set(graph.current, { merge });
    graph.leave(targets, condition, cases);
    arms.forEach((arm, index) => {
      if (index === direct) return;
      graph.enter(targets[index]!);
      // The values that were set for the break are dead here. Clearing them avoids needless phis in the loop
      // header.
      for (const phi of breaking < 0 ? [] : edges.flatMap(({ to }) => to.phis))
        graph.set(this.variableOf(phi), graph.undefinedValue(phi.type));
      this.sequence(arm);
      if (breaking < 0) graph.jump(merge);
    });
    if (breaking < 0) graph.enter(merge);
  }

  /** Lays out each arm but `skipped` as an `if` of its own, with no `else`. */
  private chooseByIfs(
    condition: Value,
    arms: readonly (readonly Statement[])[],
    cases: number[][] | undefined,
    skipped: number,
  ): void {
    const { graph } = this;
    const isTaken = (index: number): Value => {
      if (index < arms.length - 1) return cases ? this.isAmong(condition, cases[index]!) : condition;
      return this.test("not", cases ? this.isAmong(condition, cases.flat()) : condition);
    };
    arms.forEach((arm, index) => {
      if (index === skipped) return;
      const [body, merge, test] = [new Block(), new Block(), isTaken(index)];
      this.constructs.set(graph.current, { merge });
      graph.leave([body, merge], test);
      graph.enter(body);
      this.sequence(arm);
      graph.jump(merge);
      graph.enter(merge);
    });
  }

  private isAmong(selector: Value, values: readonly number[]): Value {
    return values
      .map((value) => this.test("eq", selector, this.graph.i32(value)))
      .reduce((a, b) => this.test("or", a, b));
  }

  private test(op: "eq" | "or" | "not", ...args: Value[]): Value {
    return this.graph.append(this.graph.create(op, "bool", args));
  }

  private variableOf(phi: Value): Variable {
    const variable = this.phiVariables.get(phi) ?? new Variable(phi.type, undefined, true);
    this.phiVariables.set(phi, variable);
    return variable;
  }

  private use(value: Value): Value {
    const { graph } = this;
    if (!value.block) return (this.copies[value.id] ??= graph.adopt(value));
    const copy = resolve(this.copies[value.id]!);
    if (!copy.block || dominates(copy.block, graph.current)) return copy;
    let variable = this.carried.get(copy);
    if (!variable) {
      this.carried.set(copy, (variable = new Variable(copy.type, undefined, true)));
      variable.define(copy.block, copy);
    }
    return graph.get(variable);
  }
}
