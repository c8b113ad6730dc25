import { KERNEL_LIMITS } from "../base/limits.ts";
import type { Builder } from "../ir/builder.ts";
import type { Origin } from "../ir/subjects.ts";
import { isVector, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { referenceTo } from "../kernel/address-space.ts";
import type { FunctionType, WasmFunction, WasmInstruction } from "../wasm/module.ts";
import { opcodeNamed } from "../wasm/opcodes.ts";
import { translateBulkMemory } from "./bulk-memory.ts";

import { callFunction, callThroughTable } from "./calls.ts";
import { partsOf } from "./cells.ts";
import { ControlFlow } from "./control-flow.ts";
import { refuse, type Instance } from "./instance.ts";
import { translateAccess } from "./memory-instructions.ts";
import { NumericLowering } from "./numeric-lowering.ts";
import { OperandStack } from "./operand-stack.ts";
import type { Dispatcher } from "./recursion.ts";
import { translateTableInstruction } from "./tables.ts";

/** A loop seldom calls if its profile shows more than this many turns for each call, as when a vector grows. */
const TURNS_FOR_A_RARE_CALL = 4;

/** Translates a function's body inline, for one call site. */
export class Activation {
  private readonly builder: Builder;
  private readonly stack: OperandStack;
  private readonly flow: ControlFlow;
  private readonly numeric: NumericLowering;
  private readonly instructions: readonly WasmInstruction[];
  private locals: Variable[] = [];
  private position: number = 0;

  constructor(
    private readonly instance: Instance,
    private readonly source: WasmFunction,
    private readonly caller: Origin | undefined,
    /** Present when the function can call through a dispatcher, and so must be resumable after that call. */
    private readonly dispatcher?: Dispatcher,
    /**
     * The variables of the callers that it is inlined into within that dispatcher, which a call must save too.
     * Absent for a member of the dispatcher's group.
     */
    private readonly inherited?: readonly Variable[],
  ) {
    this.builder = instance.builder;
    this.stack = new OperandStack(instance.builder);
    this.flow = new ControlFlow(instance, this.stack, source.type.results);
    this.instructions = source.body!.instructions;
    this.numeric = new NumericLowering(instance, () => this.origin);
  }

  /** The results; none when the function cannot return. */
  translate(args: readonly Value[]): Value[] {
    const { builder, instance, instructions } = this;
    this.countGrowth();
    this.locals = [...args, ...this.source.body!.locals.map((type) => instance.constant(type, 0n))].map(
      (value) => {
        const variable = new Variable(value.type);
        builder.set(variable, value);
        return variable;
      },
    );
    const callOffset = builder.offset;
    instance.callDepth++;
    for (; this.position < instructions.length; this.position++) {
      if (!builder.reachable) this.position = this.endOfArm(this.position);
      const instruction = instructions[this.position]!;
      builder.offset = instruction.offset;
      if (instance.calls.isLeftOut(instruction)) this.leaveOut(instruction);
      else if (!this.translateControl(instruction)) this.translateOperation(instruction);
    }
    instance.callDepth--;
    builder.offset = callOffset;
    return builder.reachable ? this.stack.take(this.source.type.results.length) : [];
  }

  private get origin(): Origin {
    return {
      offset: this.instructions[this.position]!.offset,
      functionName: this.source.name,
      caller: this.caller,
    };
  }

  /** Bets that the instruction never runs. What follows it is then unreachable, and is skipped. */
  private leaveOut({ name }: WasmInstruction): void {
    this.instance.betAgainst(this.builder.bool(true), this.origin);
    if (name === "loop") this.position = this.endOfArm(this.position + 1);
  }

  private countGrowth(): void {
    const { instance } = this;
    const { inlinedInstructions, callDepth } = KERNEL_LIMITS;
    instance.inlinedInstructions += this.instructions.length + this.source.body!.locals.length;
    if (instance.inlinedInstructions > inlinedInstructions) {
      const message = `the kernel grows past the limit of ${inlinedInstructions} instructions when its calls are inlined`;
      throw refuse(
        message,
        this.caller ?? this.origin,
        "call large functions from fewer places, for example from a loop",
      );
    }
    if (instance.callDepth >= callDepth)
      throw refuse(`calls are nested deeper than the limit of ${callDepth}`, this.origin);
  }

  /** The position of the `else` or `end` that closes the arm which `start` is in. */
  private endOfArm(start: number): number {
    for (let position = start, depth = 0; ; position++) {
      const { name } = this.instructions[position]!;
      if (name === "block" || name === "loop" || name === "if") depth++;
      else if ((name === "end" && depth-- === 0) || (name === "else" && depth === 0)) return position;
    }
  }

  private startLoop(type: FunctionType): void {
    const { flow, dispatcher, instructions, position } = this;
    if (!dispatcher) return flow.loop(type);
    const { targets, profile } = this.instance.calls;
    const dispatched = instructions
      .slice(position, this.endOfArm(position + 1))
      .filter((instruction) =>
        targets.of(instruction).some((index) => dispatcher.group.resumable.has(index)),
      );
    if (dispatched.length === 0) return flow.loop(type);
    const countOf = ({ offset }: WasmInstruction): number => profile?.executions.get(offset) ?? 0;
    const calls = dispatched.reduce((sum, call) => sum + countOf(call), 0);
    flow.loop(type, dispatcher, countOf(instructions[position + 1]!) > TURNS_FOR_A_RARE_CALL * calls);
  }

  // prettier-ignore
  private translateControl(instruction: WasmInstruction): boolean {
    const { flow, stack, dispatcher } = this;
    const { name, index, blockType } = instruction;
    if (dispatcher && blockType) stack.spill();
    switch (name) {
      case "nop": break;
      case "unreachable": this.instance.trap("unreachable", this.origin); break;
      case "block": flow.block(blockType!); break;
      case "loop": this.startLoop(blockType!); break;
      case "if": flow.if(blockType!, stack.pop()); break;
      case "else": flow.else(); break;
      case "end": flow.end(dispatcher); break;
      case "br": flow.branch(index); break;
      case "br_if": flow.branchIf(index, stack.pop()); break;
      case "br_table": flow.branchTable(instruction, stack.pop()); break;
      case "return": flow.branch(flow.outermost); break;
      case "call": case "call_indirect": this.call(instruction, false); break;
      case "return_call": case "return_call_indirect": this.call(instruction, true); break;
      default: return false;
    }
    return true;
  }

  private call(instruction: WasmInstruction, isTail: boolean): void {
    const { instance, stack, dispatcher, origin } = this;
    const { functions, types } = instance.request.module;
    const entry = instruction.name.endsWith("indirect") ? stack.pop() : undefined;
    const args = stack.take(
      (entry ? types[instruction.index]! : functions[instruction.index]!.type).params.length,
    );
    const kept = dispatcher ? [...(this.inherited ?? []), ...this.locals, ...stack.spill()] : [];
    const callOne = (index: number): Value[] => {
      if (isTail && instance.isSeparate && functions[index]!.body && !instance.calls.isPanic(index)) {
        this.builder.emit(
          "tail_call",
          "void",
          args.flatMap((value) => partsOf(this.builder, value)),
          index,
        );
        this.builder.end();
        return [];
      }
      if (!dispatcher?.group.resumable.has(index)) return callFunction(instance, index, args, origin);
      if (!dispatcher.group.members.has(index))
        return new Activation(instance, functions[index]!, origin, dispatcher, kept).translate(args);
      if (!isTail || this.inherited) return dispatcher.call(index, args, kept, origin);
      dispatcher.tailCall(index, args);
      return [];
    };
    stack.pushAll(
      entry ? callThroughTable(instance, instruction, entry, origin, callOne) : callOne(instruction.index),
    );
    if (isTail) this.flow.branch(this.flow.outermost);
  }

  private translateOperation(instruction: WasmInstruction): void {
    const { builder, instance, stack } = this;
    const { name, index } = instruction;
    switch (name) {
      case "local.get":
        return stack.push(builder.get(this.locals[index]!));
      case "local.set":
        return builder.set(this.locals[index]!, stack.pop());
      case "local.tee":
        return builder.set(this.locals[index]!, stack.peek(1)[0]!);
      case "global.get":
        return stack.push(instance.useGlobal(index, this.origin).get());
      case "global.set":
        return instance.useGlobal(index, this.origin).set(stack.pop());
      case "drop":
        return stack.truncate(stack.height - 1);
      case "select": {
        const [whenTrue, whenFalse, flag] = stack.take(3) as [Value, Value, Value];
        const condition = builder.compare("ne", flag, 0);
        const lanes = isVector(whenTrue.type)
          ? builder.vector([condition, condition, condition, condition])
          : condition;
        return stack.push(builder.select(lanes, whenTrue, whenFalse));
      }
      case "ref.null":
        return stack.push(builder.i32(0));
      case "ref.func":
        return stack.push(builder.i32(referenceTo(index)));
      case "ref.is_null":
        return stack.push(builder.fromBool(builder.compare("eq", stack.pop(), 0)));
    }
    if (name.startsWith("table.") || name === "elem.drop")
      return translateTableInstruction(instance, instruction, stack, this.origin);

    const { type, width } = opcodeNamed(name);
    const shared = instruction.shared && instance.addressOf(instruction.shared);
    if (name.endsWith(".const"))
      return stack.push(shared ?? instance.constant(type!.results[0]!, instruction.bits!));
    const operands = stack.take(type!.params.length);
    if (shared) operands[0] = builder.op("add", operands[0]!, shared);
    const result =
      width > 0 || name === "atomic.fence"
        ? translateAccess(instance, this.numeric, instruction, operands, this.origin)
        : name.startsWith("memory.") || name === "data.drop"
          ? translateBulkMemory(instance, instruction, operands, this.origin)
          : this.numeric.lower(instruction, operands);
    if (result) stack.push(result);
  }
}
