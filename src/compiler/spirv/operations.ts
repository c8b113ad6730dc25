import type { SubgroupFeature } from "../base/target.ts";
import { MATH_NAMES, subgroupFeatureOf, type Combiner, type MathName } from "../ir/device-operations.ts";
import type { Operation } from "../ir/operations.ts";
import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { laneType, type Value, type ValueOf } from "../ir/value.ts";
import {} from "../kernel/imports.ts";
import { Decoration, Glsl, GroupOperation, Op, Scope, type CapabilityName } from "./format/numbers.ts";
import type { ModuleWriter } from "./module-writer.ts";

type ByOperation = Partial<Record<Operation, number>>;

// prettier-ignore
const OPCODES: ByOperation = {
  add: Op.IAdd, sub: Op.ISub, mul: Op.IMul, neg: Op.SNegate, and: Op.BitwiseAnd, or: Op.BitwiseOr,
  xor: Op.BitwiseXor, not: Op.Not, shl: Op.ShiftLeftLogical, shr_u: Op.ShiftRightLogical,
  shr_s: Op.ShiftRightArithmetic, div_u: Op.UDiv, div_s: Op.SDiv, rem_u: Op.UMod, popcount: Op.BitCount,
  fadd: Op.FAdd, fsub: Op.FSub, fmul: Op.FMul, fdiv: Op.FDiv, fneg: Op.FNegate,
  eq: Op.IEqual, ne: Op.INotEqual, lt_u: Op.ULessThan, le_u: Op.ULessThanEqual, lt_s: Op.SLessThan,
  le_s: Op.SLessThanEqual, feq: Op.FOrdEqual, fne: Op.FUnordNotEqual, flt: Op.FOrdLessThan, fle: Op.FOrdLessThanEqual,
  bitcast: Op.Bitcast, float_to_s: Op.ConvertFToS, float_to_u: Op.ConvertFToU, s_to_float: Op.ConvertSToF,
  u_to_float: Op.ConvertUToF, resize_float: Op.FConvert, low: Op.UConvert, vector: Op.CompositeConstruct,
  select: Op.Select,
};

// prettier-ignore
const BOOL_OPCODES: ByOperation = {
  and: Op.LogicalAnd, or: Op.LogicalOr, xor: Op.LogicalNotEqual, not: Op.LogicalNot, eq: Op.LogicalEqual, ne: Op.LogicalNotEqual,
};

// prettier-ignore
const GLSL_FUNCTIONS: ByOperation = {
  min_u: Glsl.UMin, min_s: Glsl.SMin, max_u: Glsl.UMax, max_s: Glsl.SMax, lowest_bit: Glsl.FindILsb,
  highest_bit: Glsl.FindUMsb, fabs: Glsl.FAbs, fmin: Glsl.FMin, fmax: Glsl.FMax, sqrt: Glsl.Sqrt, floor: Glsl.Floor,
  ceil: Glsl.Ceil, 
};

// prettier-ignore
const MATH_FUNCTIONS: Readonly<Record<MathName, number>> = {
  sin: Glsl.Sin, cos: Glsl.Cos, tan: Glsl.Tan, asin: Glsl.Asin, acos: Glsl.Acos, atan: Glsl.Atan,
  sinh: Glsl.Sinh, cosh: Glsl.Cosh, tanh: Glsl.Tanh, atan2: Glsl.Atan2, pow: Glsl.Pow, exp: Glsl.Exp,
  log: Glsl.Log, exp2: Glsl.Exp2, log2: Glsl.Log2, sqrt: Glsl.Sqrt, rsqrt: Glsl.InverseSqrt, min: Glsl.FMin,
  max: Glsl.FMax, fma: Glsl.Fma,
};

const CONTRACTIBLE: ReadonlySet<Operation> = new Set(["fadd", "fsub", "fmul", "fdiv", "fneg"] as const);

/**
 * spirv-opt, which SwiftShader also runs, folds these by the signedness of their operands' types instead of the
 * opcode's.
 */
const NEED_SIGNED_TYPES: ReadonlySet<Operation> = new Set([
  "min_s",
  "max_s",
  "div_s",
  "neg",
  "s_to_float",
  "float_to_s",
] as const);

