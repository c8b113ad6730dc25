import type { Annotations } from "./annotations.ts";
import { instructionForm } from "../format/grammar.ts";
import type { SpirvInstruction } from "./parse.ts";

/** A constant's low 32 bits and the specialization id that sets them, or a composite's parts. */
export interface Constant {
  readonly bits?: number;
  readonly specId?: number;
  readonly parts?: readonly (Constant | undefined)[];
}

/** What the size of an array or a workgroup may be computed with. */
const OPERATIONS: Readonly<Record<string, (a: number, b: number, c: number) => number | boolean>> = {
  OpIAdd: (a, b) => a + b,
  OpISub: (a, b) => a - b,
  OpIMul: (a, b) => Math.imul(a, b),
  OpUDiv: (a, b) => a / b,
  OpSDiv: (a, b) => (a | 0) / (b | 0),
  OpUMod: (a, b) => a % b,
  OpSRem: (a, b) => (a | 0) % (b | 0),
  OpSMod: (a, b) => (((a | 0) % (b | 0)) + (b | 0)) % (b | 0),
  OpSNegate: (a) => -a,
  OpNot: (a) => ~a,
  OpShiftLeftLogical: (a, b) => a << b,
  OpShiftRightLogical: (a, b) => a >>> b,
  OpShiftRightArithmetic: (a, b) => a >> b,
  OpBitwiseAnd: (a, b) => a & b,
  OpBitwiseOr: (a, b) => a | b,
  OpBitwiseXor: (a, b) => a ^ b,
  OpLogicalAnd: (a, b) => a && b,
  OpLogicalOr: (a, b) => a || b,
  OpLogicalNot: (a) => !a,
  OpIEqual: (a, b) => a === b,
  OpINotEqual: (a, b) => a !== b,
  OpULessThan: (a, b) => a < b,
  OpULessThanEqual: (a, b) => a <= b,
  OpUGreaterThan: (a, b) => a > b,
  OpUGreaterThanEqual: (a, b) => a >= b,
  OpSLessThan: (a, b) => (a | 0) < (b | 0),
  OpSLessThanEqual: (a, b) => (a | 0) <= (b | 0),
  OpSGreaterThan: (a, b) => (a | 0) > (b | 0),
  OpSGreaterThanEqual: (a, b) => (a | 0) >= (b | 0),
  OpSelect: (a, b, c) => (a ? b : c),
};

/** The constants whose values are known, by id, after specialization. Each is declared before its uses. */
export function evaluateConstants(
  instructions: readonly SpirvInstruction[],
  annotations: Annotations,
  specialization: Readonly<Record<number, number>>,
): Map<number, Constant> {
  const constants = new Map<number, Constant>();

  function operate([opcode = 0, ...operands]: Uint32Array): Constant | undefined {
    const { name } = instructionForm(opcode);
    if (name === "OpCompositeExtract") {
      return operands
        .slice(1)
        .reduce((whole, index) => whole?.parts?.[index], constants.get(operands[0] ?? 0));
    }
    const values = operands.map((id) => constants.get(id)?.bits);
    if (!OPERATIONS[name] || values.includes(undefined)) return undefined;
    return { bits: Number(OPERATIONS[name](values[0]!, values[1]!, values[2]!)) >>> 0 };
  }

  for (const { name, result, operands } of instructions) {
    const [, form] = /^Op(?:Spec)?Constant(|True|False|Null|Composite|Op)$/.exec(name) ?? [];
    if (form === undefined) continue;
    if (form === "Composite") {
      constants.set(result, { parts: Array.from(operands, (id) => constants.get(id)) });
    } else if (form === "Op") {
      constants.set(result, operate(operands) ?? {});
    } else {
      const specId = annotations.decoration("SpecId", result);
      const bits = specialization[specId ?? -1] ?? operands[0] ?? Number(form === "True");
      constants.set(result, { bits, specId });
    }
  }
  return constants;
}
