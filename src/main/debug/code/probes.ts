import { wordCount } from "../../../compiler/host/scalars.ts";
import type { ValueType, WasmInstruction } from "../../../compiler/wasm/module.ts";
import type { NonFinite } from "../../../protocol/debug.ts";
import {
  type FunctionWriter,
  loadControl,
  plainType,
  type Probes,
  storeControl,
} from "../../reference/instrument/context.ts";
import {
  type LiveInstruction,
  liveInstructions,
  opensBlock,
} from "../../reference/instrument/operand-stack.ts";
import type { SourceFunction, SourceScope } from "../../toolchain/debug-info/dwarf/scopes.ts";
import { checkFloats, isMathsFunction } from "./float-checks.ts";
import { isCall, type Points } from "./points.ts";
import { post, probe, WORDS } from "./probe-calls.ts";
import type { Symbols } from "./symbols.ts";

export interface ProbeOptions {
  /** Report calls, points and locals, for the invocations that are traced. Without it, a kernel runs at nearly full speed. */
  readonly points?: Points;
  readonly floats?: NonFinite;
}

const TRACING = loadControl(WORDS.tracing);

export function createProbes(symbols: Symbols, { points, floats }: ProbeOptions): Probes {
  return {
    planBody(writer: FunctionWriter, index: number): Map<number, string> {
      const plan = new Map<number, string>();
      const add = (position: number, code: string): unknown =>
        plan.set(position, `${plan.get(position) ?? ""} ${code}`);
      const tracer = points && new FunctionTracer(writer, symbols, points, index);
      const sought = isMathsFunction(symbols, index) ? undefined : floats;
      // A library that has called the user's code back goes on as part of the call that began it.
      const outerCall = !tracer && symbols.own.has(index) ? writer.newLocal("i32") : undefined;
      if (tracer) add(0, tracer.entry());
      if (outerCall !== undefined) add(0, `${loadControl(WORDS.ownCall)} local.set ${outerCall}`);
      for (const live of liveInstructions(symbols.module, symbols.module.functions[index]!)) {
        const { instruction, index: position } = live;
        if (tracer) add(position, tracer.before(live));
        else if (outerCall !== undefined && isCall(instruction) && symbols.placeOf(instruction.offset)) {
          add(position, storeControl(WORDS.ownCall, `i32.const ${instruction.offset}`));
          if (instruction.name.startsWith("call"))
            add(position + 1, storeControl(WORDS.ownCall, `local.get ${outerCall}`));
        }
        if (tracer) add(position + 1, tracer.after(instruction));
        const checks =
          sought && checkFloats(writer, symbols, instruction, sought, tracer ? TRACING : "i32.const 1");
        checks?.forEach((code, after) => add(position + after, code));
      }
      return plan;
    },
    beforePhase(): string {
      if (!points) return "";
      const globals = symbols.module.globals.map(({ mutable, type }, index) =>
        mutable ? report("global", index, `global.get ${index}`, type) : "",
      );
      return `${TRACING} if ${probe("returned", "i32.const 0")} drop ${globals.join(" ")} end`;
    },
  };
}

function report(kind: "local" | "global" | "operand", index: number, value: string, type: ValueType): string {
  return `${post(value, plainType(type))} ${probe(kind, `i32.const ${index}`, wordCount(plainType(type)))} drop`;
}

/** Writes the probes of one function. */
class FunctionTracer {
  /** A local that holds the depth of this call, or 0 if the invocation is not traced. */
  private readonly depth: number;
  private readonly pointAt: ReadonlyMap<number, number>;
  private readonly showsStack: boolean;
  private readonly isShown: (local: number) => boolean;

  constructor(
    private readonly writer: FunctionWriter,
    private readonly symbols: Symbols,
    points: Points,
    private readonly index: number,
  ) {
    const isOwn = symbols.own.has(index);
    const described = isOwn ? symbols.functionAt(index) : undefined;
    const located = described && localsOf(described);
    this.depth = writer.newLocal("i32");
    this.pointAt = new Map(points.byFunction.get(index)?.map(({ position, id }) => [position, id]));
    this.showsStack = isOwn && !described;
    this.isShown = (local) => located?.has(local) ?? isOwn;
  }

  entry(): string {
    const parameters = this.writer.type.params.map((_, local) => this.local(local));
    return `${TRACING} if ${probe("enter", `i32.const ${this.index}`)} local.set ${this.depth} ${parameters.join(" ")} end`;
  }

  before({ instruction, index, stack, blocks }: LiveInstruction): string {
    const id = this.pointAt.get(index);
    const isTailCall = instruction.name.startsWith("return_call") && !this.callsImport(instruction);
    const parts = [
      id === undefined ? "" : `${probe("point", `i32.const ${id}`)} drop`,
      isTailCall ? `${probe("returned", `local.get ${this.depth} i32.const 1 i32.sub`)} drop` : "",
    ].join(" ");
    // A block cannot reach the operands of those around it, so they are reported as it is entered.
    if (!this.showsStack || (id === undefined && !opensBlock(instruction))) return this.ifTraced(parts);
    const below = blocks.reduce((count, block) => count + block.stack.length, -stack.length);
    const locals = stack.map((type, place) => this.writer.temporary(`shown operand ${place}`, type));
    const reports = locals.map((local, place) =>
      report("operand", below + place, `local.get ${local}`, stack[place]!),
    );
    return `${locals
      .map((local) => `local.set ${local}`)
      .reverse()
      .join(" ")}
      ${this.ifTraced(`${reports.join(" ")} ${parts}`)} ${locals.map((local) => `local.get ${local}`).join(" ")}`;
  }

  after(instruction: WasmInstruction): string {
    const { name, index } = instruction;
    if (name === "local.set" || name === "local.tee") return this.ifTraced(this.local(index));
    if (name === "global.set")
      return this.ifTraced(
        report("global", index, `global.get ${index}`, this.symbols.module.globals[index]!.type),
      );
    const returns = name.startsWith("call") && !this.callsImport(instruction);
    return returns ? this.ifTraced(`${probe("returned", `local.get ${this.depth}`)} drop`) : "";
  }

  private callsImport({ name, index }: WasmInstruction): boolean {
    return !name.endsWith("_indirect") && this.symbols.module.functions[index]!.imported !== undefined;
  }

  private local(index: number): string {
    return this.isShown(index)
      ? report("local", index, `local.get ${index}`, this.writer.locals[index]!)
      : "";
  }

  private ifTraced(code: string): string {
    return code.trim() && `local.get ${this.depth} if ${code} end`;
  }
}

/** The locals that hold a function's variables, or lead to them. */
function localsOf(described: SourceFunction): Set<number> {
  const locationsIn = ({ variables, inner }: SourceScope): SourceFunction["frameBase"] => [
    ...variables.flatMap(({ locations }) => locations),
    ...inner.flatMap(locationsIn),
  ];
  const operations = [...described.frameBase, ...locationsIn(described)].flatMap((each) => each.operations);
  return new Set(operations.flatMap(({ name, operand }) => (name === "local" ? Number(operand) : [])));
}
