import type { Annotations } from "./annotations.ts";
import { instructionForm } from "../format/grammar.ts";
import type { SpirvInstruction } from "./parse.ts";

/** The values of specialization constants, by id: 32 bits as a number, or any width as little-endian bytes. */
export type Specialization = Readonly<Record<number, number | Uint8Array>>;

/** A scalar's bits and the specialization id that sets them, or a composite's parts. */
export interface Constant {
  readonly bits?: bigint;
  /** The same bits, in two's complement. */
  readonly signed?: bigint;
  readonly specId?: number;
  readonly parts?: readonly (Constant | undefined)[];
}

type Operation = (a: bigint, b: bigint, c: bigint) => bigint | boolean;

/** What the size of an array or a workgroup may be computed with. Division by zero may give anything. */
const UNSIGNED: Readonly<Record<string, Operation>> = {
  OpUConvert: (a) => a,
  OpIAdd: (a, b) => a + b,
  OpISub: (a, b) => a - b,
  OpIMul: (a, b) => a * b,
  OpUDiv: (a, b) => b && a / b,
  OpUMod: (a, b) => b && a % b,
  OpNot: (a) => ~a,
  OpShiftLeftLogical: (a, b) => a << (b & 63n),
  OpShiftRightLogical: (a, b) => a >> (b & 63n),
  OpBitwiseAnd: (a, b) => a & b,
  OpBitwiseOr: (a, b) => a | b,
  OpBitwiseXor: (a, b) => a ^ b,
  OpLogicalAnd: (a, b) => a && b,
  OpLogicalOr: (a, b) => a || b,
  OpLogicalNot: (a) => !a,
  OpLogicalEqual: (a, b) => !a === !b,
  OpLogicalNotEqual: (a, b) => !a !== !b,
  OpIEqual: (a, b) => a === b,
  OpINotEqual: (a, b) => a !== b,
  OpULessThan: (a, b) => a < b,
  OpULessThanEqual: (a, b) => a <= b,
  OpUGreaterThan: (a, b) => a > b,
  OpUGreaterThanEqual: (a, b) => a >= b,
  OpSelect: (a, b, c) => (a ? b : c),
};
const SIGNED: Readonly<Record<string, Operation>> = {
  OpSConvert: (a) => a,
  OpSDiv: (a, b) => b && a / b,
  OpSRem: (a, b) => b && a % b,
  OpSMod: (a, b) => b && ((a % b) + b) % b,
  OpSNegate: (a) => -a,
  OpShiftRightArithmetic: (a, b) => a >> (b & 63n),
  OpSLessThan: (a, b) => a < b,
  OpSLessThanEqual: (a, b) => a <= b,
  OpSGreaterThan: (a, b) => a > b,
  OpSGreaterThanEqual: (a, b) => a >= b,
};
const LONGEST_VECTOR = 16;

/** The constants whose values are known, by id, after specialization. Each is declared before its uses. */
export function evaluateConstants(
  instructions: readonly SpirvInstruction[],
  annotations: Annotations,
  specialization: Specialization,
): Map<number, Constant> {
  const constants = new Map<number, Constant>();
  /** The bits in each scalar type, and in one lane of each vector type. */
  const widths = new Map<number, number>();
  for (const { name, type, result, operands } of instructions) {
    if (name === "OpTypeInt" || name === "OpTypeFloat") widths.set(result, Math.min(64, operands[0] ?? 32));
    if (name === "OpTypeVector") widths.set(result, widths.get(operands[0] ?? 0) ?? 32);
    const [, form] = /^Op(?:Spec)?Constant(|True|False|Null|Composite|Op)$/.exec(name) ?? [];
    if (form === undefined) continue;
    const width = widths.get(type) ?? 32;
    if (form === "Composite") {
      constants.set(result, { parts: Array.from(operands, (id) => constants.get(id)) });
    } else if (form === "Op") {
      constants.set(result, operate(operands, width, constants) ?? {});
    } else {
      const specId = annotations.decoration("SpecId", result);
      const given = specialization[specId ?? -1];
      const bits = given === undefined ? (form === "True" ? 1n : join(operands.subarray(0, 2))) : join(given);
      constants.set(result, { ...scalar(bits, width), specId });
    }
  }
  return constants;
}

function join(value: number | Uint8Array | Uint32Array): bigint {
  if (typeof value === "number") return BigInt(value);
  const shift = BigInt(8 * value.BYTES_PER_ELEMENT);
  return [...value].reduceRight((high, low) => (high << shift) | BigInt(low), 0n);
}

function scalar(bits: bigint, width: number): Constant {
  return { bits: BigInt.asUintN(width, bits), signed: BigInt.asIntN(width, bits) };
}

function operate(
  [opcode = 0, ...operands]: Uint32Array,
  width: number,
  constants: ReadonlyMap<number, Constant>,
): Constant | undefined {
  const { name } = instructionForm(opcode);
  const values = operands.map((id) => constants.get(id));
  const [first, second] = values;
  if (name === "OpCompositeExtract")
    return operands.slice(1).reduce((whole, index) => whole?.parts?.[index], first);
  if (name === "OpCompositeInsert") return insert(first, second, operands.slice(2, 2 + LONGEST_VECTOR));
  if (name === "OpVectorShuffle") {
    const lanes = [...(first?.parts ?? []), ...(second?.parts ?? [])];
    return { parts: operands.slice(2).map((index) => lanes[index]) };
  }
  const vector = values.find((value) => value?.parts)?.parts?.slice(0, LONGEST_VECTOR);
  if (!vector) return calculate(name, values, width);
  const inLane = (lane: number): (Constant | undefined)[] =>
    values.map((value) => value?.parts?.[lane] ?? value);
  return { parts: vector.map((_, lane) => calculate(name, inLane(lane), width)) };
}

function insert(
  part: Constant | undefined,
  whole: Constant | undefined,
  [index, ...deeper]: readonly number[],
): Constant | undefined {
  if (index === undefined) return part;
  return { parts: whole?.parts?.map((old, at) => (at === index ? insert(part, old, deeper) : old)) };
}

function calculate(
  name: string,
  operands: readonly (Constant | undefined)[],
  width: number,
): Constant | undefined {
  const operation = SIGNED[name] ?? UNSIGNED[name];
  const values = operands.map((operand) => (name in SIGNED ? operand?.signed : operand?.bits));
  if (!operation || values.includes(undefined)) return undefined;
  const [a = 0n, b = 0n, c = 0n] = values;
  return scalar(BigInt(operation(a, b, c)), width);
}
