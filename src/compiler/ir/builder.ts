import { dominates } from "./dominance.ts";
import { foldConstants } from "./fold.ts";
import { Graph, resolveArguments } from "./graph.ts";
import {
  isCommutative,
  pureOperationNumber,
  type Comparison,
  type FloatOperation,
  type IntegerOperation,
  type Operation,
  type Type,
} from "./operations.ts";
import { simplifyOperation } from "./peephole.ts";
import {
  isImmutable,
  type Check,
  type Input,
  type Subject,
  type Subjects,
  type WordArray,
} from "./subjects.ts";
import { Block, constantOf, isVector, laneType, resolve, type PlainOperation, type Value } from "./value.ts";
import { Variable } from "./variables.ts";

/** How many earlier values with the same hash are compared during value numbering. */
const CANDIDATES_TRIED = 12;

/**
 * Builds a function and optimises it on the way: constant folding, algebraic identities, value numbering (equal
 * pure values are shared) and the removal of branches on constants.
 */
export class Builder extends Graph {
  /**
   * Turns on loop-invariant code motion. It is off in early passes, because the range analysis cannot apply the
   * branch conditions inside a loop to a value that has been hoisted out of it.
   */
  hoistsInvariants: boolean = false;
  private readonly openLoops: Block[] = [];
  /** The block in which each condition was last checked. A check that this block dominates is redundant. */
  private readonly checked: Map<Value, Block> = new Map();
  private readonly numbered: Map<number, Value> = new Map();
  private readonly inputs: Map<Input, Value> = new Map();

  /** Takes ownership of `args`. Inputs and reads have methods of their own. */
  emit(op: PlainOperation, type: Type, args: Value[], immediate?: number): Value;
  emit<Op extends Exclude<keyof Subjects, "input" | "read">>(
    op: Op,
    type: Type,
    args: Value[],
    immediate: number,
    subject: Subjects[Op],
  ): Value;
  emit(op: Operation, type: Type, args: Value[], immediate: number = 0, subject?: Subject): Value {
    return this.build(op, type, args, immediate, subject);
  }

  /** Builds the same instruction as `original`, with other operands. */
  copy(original: Value, args: Value[]): Value {
    const { op, type, immediate, subject } = original;
    if (op === "input") return this.input(subject);
    if (op === "read") return this.read(subject, args[0]!, type, immediate);
    return this.build(op, type, args, immediate, subject);
  }

  /** `index` counts elements of `size` bytes. Equal reads of an array that nothing writes are shared. */
  read(array: WordArray, index: Value, type: Type = "i32", size: number = 4): Value {
    if (this.reachable && isImmutable(array))
      return this.share(0, "read", type, [resolve(index)], size, array);
    return this.build("read", type, [index], size, array);
  }

  write(array: WordArray, index: Value, value: Value, size: number = 4): Value {
    return this.build("write", "void", [index, value], size, array);
  }

  private build(op: Operation, type: Type, args: Value[], immediate: number, subject?: Subject): Value {
    if (!this.reachable) return this.undefinedValue(type);
    resolveArguments(args);
    const number = pureOperationNumber(op);
    if (number === undefined) return this.append(this.instruction(op, type, args, immediate, subject));

    if (isCommutative(op) && ranksAfter(args[0]!, args[1]!)) args.reverse();
    const simpler = foldConstants(this, op, type, args) ?? simplifyOperation(this, op, type, args, immediate);
    return simpler ? resolve(simpler) : this.share(number, op, type, args, immediate);
  }

  /** An operation whose result has the type of its first operand. */
  op(op: IntegerOperation | FloatOperation, first: Value, second?: Value | number): Value {
    return this.emit(
      op,
      first.type,
      second === undefined ? [first] : [first, this.operand(op, first, second)],
    );
  }

  compare(op: Comparison, first: Value, second: Value | number): Value {
    return this.emit(op, isVector(first.type) ? "boolx4" : "bool", [first, this.operand(op, first, second)]);
  }

  select(condition: Value, whenTrue: Value, whenFalse: Value): Value {
    return this.emit("select", whenTrue.type, [condition, whenTrue, whenFalse]);
  }