/** Writes a pure operation, whose result has the id `id`. `isPrecise` forbids fusing and reordering. */
export function writeOperation(
  writer: ModuleWriter,
  value: Value,
  operands: readonly number[],
  id: number,
  isPrecise: boolean,
): void {
  if (isPrecise && CONTRACTIBLE.has(value.op)) writer.decorate(id, Decoration.NoContraction);
  if (!NEED_SIGNED_TYPES.has(value.op))
    return writeTyped(writer, value, writer.type(value.type), operands, id);

  const isInteger = ({ type }: Value): boolean => type.startsWith("i");
  const signed = operands.map((operand, index) => {
    const argument = value.args[index]!;
    return isInteger(argument)
      ? writer.instruction(Op.Bitcast, writer.signedType(argument.type), [operand])
      : operand;
  });
  if (!isInteger(value)) return writeTyped(writer, value, writer.type(value.type), signed, id);
  const result = writer.newId();
  writeTyped(writer, value, writer.signedType(value.type), signed, result);
  writer.instruction(Op.Bitcast, writer.type(value.type), [result], id);
}

function writeTyped(
  writer: ModuleWriter,
  value: Value,
  type: number,
  operands: readonly number[],
  id: number,
): void {
  const { op, immediate } = value;
  const pair = (): number => writer.declareType(Op.TypeVector, [writer.type("i32"), 2]);
  const opcode = (laneType(value.args[0]!.type) === "bool" ? BOOL_OPCODES[op] : undefined) ?? OPCODES[op];

  // A constant left shift is written as a multiplication. Drivers turn that into a shift where it is cheaper, but
  // not all of them do the reverse.
  const shift = constantOperand(value, "shl");
  if (shift !== undefined)
    writer.instruction(Op.IMul, type, [operands[0]!, writer.u32(2 ** (shift & 31))], id);
  else if (opcode !== undefined) writer.instruction(opcode, type, operands, id);
  else if (op === "lane") writer.instruction(Op.CompositeExtract, type, [...operands, immediate], id);
  else if (op === "pack")
    writer.instruction(Op.Bitcast, type, [writer.instruction(Op.CompositeConstruct, pair(), operands)], id);
  else if (op === "high")
    writer.instruction(Op.CompositeExtract, type, [writer.instruction(Op.Bitcast, pair(), operands), 1], id);
  else if (op === "mul_high_u") {
    const product = writer.instruction(
      Op.UMulExtended,
      writer.declareType(Op.TypeStruct, [type, type]),
      operands,
    );
    writer.instruction(Op.CompositeExtract, type, [product, 1], id);
  } else {
    const number = op === "math" ? MATH_FUNCTIONS[MATH_NAMES[immediate]!] : GLSL_FUNCTIONS[op];
    if (number === undefined) throw new Error(`${op} was not lowered`);
    writer.instruction(Op.ExtInst, type, [writer.glsl, number, ...operands], id);
  }
}

const SUBGROUP_CAPABILITIES: Readonly<Record<SubgroupFeature, CapabilityName>> = {
  basic: "GroupNonUniform",
  vote: "GroupNonUniformVote",
  ballot: "GroupNonUniformBallot",
  shuffle: "GroupNonUniformShuffle",
  arithmetic: "GroupNonUniformArithmetic",
};

// prettier-ignore
const SUBGROUP_OPCODES = {
  elect: Op.GroupNonUniformElect, any: Op.GroupNonUniformAny, all: Op.GroupNonUniformAll, ballot: Op.GroupNonUniformBallot,
  shuffle: Op.GroupNonUniformShuffle, shuffle_xor: Op.GroupNonUniformShuffleXor, broadcast_first: Op.GroupNonUniformBroadcastFirst,
} as const;

/** For i32, and for f32. */
const COMBINER_OPCODES: Readonly<Record<Combiner, readonly number[]>> = {
  add: [Op.GroupNonUniformIAdd, Op.GroupNonUniformFAdd],
  mul: [Op.GroupNonUniformIMul, Op.GroupNonUniformFMul],
  min: [Op.GroupNonUniformSMin, Op.GroupNonUniformFMin],
  max: [Op.GroupNonUniformSMax, Op.GroupNonUniformFMax],
  min_u: [Op.GroupNonUniformUMin],
  max_u: [Op.GroupNonUniformUMax],
  and: [Op.GroupNonUniformBitwiseAnd],
  or: [Op.GroupNonUniformBitwiseOr],
  xor: [Op.GroupNonUniformBitwiseXor],
};

export function writeSubgroupOperation(
  writer: ModuleWriter,
  value: ValueOf<"subgroup">,
  operands: readonly number[],
  id: number,
): void {
  const operation = value.subject;
  writer.capabilities.add("GroupNonUniform").add(SUBGROUP_CAPABILITIES[subgroupFeatureOf(operation)]);
  const [type, scope] = [writer.type(value.type), writer.u32(Scope.Subgroup)];
  if ("name" in operation)
    writer.instruction(SUBGROUP_OPCODES[operation.name], type, [scope, ...operands], id);
  else
    writer.instruction(
      COMBINER_OPCODES[operation.combiner][Number(value.type === "f32")]!,
      type,
      [scope, GroupOperation[operation.kind], ...operands],
      id,
    );
}
