import { LAST_PAUSE_WORD, scratchSlotsPerGroup, UNFINISHED_WORDS } from "../host/dispatch-plan.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, type Pass, type Rewriter, type Rules } from "../ir/rewrite.ts";
import type { Input } from "../ir/subjects.ts";
import { Block, findValues, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { fromWords, toWords, wordsIn } from "../ir/words.ts";
import type { Grid } from "../kernel/grid.ts";
import { planPauses, type PausePlan, type PausePoint } from "./pause-points.ts";
import { PausedState } from "./paused-state.ts";

const TURN_BUDGET: Input = { kind: "turn-budget" };
const ROUND: Input = { kind: "round" };
/** The invocation's first word says where it goes on: at the start, at the point with that number, or not at all. */
const STATUS_WORD = 0;
const NOT_PAUSED = 0;
const FINISHED = -1;

/**
 * Lets an invocation pause when it has used its budget of loop turns, and go on in the next dispatch. That keeps a long
 * invocation under a driver's loop limit or a GPU's watchdog. A barrier is a pause too, which lasts until every
 * invocation has finished or reached one. So no workgroup has to agree on when to pause.
 */
export function allowPauses(source: IrFunction, grid: Grid): IrFunction {
  const code = findValues(source, "barrier").length > 0 ? rewrite(source, barriersToLoops) : source;
  if (!code.blocks.some(({ isLoopHeader }) => isLoopHeader)) return code;
  return rewrite(code, (rewriter) => new Pausing(rewriter, grid, planPauses(code)));
}

/** Pauses are at the headers of loops, so each barrier gets a loop that never repeats. */
function barriersToLoops({ builder }: Rewriter): Rules {
  return {
    instruction: ({ op }) => (op === "barrier" ? builder.repeat(() => builder.emit(op, "bool", [])) : PASS),
  };
}

/** A resumed invocation jumps from one loop's header to the next one in, so that the graph stays reducible. */
class Pausing implements Rules {
  private readonly builder: Builder;
  private readonly state: PausedState;
  private readonly points: ReadonlyMap<Block, PausePoint>;
  /** A saved value has a second definition where it is restored, so it becomes a variable. */
  private readonly carried: Map<Value, Variable> = new Map();
  private readonly recomputed: Map<Value, Value> = new Map();
  private readonly budget: Variable;
  /** The point that the invocation is on its way back to, until it gets there. */
  private readonly resumesAt: Variable = new Variable("i32");
  private readonly pausesAt: Variable = new Variable("i32");
  private readonly toSave: readonly Variable[];
  private readonly saving: Block = new Block();
  private restored: readonly Value[] = [];

  constructor(
    private readonly rewriter: Rewriter,
    private readonly grid: Grid,
    private readonly plan: PausePlan,
  ) {
    this.builder = rewriter.builder;
    this.state = new PausedState(this.builder, grid, rewriter.source, STATUS_WORD + 1 + plan.slotCount);
    this.points = new Map(plan.points.map((point) => [point.header, point]));
    this.budget = new Variable("i32", this.builder.input(TURN_BUDGET));
    this.toSave = Array.from({ length: plan.slotCount }, () => new Variable("i32"));
    for (const { slots } of plan.points)
      for (const value of slots.keys()) this.carried.set(value, new Variable(value.type));
  }

  begin(): void {
    const { builder, rewriter, state, plan, grid } = this;
    for (const value of plan.recomputed)
      this.recomputed.set(
        value,
        builder.copy(
          value,
          value.args.map((operand) => rewriter.mapped(operand)),
        ),
      );
    this.endIf(
      builder.compare("le_u", builder.i32(scratchSlotsPerGroup(grid)), grid.builtin(builder, "local_index")),
    );
    const status = state.read(STATUS_WORD);
    this.endIf(builder.compare("eq", status, FINISHED));
    const round = builder.input(ROUND);
    const previous = builder.op("sub", round, 1);
    const othersRun = builder.compare("eq", state.readHeader(this.unfinishedWord(previous)), previous);
    this.endIf(builder.op("and", this.isBarrier(status), othersRun), () =>
      state.mark(builder.i32(LAST_PAUSE_WORD), round),
    );
    // An invocation that traps writes nothing more, so this is written first.
    state.write(STATUS_WORD, builder.i32(FINISHED));
    this.restored = this.toSave.map((_, slot) => state.read(STATUS_WORD + 1 + slot));
    builder.set(this.resumesAt, status);
    this.resumeInto(plan.points.filter(({ parent }) => !parent));
  }

  block(block: Block): void | Pass {
    const point = this.points.get(block);
    if (!point) return PASS;
    this.rewriter.enter(block);
    if (this.builder.reachable) this.rewriter.copyBlock(block, () => this.pauseOrResume(point));
  }

  phi(phi: Value, copy: Value): Value {
    return this.carry(phi, copy);
  }

  instruction(value: Value, args: Value[]): Value | void {
    if (value.op === "barrier") return this.builder.bool(false);
    const isMoved =
      (value.op === "read" || value.op === "write" || value.op === "update") &&
      this.state.holds(value.subject);
    const copy =
      this.recomputed.get(value) ??
      (isMoved ? this.state.access(value, args) : this.rewriter.copy(value, args));
    return copy && this.carry(value, copy);
  }

  operand(value: Value): Value | Pass {
    const variable = this.carried.get(value);
    return variable ? this.builder.get(variable) : (this.recomputed.get(value) ?? PASS);
  }

  complete(): void {
    const { builder, state } = this;
    builder.offset = 0;
    builder.enter(this.saving);
    const [point, round] = [builder.get(this.pausesAt), builder.input(ROUND)];
    this.toSave.forEach((variable, slot) => state.write(STATUS_WORD + 1 + slot, builder.get(variable)));
    state.write(STATUS_WORD, point);
    state.mark(builder.i32(LAST_PAUSE_WORD), round);
    if (this.plan.points.some(({ isBarrier }) => isBarrier))
      builder.when(builder.op("not", this.isBarrier(point)), () =>
        state.mark(this.unfinishedWord(round), round),
      );
    builder.end();
  }

  private carry(value: Value, copy: Value): Value {
    const variable = this.carried.get(value);
    if (variable) this.builder.set(variable, copy);
    return copy;
  }

  private isBarrier(number: Value): Value {
    const { builder, plan } = this;
    const others = plan.points.filter(({ isBarrier }) => !isBarrier).length;
    return others === plan.points.length
      ? builder.bool(false)
      : builder.compare("lt_u", builder.i32(others), number);
  }

  /** The word that says whether an invocation ran out of turns in this round. The next round reads it while it writes the other. */
  private unfinishedWord(round: Value): Value {
    return this.builder.op("add", this.builder.op("and", round, 1), UNFINISHED_WORDS);
  }

  private endIf(condition: Value, before?: () => void): void {
    this.builder.when(condition, () => {
      before?.();
      this.builder.end();
    });
  }

  private pauseOrResume(point: PausePoint): void {
    const { builder } = this;
    const isRunning = builder.compare("eq", builder.get(this.resumesAt), NOT_PAUSED);
    const isSpent = point.isBarrier
      ? builder.bool(true)
      : builder.compare("le_s", builder.get(this.budget), 0);
    builder.when(builder.op("and", isRunning, isSpent), () => {
      for (const [value, slot] of point.slots)
        toWords(builder, builder.get(this.carried.get(value)!)).forEach((word, index) =>
          builder.set(this.toSave[slot + index]!, word),
        );
      builder.set(this.pausesAt, builder.i32(point.number));
      builder.jump(this.saving);
    });
    builder.set(this.budget, builder.op("sub", builder.get(this.budget), point.cost));
    this.resumeInto(point.children);
  }

  /** Goes to the one of these loops that holds the point to resume at, if any does, with its values restored. */
  private resumeInto(loops: readonly PausePoint[]): void {
    const { builder, rewriter } = this;
    const numbersIn = ({ number, children }: PausePoint): number[] => [
      number,
      ...children.flatMap(numbersIn),
    ];
    const [edges, onward] = [loops.map(() => new Block()), new Block()];
    const cases = loops.flatMap((point, index) =>
      numbersIn(point).map((number) => [number, edges[index]!] as const),
    );
    builder.switch(builder.get(this.resumesAt), cases, onward);
    loops.forEach(({ header, slots, parent }, index) => {
      builder.enter(edges[index]!);
      for (const [value, slot] of slots) {
        if (parent?.slots.has(value)) continue;
        const restored = fromWords(
          builder,
          value.type,
          this.restored.slice(slot, slot + wordsIn(value.type)),
        );
        if (value.op === "phi" && value.block === header) rewriter.setPhi(value, restored);
        else builder.set(this.carried.get(value)!, restored);
      }
      builder.jump(rewriter.copies[header.order]!);
    });
    builder.enter(onward);
    builder.set(this.resumesAt, builder.i32(NOT_PAUSED));
  }
}
