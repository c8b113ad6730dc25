// Finds the operations that make a NaN from operands that are not NaN, or an infinity from finite ones.
import type { ValueType, WasmInstruction } from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { NUMBER_FORMATS } from "../../../experiment/data/number-types.ts";
import { formatValue } from "../../../experiment/data/values.ts";
import type { NonFinite } from "../../../protocol/debug.ts";
import {
  constant,
  type FunctionWriter,
  markSite,
  type ModuleContext,
  plainType,
} from "../../reference/instrument/context.ts";
import type { RealMemory } from "../../reference/runtime/real-memory.ts";
import { post, probe, RESULT_SLOT, VALUE_BYTES, WORDS } from "./probe-calls.ts";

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

function operationOf(
  { module, imports }: Pick<ModuleContext, "module" | "imports">,
  { name, index }: WasmInstruction,
): FloatOperation | undefined {
  const meaning = name === "call" ? imports.get(index) : undefined;
  if (meaning?.kind === "math")
    return {
      name: meaning.name,
      operands: module.functions[index]!.type.params,
      result: "f32",
      from: "f32",
      to: "f32",
    };
  const [, to, verb] = (INEXACT.exec(name) ?? []) as [string?, Float?, string?];
  if (!to || !verb) return undefined;
  const { params, results } = opcodeNamed(name).type!;
  return { name: verb, operands: params, result: results[0]!, from: verb === "demote" ? "f64" : to, to };
}

/** The code to put before and after an instruction, if it can make one. `when` is a condition. */
export function checkFloats(
  writer: FunctionWriter,
  instruction: WasmInstruction,
  kind: NonFinite,
  when: string,
): [before: string, after: string] | undefined {
  const operation = operationOf(writer.context, instruction);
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
    private readonly program: Pick<ModuleContext, "module" | "imports">,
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
      return `${SIGNS[name] ? texts.join(` ${SIGNS[name]} `) : call} made ${what}`;
    }
    return undefined;
  }

  private operationAt(offset: number): FloatOperation {
    if (!this.operations.has(offset)) {
      const { body } = this.program.module.functions.find(
        ({ body }) => body && body.start <= offset && offset < body.end,
      )!;
      const instruction = body!.instructions.find((each) => each.offset === offset)!;
      this.operations.set(offset, operationOf(this.program, instruction)!);
    }
    return this.operations.get(offset)!;
  }
}
