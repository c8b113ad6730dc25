import { Graph } from "../ir/graph.ts";
import {
  constantOf,
  findValues,
  isWide,
  type Block,
  type IrFunction,
  type Value,
  type ValueOf,
} from "../ir/value.ts";
import { MEMORY_SIZE_CELL } from "../translate/cells.ts";
import {
  global,
  immediate,
  isSame,
  Label,
  local,
  type Assembler,
  type Operand,
  type Operation,
  type Register,
} from "./assembler.ts";
import { ACCESS_BITS, FIRST_PARAMETER, LINK_REGISTER } from "./format.ts";
import { Registers, sourceOf } from "./registers.ts";

/** What the functions of one program share. */
export interface Linkage {
  readonly assembler: Assembler;
  /** Where the function with this index starts. */
  entryOf(index: number): Label;
  /** The global register for a cell of the module's state. */
  cellRegister(cell: number): number;
  /** The global register that carries an instruction's operand, from the third on. */
  operandRegister(position: number): number;
}

/** A switch is a table of jumps unless that would have more than this many entries for each case. */
const TABLE_ENTRIES_PER_CASE = 16;

/** The test that a sparse switch makes for each case. */
const EQUALS = ((graph) => graph.create("eq", "bool", [graph.i32(0), graph.i32(0)]))(new Graph());

/** Appends a function's bytecode to the program, and returns how many registers it and its calls' arguments take. */
export function encodeFunction(code: IrFunction, linkage: Linkage): number {
  return new FunctionEncoder(code, linkage).encode();
}

class FunctionEncoder {
  private readonly assembler: Assembler;
  private readonly registers: Registers;
  private readonly labels: readonly Label[];
  private readonly spare: Register;
  private readonly frameSize: number;
  /** Code that goes after the function's blocks, so that the usual path falls through. */
  private readonly detours: (() => void)[] = [];

  constructor(
    private readonly code: IrFunction,
    private readonly linkage: Linkage,
  ) {
    this.assembler = linkage.assembler;
    this.registers = new Registers(code);
    this.labels = code.blocks.map(() => new Label());
    this.spare = local(
      Math.max(this.registers.count, FIRST_PARAMETER + this.mostOperands("return", "tail_call")),
    );
    this.frameSize = this.spare.index + 1;
  }

  encode(): number {
    for (const block of this.code.blocks) {
      this.assembler.place(this.labels[block.order]!);
      for (const value of block.body) if (this.registers.isComputed(value)) this.instruction(value);
      this.exit(block);
    }
    for (const detour of this.detours) detour();
    return this.frameSize + FIRST_PARAMETER + this.mostOperands("call");
  }

  private mostOperands(...ops: ("call" | "tail_call" | "return")[]): number {
    return findValues(this.code, ...ops).reduce((most, { args }) => Math.max(most, args.length), 0);
  }

  private operand(value: Value): Operand {
    const { block, type, wide, immediate: bits } = sourceOf(value);
    if (block) return local(this.registers.of(value));
    return isWide(type) ? immediate(Number(wide & 0xffffffffn), Number(wide >> 32n)) : immediate(bits);
  }

  private instruction(value: Value): void {
    const { assembler, linkage } = this;
    const { opcodes } = assembler;
    const operands = value.args.map((argument) => this.operand(argument));
    const result = value.type === "void" ? undefined : local(this.registers.of(value));
    const [a, b] = operands;
    assembler.offset = (value.subject && "origin" in value.subject ? value.subject.origin : value).offset;
    switch (value.op) {
      case "parameter":
        return;
      case "select":
        return this.select(result!, operands);
      case "get_cell":
        if (value.immediate === MEMORY_SIZE_CELL)
          return this.emit({ handler: opcodes.control("get-memory-size"), result });
        return assembler.move(result!, global(linkage.cellRegister(value.immediate)));
      case "set_cell":
        if (value.immediate === MEMORY_SIZE_CELL)
          return this.emit({ handler: opcodes.control("set-memory-size"), a });
        return assembler.move(global(linkage.cellRegister(value.immediate)), a!);
      case "call":
        this.pass(operands, this.frameSize);
        return this.emit({
          handler: opcodes.control("call"),
          result: local(this.frameSize + LINK_REGISTER),
          b: immediate(this.frameSize),
          extra: linkage.entryOf(value.immediate),
        });
      case "result":
        return assembler.move(result!, local(this.frameSize + FIRST_PARAMETER + value.immediate));
      case "tail_call":
        this.pass(operands, 0);
        return assembler.jump(linkage.entryOf(value.immediate));
      case "return":
        this.pass(operands, 0);
        return this.emit({ handler: opcodes.control("return"), a: local(LINK_REGISTER) });
      case "check": {
        const code = value.subject.kind === "exit" ? b : undefined;
        const raise = (): void => this.emit({ handler: opcodes.operation(value), a: code });
        return constantOf(value.args[0]!) === 1 ? raise() : assembler.branch(a!, true, this.detour(raise));
      }
      case "probe":
      case "load":
      case "store":
        if (!value.subject.place) return this.access(value, result, a!, b);
    }
    // The interpreter supplies a probe's third operand, the memory's size, itself.
    const further = value.op === "probe" ? [] : operands.slice(2);
    further.forEach((operand, position) =>
      assembler.move(global(linkage.operandRegister(position)), operand),
    );
    this.emit({ handler: opcodes.operation(value), result, a, b });
  }

