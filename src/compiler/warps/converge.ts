// warps/ gives a kernel CUDA's rules on any device: a warp has 32 lanes, part of a workgroup may shuffle or vote, and a
// barrier does not wait for invocations that have returned. Vulkan's only tool for that is a barrier which the whole
// workgroup reaches. So this file makes every invocation pass every barrier, and skip the code that is not on its way.

import type { Builder } from "../ir/builder.ts";
import { MEETINGS } from "../ir/device-operations.ts";
import { PASS, rewrite, type Pass, type Rewriter, type Rules } from "../ir/rewrite.ts";
import { Block, findValues, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { Grid } from "../kernel/grid.ts";
import type { Notes } from "../kernel/notes.ts";
import { findDivergence } from "../analysis/divergence.ts";
import { Exchange } from "./exchange.ts";
import { notePartedLanes } from "./parted-lanes.ts";
import { type Phase, type Piece, Schedule } from "./schedule.ts";

const FINISHED = 0;

/** Leaves only barriers that the whole workgroup reaches. Code that already has no others is returned as it is. */
export function converge(code: IrFunction, grid: Grid, notes: Notes): IrFunction {
  const barriers = findValues(code, "barrier").filter(({ immediate }) => MEETINGS[immediate] !== "workgroup");
  if (barriers.length === 0) return code;
  const { branches, divergent } = findDivergence(code);
  notePartedLanes(branches, notes);
  const hasBallots = barriers.some(({ immediate }) => MEETINGS[immediate] === "ballot");
  if (barriers.some(({ block }) => divergent.has(block!)))
    return rewrite(code, (rewriter) => new LockStep(rewriter, grid, divergent, hasBallots));
  if (barriers.every(({ type }) => type === "void")) return code;
  return rewrite(code, ({ builder }) => {
    const exchange = new Exchange(builder, grid);
    return {
      begin: () => exchange.prepare(hasBallots, false),
      instruction: (value, args) =>
        value.op === "barrier" ? exchange.meet(value, args, builder.bool(true)) : PASS,
    };
  });
}

/** Builds the phases of a `Schedule` one after another. An invocation sits out each until the piece that it runs next. */
class LockStep implements Rules {
  private readonly builder: Builder;
  private readonly schedule: Schedule;
  private readonly exchange: Exchange;
  /** The number of the piece that the invocation runs next. */
  private readonly next: Variable;
  /** A value's definition no longer dominates its uses in other phases, so every value is kept in a variable. */
  private readonly variables: Map<Value, Variable> = new Map();
  /** The values that are used outside their own loop. An invocation that has left keeps them while the others go round. */
  private readonly outliving: Set<Value> = new Set();

  constructor(
    private readonly rewriter: Rewriter,
    grid: Grid,
    private readonly divergent: ReadonlySet<Block>,
    private readonly hasBallots: boolean,
  ) {
    const { builder, source } = rewriter;
    this.builder = builder;
    this.schedule = new Schedule(source);
    this.exchange = new Exchange(builder, grid);
    this.next = new Variable("i32", builder.i32(this.schedule.firstOf(source.blocks[0]!).number));
    const { forest } = this.schedule;
    const use = (value: Value | undefined, user: Block): void => {
      if (value?.block && !forest.contains(forest.loopOf(value.block), user)) this.outliving.add(value);
    };
    for (const block of source.blocks) {
      for (const { args } of block.phis)
        args.forEach((value, index) => use(value, block.predecessors[index]!));
      for (const { args } of block.body) for (const value of args) use(value, block);
      use(block.condition, block);
    }
  }

  begin(): void {
    const hasVotes = [...this.schedule.waiting].some(({ header }) => this.divergent.has(header));
    this.exchange.prepare(this.hasBallots, hasVotes);
    this.buildPhases(this.schedule.phases);
    this.builder.end();
  }

  /** `begin` has built every block. */
  block(): void {}

  phi(phi: Value, copy: Value): Value {
    return this.keep(phi, copy);
  }

  instruction(value: Value, args: Value[]): Value | void {
    // A check that always fails would end the invocation here, but it must go on to the barriers.
    const copy = value.op === "check" ? this.builder.copy(value, args) : this.rewriter.copy(value, args);
    return copy && this.keep(value, copy);
  }

  operand(value: Value): Value | Pass {
    const variable = this.variables.get(value);
    return variable ? this.builder.get(variable) : PASS;
  }

  private keep(value: Value, copy: Value): Value {
    if (value.type !== "void") this.builder.set(this.variableOf(value), copy);
    return copy;
  }

  private variableOf(value: Value): Variable {
    const variable = new Variable(value.type, undefined, !this.outliving.has(value));
    this.variables.set(value, variable);
    return variable;
  }

  private isAt({ number }: Piece): Value {
    return this.builder.compare("eq", this.builder.get(this.next), number);
  }

  private buildPhases(phases: readonly Phase[]): void {
    for (const phase of phases) {
      if (phase.kind === "run") {
        this.buildRun(phase.pieces);
        this.buildBarrier(phase.pieces.at(-1)!);
        continue;
      }
      this.builder.repeat(() => {
        this.buildPhases(phase.phases);
        const repeats = this.isAt(this.schedule.firstOf(phase.header));
        return this.divergent.has(phase.header) ? this.exchange.any(repeats) : repeats;
      });
    }
  }

  private buildBarrier({ then }: Piece): void {
    if (!then) return;
    const { builder } = this;
    const { barrier, piece } = then;
    builder.offset = barrier.offset;
    const args = barrier.args.map((operand) => this.rewriter.mapped(operand));
    const active = this.isAt(piece);
    const result = this.exchange.meet(barrier, args, active);
    if (barrier.type === "void") return;
    const variable = this.variableOf(barrier);
    builder.set(
      variable,
      this.outliving.has(barrier) ? builder.select(active, result, builder.get(variable)) : result,
    );
  }

  private buildRun(pieces: readonly Piece[]): void {
    const { builder, rewriter, schedule } = this;
    const { forest, waiting } = schedule;
    const isFirst = (piece: Piece): boolean => piece === schedule.firstOf(piece.block);
    const startsLoop = (piece: Piece): boolean =>
      piece.block.isLoopHeader && !waiting.has(forest.loopOf(piece.block)!);
    const copies = new Map(pieces.map((piece) => [piece, new Block()]));
    const isInside = (block: Block): boolean => copies.has(schedule.piecesOf(block).at(-1)!);
    const entries = pieces.filter(
      (piece, index) => index === 0 || (isFirst(piece) && !piece.block.predecessors.every(isInside)),
    );
    const end = new Block();
    const cases = entries.map((piece) => [piece.number, copies.get(piece)!] as const);
    builder.switch(builder.get(this.next), cases, end);
    const leaveFor = (number: number): void => {
      builder.set(this.next, builder.i32(number));
      builder.jump(end);
    };

    const open: Piece[] = [];
    const closeLoopsOutside = (block?: Block): void => {
      while (open.length > 0 && !(block && forest.contains(forest.loopOf(open.at(-1)!.block), block)))
        builder.closeLoop(copies.get(open.pop()!)!);
    };
    for (const piece of pieces) {
      const { block, then } = piece;
      closeLoopsOutside(block);
      if (startsLoop(piece)) {
        open.push(piece);
        builder.enterLoop(copies.get(piece)!);
      } else builder.enter(copies.get(piece)!);
      if (builder.reachable && isFirst(piece)) rewriter.copyPhis(block);
      if (builder.reachable) rewriter.copyBody(piece);
      if (!builder.reachable) continue;
      if (then || block.successors.length === 0) {
        leaveFor(then?.piece.number ?? FINISHED);
        continue;
      }
      const detours = new Map<Block, number>();
      rewriter.copyExit(block, (successor) => {
        const target = schedule.firstOf(successor);
        const stays = copies.has(target) && (!successor.isLoopHeader || startsLoop(target));
        const copy = stays ? copies.get(target)! : new Block();
        if (!stays) detours.set(copy, target.number);
        return copy;
      });
      for (const [detour, number] of detours) {
        builder.enter(detour);
        leaveFor(number);
      }
    }
    closeLoopsOutside();
    builder.enter(end);
  }
}