  bitcast(type: Type, value: Value): Value {
    return this.emit("bitcast", type, [value]);
  }

  vector(lanes: readonly Value[]): Value {
    return this.emit("vector", `${lanes[0]!.type}x4` as Type, [...lanes]);
  }

  lane(vector: Value, index: number): Value {
    return this.emit("lane", laneType(vector.type), [vector], index);
  }

  /** The i32 1 where `condition` holds, and 0 elsewhere. */
  fromBool(condition: Value): Value {
    return this.select(condition, this.i32(1), this.i32(0));
  }

  anyOf(conditions: readonly Value[]): Value {
    return conditions.reduce((some, each) => this.op("or", some, each), this.bool(false));
  }

  input(input: Input): Value {
    if (input.max === 0) return this.i32(0);
    let value = this.inputs.get(input);
    if (!value)
      this.inputs.set(
        input,
        (value = this.append(this.create("input", "i32", [], 0, input), this.blocks[0])),
      );
    return value;
  }

  /** Traps where `failed` holds. `detail` is the address of a failed access. */
  check(failed: Value, check: Check, detail: Value = this.i32(0)): void {
    const condition = resolve(failed);
    const [known, earlier] = [constantOf(condition), this.checked.get(condition)];
    if (known === 0 || !this.reachable || (earlier && dominates(earlier, this.current))) return;
    this.checked.set(condition, this.current);
    this.emit("check", "void", [failed, detail], 0, check);
    if (known === 1) this.end();
  }

  /** Merges `block` into its predecessor when that is the only one and has no other successor. */
  override enter(block: Block): void {
    const [only] = block.predecessors;
    if (!only || block.isLoopHeader || block.predecessors.length > 1 || only.successors.length > 1)
      return super.enter(block);
    only.successors.length = 0;
    this.current = only;
  }

  override enterLoop(header: Block): void {
    super.enterLoop(header);
    if (this.reachable) this.openLoops.push(header);
  }

  override closeLoop(header: Block): void {
    super.closeLoop(header);
    if (header.order >= 0) this.openLoops.splice(this.openLoops.lastIndexOf(header), 1);
  }

  branch(condition: Value, whenTrue: Block, whenFalse: Block): void {
    const test = resolve(condition);
    if (test.op === "not") return this.branch(test.args[0]!, whenFalse, whenTrue);
    if (!test.block || whenTrue === whenFalse) return this.jump(test.immediate === 1 ? whenTrue : whenFalse);
    this.leave([whenTrue, whenFalse], test);
  }

  /** Goes to the target of the case that equals `selector`, else to `fallback`. */
  switch(selector: Value, cases: Iterable<readonly [number, Block]>, fallback: Block): void {
    const test = resolve(selector);
    const byTarget = new Map<Block, number[]>();
    for (const [value, target] of cases) {
      if (constantOf(test) === value) return this.jump(target);
      if (target === fallback) continue;
      if (!byTarget.get(target)?.push(value)) byTarget.set(target, [value]);
    }
    const [first] = byTarget;
    if (!first || !test.block) return this.jump(fallback);
    if (byTarget.size === 1 && first[1].length === 1)
      return this.branch(this.compare("eq", test, first[1][0]!), first[0], fallback);
    this.leave([...byTarget.keys(), fallback], test, [...byTarget.values(), []]);
  }

  /** Builds the same kind of exit as `original` has, with another condition and other successors. */
  exitLike(original: Block, condition: Value | undefined, targets: readonly Block[]): void {
    if (!condition) return this.leave(targets);
    if (!original.cases) return this.branch(condition, targets[0]!, targets[1]!);
    const cases = original.cases.flatMap((values, index) =>
      values.map((value) => [value, targets[index]!] as const),
    );
    this.switch(condition, cases, targets.at(-1)!);
  }