  /** An instruction has room for one immediate, so a second goes through the spare register. */
  private emit(operation: Operation): void {
    const { a, b } = operation;
    if (a?.kind !== "immediate" || b?.kind !== "immediate") return this.assembler.emit(operation);
    this.assembler.move(this.spare, a);
    this.assembler.emit({ ...operation, a: this.spare });
  }

  private access(
    { op, subject }: ValueOf<"probe" | "load" | "store">,
    result: Register | undefined,
    a: Operand,
    b?: Operand,
  ): void {
    const { write, width, offset, checkedBytes } = subject;
    const sizeCode = (bytes: number = 0): number => 32 - Math.clz32(bytes);
    const check = op === "probe" ? ACCESS_BITS.checksB : sizeCode(checkedBytes);
    const variant =
      Number(write) | (sizeCode(width) << ACCESS_BITS.widthShift) | (check << ACCESS_BITS.checkShift);
    this.emit({ handler: this.assembler.opcodes.control("access"), variant, result, a, b, extra: offset });
  }

  private select(result: Register, [condition, whenTrue, whenFalse]: readonly Operand[]): void {
    const holdsTrueArm = isSame(result, whenTrue!);
    if (!holdsTrueArm) this.assembler.move(result, whenFalse!);
    const handler = this.assembler.opcodes.control(holdsTrueArm ? "move-unless" : "move-if");
    this.emit({ handler, result, a: condition, b: holdsTrueArm ? whenFalse : whenTrue });
  }

  /** Puts arguments or results in the frame that starts at register `frame`. */
  private pass(operands: readonly Operand[], frame: number): void {
    const moves = operands.map(
      (operand, index) => [local(frame + FIRST_PARAMETER + index), operand] as const,
    );
    this.assembler.moveAll(moves, this.spare);
  }

  private detour(build: () => void): Label {
    const { assembler } = this;
    const [label, offset] = [new Label(), assembler.offset];
    this.detours.push(() => {
      assembler.offset = offset;
      assembler.place(label);
      build();
    });
    return label;
  }

  private exit(block: Block): void {
    const { successors, condition, cases, order } = block;
    if (cases) return this.switch(block, cases);
    if (!condition) return successors[0] && this.follow(block, successors[0], true);
    // The branch takes a back edge if there is one, and otherwise leaves the next block to be fallen into.
    const [whenTrue, whenFalse] = successors as [Block, Block];
    const truth = whenTrue.order <= order || (whenFalse.order > order && whenTrue.order !== order + 1);
    this.assembler.branch(
      this.operand(condition),
      truth,
      this.labelOfEdge(block, truth ? whenTrue : whenFalse),
    );
    this.follow(block, truth ? whenFalse : whenTrue, true);
  }

  private switch(block: Block, cases: readonly (readonly number[])[]): void {
    const { assembler } = this;
    const selector = this.operand(block.condition!);
    const labels = block.successors.map((successor) => this.labelOfEdge(block, successor));
    const targets = new Map(
      cases.flatMap((values, index) => values.map((value) => [value, labels[index]!] as const)),
    );
    const entries = [...targets.keys()].reduce((most, value) => Math.max(most, value + 1), 0);
    if (entries <= TABLE_ENTRIES_PER_CASE * targets.size) {
      this.emit({ handler: assembler.opcodes.control("skip"), a: selector, b: immediate(entries) });
      for (let value = 0; value < entries; value++) assembler.jump(targets.get(value) ?? labels.at(-1)!);
    } else {
      for (const [value, target] of targets) {
        this.emit({
          handler: assembler.opcodes.operation(EQUALS),
          result: this.spare,
          a: selector,
          b: immediate(value),
        });
        assembler.branch(this.spare, true, target);
      }
    }
    assembler.jump(labels.at(-1)!);
  }

  /** The moves that give `to`'s phis their values. */
  private movesOf(from: Block, to: Block): [Register, Operand][] {
    const edge = to.phis.length > 0 ? to.predecessors.indexOf(from) : 0;
    return to.phis
      .filter((phi) => this.registers.isComputed(phi) && phi.args[edge]!.op !== "undefined")
      .map((phi): [Register, Operand] => [local(this.registers.of(phi)), this.operand(phi.args[edge]!)])
      .filter(([register, operand]) => !isSame(register, operand));
  }

  private labelOfEdge(from: Block, to: Block): Label {
    if (this.movesOf(from, to).length === 0) return this.labels[to.order]!;
    return this.detour(() => this.follow(from, to, false));
  }

  private follow(from: Block, to: Block, mayFallThrough: boolean): void {
    this.assembler.moveAll(this.movesOf(from, to), this.spare);
    if (!mayFallThrough || to.order !== from.order + 1) this.assembler.jump(this.labels[to.order]!);
  }
}
