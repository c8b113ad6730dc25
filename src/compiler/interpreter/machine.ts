import { KERNEL_LIMITS } from "../base/limits.ts";
import { Builder } from "../ir/builder.ts";
import type { Type } from "../ir/operations.ts";
import type { Origin, WordArray } from "../ir/subjects.ts";
import { Block, isAccess, isWide, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { fromWords, toWords } from "../ir/words.ts";
import { expandRoutine } from "../numeric/scalar/library.ts";
import type { Instance } from "../translate/instance.ts";
import { accessMemory } from "./access.ts";
import { DISCARD, FLAGS, OPCODE_BITS, REGISTER_BITS, REGISTER_WORDS } from "./format.ts";
import { TIERS, type Handler, type Tier } from "./opcodes.ts";

export interface Program {
  readonly words: Uint32Array;
  /** In the order of their opcodes. */
  readonly handlers: readonly Handler[];
  /** The address of the first instruction to run. */
  readonly start: number;
  readonly globalCount: number;
  /** In registers, with the arguments of a call. */
  readonly largestFrame: number;
  operandRegister(position: number): number;
}

/** A register's contents. A value of 32 bits leaves any bits in `high`. */
type Contents = readonly [low: Value, high: Value];

/** The instruction that is being run. */
interface Fetched {
  readonly address: Value;
  readonly opcode: Value;
  readonly head: Value;
  readonly a: Contents;
  readonly b: Contents;
  readonly extra: Value;
}

/** The stack is reserved in steps of this many registers. */
const STACK_STEP = 32;
const DEEPEST_CALL = KERNEL_LIMITS.recursionDepth + KERNEL_LIMITS.callDepth;
const STACK: WordArray = { kind: "stack" };

/** The shader that runs `program`, as IR whose memory is still to be placed and lowered. */
export function buildMachine(instance: Instance, program: Program): IrFunction {
  return new Machine(instance, program).build();
}

class Machine {
  private readonly builder: Builder = new Builder();
  /** The host replaces this with the place of the instruction that was running. */
  private readonly origin: Origin = { offset: 0, functionName: "" };
  private readonly next: Variable;
  private readonly frame: Variable;
  private readonly depth: Variable;
  /** Frames that start below this have room on the stack. */
  private readonly reserved: Variable;
  private readonly memoryBytes: Variable;
  /** A result is written at the start of the next turn, so that all the tiers share one pair of stores. */
  private readonly destination: Variable;
  private readonly result: readonly [Variable, Variable];

  constructor(
    private readonly instance: Instance,
    private readonly program: Program,
  ) {
    const word = (initial: number): Variable => new Variable("i32", this.builder.i32(initial));
    this.next = word(program.start);
    this.frame = word(program.globalCount);
    this.depth = word(0);
    this.reserved = word(0);
    this.memoryBytes = word(instance.space.initialMemoryBytes);
    this.destination = word(DISCARD);
    this.result = [word(0), word(0)];
  }

  build(): IrFunction {
    const { builder, program } = this;
    const tiers = TIERS.filter((tier) => program.handlers.some((handler) => handler.tier === tier));
    const headers = tiers.map(() => new Block());
    builder.when(this.instance.grid.isLaunched(builder), () => {
      for (const header of headers.toReversed()) {
        builder.jump(header);
        builder.enterLoop(header);
      }
      this.commit();
      const fetched = this.fetch();
      tiers.forEach((tier, level) => {
        const [inside, outside] = [new Block(), new Block()];
        const beyond = program.handlers.find((handler) => handler.tier === tiers[level + 1]);
        const isInTier = beyond ? builder.compare("lt_u", fetched.opcode, beyond.opcode) : builder.bool(true);
        builder.branch(isInTier, inside, outside);
        builder.enter(inside);
        this.runTier(tier, fetched);
        builder.jump(headers[level]!);
        builder.closeLoop(headers[level]!);
        builder.enter(outside);
        // The first tier neither traps nor prints, so it need not say where it is.
        if (level === 0)
          builder.emit("locate", "void", [fetched.address, this.wordOf(builder.get(this.frame))]);
      });
    });
    builder.end();
    return builder.finish();
  }

  private wordOf(register: Value): Value {
    return this.builder.op("mul", register, REGISTER_WORDS);
  }

  private read(register: Value): Contents {
    const { builder } = this;
    const word = this.wordOf(register);
    return [builder.read(STACK, word), builder.read(STACK, builder.op("add", word, 1))];
  }

  private commit(): void {
    const { builder } = this;
    const word = this.wordOf(builder.get(this.destination));
    this.result.forEach((half, index) =>
      builder.write(STACK, builder.op("add", word, index), builder.get(half)),
    );
  }

  private produce(...words: readonly Value[]): void {
    words.forEach((word, index) => this.builder.set(this.result[index]!, word));
  }

  private hasFlag(head: Value, flag: number): Value {
    return this.builder.compare("ne", this.builder.op("and", head, flag), 0);
  }

  private fetch(): Fetched {
    const { builder, program } = this;
    const [address, frame] = [builder.get(this.next), builder.get(this.frame)];
    const bytecode: WordArray = { kind: "constants", initial: program.words };
    const [head, fields, low, extra] = toWords(builder, builder.read(bytecode, address, "i32x4", 16)) as [
      Value,
      Value,
      Value,
      Value,
    ];
    const register = (field: Value, globalFlag: number): Value =>
      builder.op("add", builder.select(this.hasFlag(head, globalFlag), builder.i32(0), frame), field);
    const operand = (contents: Contents, immediateFlag: number): Contents => {
      const isImmediate = this.hasFlag(head, immediateFlag);
      return [builder.select(isImmediate, low, contents[0]), builder.select(isImmediate, extra, contents[1])];
    };
    const a = this.read(register(builder.op("and", fields, 2 ** REGISTER_BITS - 1), FLAGS.globalA));
    const b = this.read(register(builder.op("shr_u", fields, REGISTER_BITS), 0));
    builder.set(this.destination, register(builder.op("shr_u", head, REGISTER_BITS), FLAGS.globalResult));
    builder.set(this.next, builder.op("add", address, 1));
    this.produce(builder.i32(0), builder.i32(0));

    const needsStack = builder.op(
      "or",
      builder.compare("le_u", builder.get(this.reserved), frame),
      builder.compare("le_u", builder.i32(DEEPEST_CALL), builder.get(this.depth)),
    );
    const growth = builder.i32(program.handlers.find(({ kind }) => kind === "grow-stack")!.opcode);
    const opcode = builder.select(needsStack, growth, builder.op("and", head, 2 ** OPCODE_BITS - 1));
    return { address, opcode, head, a: operand(a, FLAGS.immediateA), b: operand(b, FLAGS.immediateB), extra };
  }

  private switchAmong(handlers: readonly Handler[], fetched: Fetched): void {
    const { builder } = this;
    const cases = handlers.map((handler) => ({ handler, block: new Block() }));
    // The handler for accesses has many opcodes, so it takes all that the others leave.
    const fallback = cases.find(({ handler }) => handler.kind === "access") ?? cases.at(-1)!;
    const after = new Block();
    builder.switch(
      fetched.opcode,
      cases.map(({ handler, block }) => [handler.opcode, block] as const),
      fallback.block,
    );
    for (const { handler, block } of cases) {
      builder.enter(block);
      this.run(handler, fetched);
      builder.jump(after);
    }
    builder.enter(after);
  }

  /** Runs handlers that only compute, all of them, and keeps the results of the right one. */
  private selectAmong(handlers: readonly Handler[], fetched: Fetched): void {
    const { builder } = this;
    const variables = [this.next, this.frame, this.depth, this.destination, ...this.result];
    const read = (): Value[] => variables.map((variable) => builder.get(variable));
    const assign = (values: readonly Value[]): void =>
      variables.forEach((variable, index) => builder.set(variable, values[index]!));
    const before = read();
    let chosen = before;
    for (const handler of handlers) {
      assign(before);
      this.run(handler, fetched);
      const isChosen = builder.compare("eq", fetched.opcode, handler.opcode);
      chosen = read().map((value, index) =>
        value === before[index] ? chosen[index]! : builder.select(isChosen, value, chosen[index]!),
      );
    }
    assign(chosen);
  }

  private runTier(tier: Tier, fetched: Fetched): void {
    const { builder } = this;
    const handlers = this.program.handlers.filter((handler) => handler.tier === tier);
    // As a row of ifs, the switch would copy every variable after every handler, which costs more than the handlers do.
    if (tier === "arithmetic" && this.instance.request.target.needsOneArmedIfs)
      this.selectAmong(handlers, fetched);
    else this.switchAmong(handlers, fetched);
    if (tier !== "arithmetic") return;
    const isTrue = builder.compare("ne", builder.get(this.result[0]), 0);
    const flag = builder.select(
      isTrue,
      builder.i32(FLAGS.branchesIfTrue),
      builder.i32(FLAGS.branchesIfFalse),
    );
    const branches = builder.compare("ne", builder.op("and", fetched.head, flag), 0);
    builder.set(this.next, builder.select(branches, fetched.extra, builder.get(this.next)));
  }

  private run(handler: Handler, { address, opcode, a, b, extra }: Fetched): void {
    const { builder, origin } = this;
    const advance = (variable: Variable, op: "add" | "sub", amount: Value | number): void =>
      builder.set(variable, builder.op(op, builder.get(variable), amount));
    switch (handler.kind) {
      case "operation":
        return this.operate(handler.model, handler.operandTypes, a, b);
      case "move":
        return this.produce(...a);
      case "move-if":
      case "move-unless": {
        const moves = builder.compare(handler.kind === "move-if" ? "ne" : "eq", a[0], 0);
        builder.set(
          this.destination,
          builder.select(moves, builder.get(this.destination), builder.i32(DISCARD)),
        );
        return this.produce(...b);
      }
      case "skip":
        return advance(this.next, "add", builder.op("min_u", a[0], b[0]));
      case "call":
        this.produce(builder.get(this.next), b[0]);
        builder.set(this.next, extra);
        advance(this.depth, "add", 1);
        return advance(this.frame, "add", b[0]);
      case "return":
        builder.set(this.next, a[0]);
        // The outermost frame returns too, and the depth must not wrap.
        builder.set(this.depth, builder.op("max_s", builder.op("sub", builder.get(this.depth), 1), 0));
        return advance(this.frame, "sub", a[1]);
      case "access": {
        const variant = builder.op("sub", opcode, handler.opcode);
        const memoryBytes = this.instance.request.checks ? builder.get(this.memoryBytes) : undefined;
        return this.produce(
          accessMemory(builder, { variant, base: a[0], offset: extra, operand: b[0], memoryBytes, origin }),
        );
      }
      case "get-memory-size":
        return this.produce(builder.get(this.memoryBytes));
      case "set-memory-size":
        return builder.set(this.memoryBytes, a[0]);
      case "grow-stack":
        return this.growStack(address);
      case "exit":
        return builder.end();
    }
  }

  /** Makes room for the running function's frame, and then starts its instruction again. */
  private growStack(address: Value): void {
    const { builder, origin } = this;
    const isTooDeep = builder.compare("le_u", builder.i32(DEEPEST_CALL), builder.get(this.depth));
    builder.check(isTooDeep, { kind: "stack-exhausted", origin });
    const reserved = builder.op("add", builder.get(this.frame), STACK_STEP);
    builder.emit("reserve", "void", [this.wordOf(builder.op("add", reserved, this.program.largestFrame))]);
    builder.set(this.reserved, reserved);
    builder.set(this.next, address);
    builder.set(this.destination, builder.i32(DISCARD));
  }

  /** Builds an instruction of the IR on the operands' registers. */
  private operate(model: Value, types: readonly Type[], a: Contents, b: Contents): void {
    const { builder, origin } = this;
    if (model.op === "check") {
      const { kind, importName } = model.subject;
      return builder.check(
        builder.bool(true),
        { kind, importName, origin },
        kind === "exit" ? a[0] : undefined,
      );
    }
    const args = types.map((type, position) => {
      if (model.op === "probe" && position === 2) return builder.get(this.memoryBytes);
      const contents = [a, b][position] ?? this.read(builder.i32(this.program.operandRegister(position - 2)));
      return fromWords(builder, type, isWide(type) ? contents : [contents[0]]);
    });
    const value =
      model.op === "routine"
        ? expandRoutine(
            { ...this.instance.request, builder, carriers: this.instance.carriers },
            model.immediate,
            args,
          )
        : isAccess(model)
          ? builder.emit(model.op, model.type, args, 0, { ...model.subject, anywhere: true })
          : builder.copy(model, args);
    const givesValue = model.type !== "void" && !(model.op === "atomic" && model.subject.atomic === "store");
    if (givesValue) this.produce(...toWords(builder, value));
  }
}
