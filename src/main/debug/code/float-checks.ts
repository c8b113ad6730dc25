// Finds the operations that make a NaN from operands that are not NaN, or an infinity from finite ones.
import { classifyImport } from "../../../compiler/kernel/imports.ts";
import type { ValueType, WasmInstruction } from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { NUMBER_FORMATS } from "../../../experiment/data/number-types.ts";
import { formatValue } from "../../../experiment/data/values.ts";
import type { NonFinite } from "../../../protocol/debug.ts";
import { constant, type FunctionWriter, markSite, plainType } from "../../reference/instrument/context.ts";
import type { RealMemory } from "../../reference/runtime/real-memory.ts";
import { post, probe, RESULT_SLOT, VALUE_BYTES, WORDS } from "./probe-calls.ts";
import type { Symbols } from "./symbols.ts";

type Float = "f32" | "f64";

interface FloatOperation {
  readonly name: string;
  readonly operands: readonly ValueType[];
  readonly result: ValueType;
  /** The types of the numbers in them, which for a vector are its lanes. */
  readonly from: Float;
  readonly to: Float;
}

/** No other instruction can overflow or be undefined. */
const INEXACT = /^(f32|f64)(?:x\d)?\.(add|sub|mul|div|sqrt|demote)/;
const SIGNS: Readonly<Record<string, string>> = { add: "+", sub: "-", mul: "*", div: "/" };
const INFINITY_BITS = { f32: 0x7f800000n, f64: 0x7ffn << 52n } as const;

/**
 * A library function from floats to a float, such as `logf`, counts as one operation. It may return a constant NaN,
 * or make one that it throws away.
 */
export function isMathsFunction({ module, own }: Symbols, index: number): boolean {
  const { type, body, imported } = module.functions[index]!;
  const { params, results } = type;
  if (imported) return imported.module === "spv" && classifyImport(imported, type).kind === "math";
  const isFloat = (each: ValueType | undefined): boolean => each === "f32" || each === "f64";
  const takesFloats =
    isFloat(params[0]) && params.length <= RESULT_SLOT && params.every((each) => each === params[0]);
  return body !== undefined && !own.has(index) && takesFloats && results.length === 1 && isFloat(results[0]);
}

function operationOf(symbols: Symbols, { name, index }: WasmInstruction): FloatOperation | undefined {
  if (name === "call" && isMathsFunction(symbols, index)) {
    const { name: callee, type, imported } = symbols.module.functions[index]!;
    const [from, to] = [type.params[0] as Float, type.results[0] as Float];
    const word = /\w*$/.exec(callee.replace(/::h[\da-f]{16}$|\(.*/, "").replace(/<\w*>$/, ""))![0];
    const plain = from === "f32" && word !== "erf" ? word.replace(/f$/, "") : word;
    return { name: imported?.name ?? (plain || callee), operands: type.params, result: to, from, to };
  }
  const [, to, verb] = (INEXACT.exec(name) ?? []) as [string?, Float?, string?];
  if (!to || !verb) return undefined;
  const { params, results } = opcodeNamed(name).type!;
  return { name: verb, operands: params, result: results[0]!, from: verb === "demote" ? "f64" : to, to };
}

/** The code to put before and after an instruction, if it can make one. `when` is a condition. */
export function checkFloats(
  writer: FunctionWriter,
  symbols: Symbols,
  instruction: WasmInstruction,
  kind: NonFinite,
  when: string,
): [before: string, after: string] | undefined {
  const operation = operationOf(symbols, instruction);
  if (!operation) return undefined;
  const { operands, result, to } = operation;
  const locals = operands.map((type, index) => writer.temporary(`checked operand ${index}`, type));
  const made = writer.temporary("checked result", result);
  const shape = result === "v128" ? (to === "f32" ? "f32x4" : "f64x2") : to;
  const infinity = `${constant(to, INFINITY_BITS[to])} ${result === "v128" ? `${shape}.splat` : ""}`;
  const test = kind === "nan" ? `local.get ${made} ${shape}.ne` : `${shape}.abs ${infinity} ${shape}.eq`;
  // A NaN that is only passed on is common, and would be slow to tell the runtime of.
  const isFromNumbers = locals.map((local, index) =>
    operands[index] === "v128" ? "" : `local.get ${local} local.get ${local} ${operands[index]}.eq i32.and`,
  );
  const posts = locals.map((local, index) => post(`local.get ${local}`, plainType(operands[index]!), index));
  return [
    `${locals
      .map((local) => `local.set ${local}`)
      .reverse()
      .join(" ")} ${locals.map((local) => `local.get ${local}`).join(" ")}`,
    `local.tee ${made} local.get ${made} ${test} ${result === "v128" ? "v128.any_true" : ""}
    if
      ${when} ${isFromNumbers.join(" ")}
      if
        ${posts.join(" ")} ${post(`local.get ${made}`, plainType(result), RESULT_SLOT)} ${markSite(instruction.offset)}
        ${probe("nonFinite", `i32.const ${instruction.offset}`)} drop
      end
    end`,
  ];
}

/** Answers the probes of one program. */
export class FloatJudge {
  private readonly operations = new Map<number, FloatOperation>();

  constructor(
    private readonly symbols: Symbols,
    private readonly real: RealMemory,
    private readonly kind: NonFinite,
  ) {}

  /** What the instruction at `offset` has just done, unless its operands already held such a value. */
  describe(offset: number): string | undefined {
    const { name, operands, result, from, to } = this.operationAt(offset);
    const view = new DataView(this.real.memory.buffer, WORDS.values);
    const read = (slot: number, type: Float, lane: number): number =>
      Number(NUMBER_FORMATS[type].read(view, VALUE_BYTES * slot + lane * NUMBER_FORMATS[type].bytes));
    const lanes = result === "v128" ? VALUE_BYTES / NUMBER_FORMATS[from].bytes : 1;
    for (let lane = 0; lane < lanes; lane++) {
      const [made, given] = [read(RESULT_SLOT, to, lane), operands.map((_, slot) => read(slot, from, lane))];
      const isNew =
        this.kind === "nan"
          ? Number.isNaN(made) && !given.some(Number.isNaN)
          : Math.abs(made) === Infinity && given.every(Number.isFinite);
      if (!isNew) continue;
      const texts = given.map((value) => formatValue(value, from));
      const call = name === "demote" ? `narrowing ${texts[0]} to 32 bits` : `${name}(${texts.join(", ")})`;
      const what = this.kind === "nan" ? "a NaN" : made > 0 ? "an infinity" : "a negative infinity";
      return `${Object.hasOwn(SIGNS, name) ? texts.join(` ${SIGNS[name]} `) : call} made ${what}`;
    }
    return undefined;
  }

  private operationAt(offset: number): FloatOperation {
    if (!this.operations.has(offset)) {
      const { body } = this.symbols.module.functions[this.symbols.functionHolding(offset)]!;
      const instruction = body!.instructions.find((each) => each.offset === offset)!;
      this.operations.set(offset, operationOf(this.symbols, instruction)!);
    }
    return this.operations.get(offset)!;
  }
}