  /** Whether the exit of `from`, with this condition in place of its own, goes to `to`. */
  leadsTo(from: Block, condition: Value | undefined, to: Block): Value {
    if (!condition) return this.bool(true);
    const index = from.successors.indexOf(to);
    const isLast = index === from.successors.length - 1;
    const cases = isLast ? from.cases?.flat() : from.cases?.[index];
    const holds = cases ? this.anyOf(cases.map((value) => this.compare("eq", condition, value))) : condition;
    return isLast ? this.op("not", holds) : holds;
  }

  /** Builds two arms, of which one runs. */
  when(condition: Value, whenTrue: () => void, whenFalse?: () => void): void {
    const [trueBlock, join] = [new Block(), new Block()];
    const falseBlock = whenFalse ? new Block() : join;
    const arm = (block: Block, build: () => void): void => {
      this.enter(block);
      if (this.reachable) build();
      this.jump(join);
    };
    this.branch(condition, trueBlock, falseBlock);
    arm(trueBlock, whenTrue);
    if (whenFalse) arm(falseBlock, whenFalse);
    this.enter(join);
  }

  /** Like `select`, but only the chosen arm runs. */
  choose(type: Type, condition: Value, whenTrue: () => Value, whenFalse: () => Value): Value {
    const result = new Variable(type);
    this.when(
      condition,
      () => this.set(result, whenTrue()),
      () => this.set(result, whenFalse()),
    );
    return this.get(result);
  }

  /** Runs `body`, and again for as long as the bool that it returns is true. */
  repeat(body: () => Value): void {
    const [header, after] = [new Block(), new Block()];
    this.jump(header);
    this.enterLoop(header);
    this.branch(body(), header, after);
    this.closeLoop(header);
    this.enter(after);
  }

  /** A number stands for an integer constant of the type that the operation expects, in every lane. */
  private operand(op: Operation, first: Value, second: Value | number): Value {
    if (typeof second !== "number") return second;
    const isShift = op === "shl" || op === "shr_u" || op === "shr_s";
    const scalar = this.constant(isShift ? "i32" : laneType(first.type), second);
    return isVector(first.type) ? this.vector([scalar, scalar, scalar, scalar]) : scalar;
  }

  /** The block that a new pure value goes in: the current one, or one outside the loops that it does not depend on. */
  private blockFor(op: Operation, args: readonly Value[]): Block {
    // A division is never hoisted: a branch in the loop may be guarding it against a zero divisor.
    if (
      !this.hoistsInvariants ||
      this.openLoops.length === 0 ||
      op === "div_u" ||
      op === "div_s" ||
      op === "rem_u"
    )
      return this.current;
    const latest = args.reduce((order, { block }) => Math.max(order, block?.order ?? 0), 0);
    const outermost = this.openLoops.find(
      (header) => header.order > latest && dominates(header, this.current),
    );
    return outermost?.dominator ?? this.current;
  }

  /** Value numbering: returns an equal value that dominates the current block, or else appends a new one. */
  private share(
    number: number,
    op: Operation,
    type: Type,
    args: Value[],
    immediate: number,
    subject?: Subject,
  ): Value {
    let hash = number + (immediate << 7);
    for (const operand of args) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + operand.id;
    hash &= 0x3fffffff;
    const latest = this.numbered.get(hash);
    for (let other = latest, tries = CANDIDATES_TRIED; other && tries > 0; tries--, other = other.sameHash) {
      const isAlike =
        other.op === op && other.type === type && other.immediate === immediate && other.subject === subject;
      if (isAlike && areSame(other.args, args) && dominates(other.block!, this.current)) return other;
    }
    const value = this.append(this.instruction(op, type, args, immediate, subject), this.blockFor(op, args));
    value.sameHash = latest;
    this.numbered.set(hash, value);
    return value;
  }
}

function areSame(first: readonly Value[], second: readonly Value[]): boolean {
  for (let index = 0; index < first.length; index++) if (first[index] !== second[index]) return false;
  return true;
}

/** The order of a commutative operation's operands: older values first, and constants last. */
function ranksAfter(first: Value, second: Value): boolean {
  const firstIsConstant = first.op === "constant";
  return firstIsConstant === (second.op === "constant") ? first.id > second.id : firstIsConstant;
}
