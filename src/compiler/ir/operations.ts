/** Integers have no sign. The vector types take the lane-wise operations of their scalars. */
export type Type = "void" | "bool" | "i32" | "i64" | "f32" | "f64" | "boolx4" | "i32x4" | "f32x4";

// prettier-ignore
const INTEGER_OPERATIONS = [
  "add", "sub", "mul", "neg", "and", "or", "xor", "not",
  // The count is an i32 (an i32x4 for vectors). A count of the width or more gives any value.
  "shl", "shr_u", "shr_s",
  // A zero divisor, or the lowest value divided by -1, gives any value. `rem_s` is not here because
  // Vulkan leaves it undefined for negative operands.
  "div_u", "div_s", "rem_u",
  "min_u", "min_s", "max_u", "max_s",
  // i32 only. The two searches give -1 for zero.
  "mul_high_u", "popcount", "lowest_bit", "highest_bit",
] as const;

// prettier-ignore
const FLOAT_OPERATIONS = [
  "fadd", "fsub", "fmul", "fdiv", "fneg", "fabs", "fmin", "fmax", "sqrt", "floor", "ceil", 
  // One of the device's maths functions. The immediate is its index in `MATH_NAMES`.
    "math",
  // A routine of the software arithmetic, for the interpreter to have one copy of. The immediate is its index.
  "routine",
] as const;

const COMPARISONS = ["eq", "ne", "lt_u", "le_u", "lt_s", "le_s", "feq", "fne", "flt", "fle"] as const;

// prettier-ignore
const CONVERSIONS = [
  "bitcast", "float_to_s", "float_to_u", "s_to_float", "u_to_float", "resize_float",
  // (low, high) to i64, and back.
  "pack", "low", "high",
  // Four scalars to a vector, and the lane that the immediate names.
  "vector", "lane",
] as const;

/** Operands and result share a type. `and`, `or`, `xor` and `not` also take `bool`. */
export type IntegerOperation = (typeof INTEGER_OPERATIONS)[number];
/** The device's own arithmetic, with whatever precision Vulkan leaves it. */
export type FloatOperation = (typeof FLOAT_OPERATIONS)[number];
/** The result is `bool` or `boolx4`. `fne` is true for NaN, and the other float comparisons false. */
export type Comparison = (typeof COMPARISONS)[number];
/** The result's type is given. A float out of the integer's range gives any value. */
export type Conversion = (typeof CONVERSIONS)[number];

/** Operations with no effect: they may be moved, merged and dropped. `select` takes its condition first. */
export type PureOperation = IntegerOperation | FloatOperation | Comparison | Conversion | "select";

export type Operation =
  | PureOperation
  | "constant"
  | "undefined"
  | "phi"
  // A built-in variable or a push constant.
  | "input"
  // (failed, detail): traps where `failed` holds. The operations after it may still run, on arbitrary values, but
  // their effects are suppressed.
  | "check"
  // Byte-addressed accesses. Memory lowering turns them into the array accesses below.
  | "load"
  | "store"
  | "atomic"
  | "probe"
  // A region's base address. It stays symbolic until the provenance analysis has run.
  | "base"
  // A value kept on the call stack across a recursive call.
  | "save"
  | "restore"
  // Array accesses. The immediate of a `read` or `write` is the size of an element in bytes.
  | "read"
  | "write"
  | "update"
  | "length"
  | "barrier"
  | "fence"
  | "subgroup"
  | "print"
  // In a function that is translated by itself. The immediate numbers the parameter, callee, result or cell.
  | "parameter"
  | "call"
  | "result"
  | "tail_call"
  | "return"
  | "get_cell"
  | "set_cell"
  // (words): makes sure that the interpreter's stack has room for that many.
  | "reserve"
  // (address, frame): says which of the interpreter's instructions the checks and prints that follow belong to.
  | "locate";

const PURE_NUMBERS: ReadonlyMap<Operation, number> = new Map(
  [...INTEGER_OPERATIONS, ...FLOAT_OPERATIONS, ...COMPARISONS, ...CONVERSIONS, "select" as const].map(
    (op, index) => [op, index],
  ),
);

// Float arithmetic is left as written: which NaN comes out can depend on the order.
// prettier-ignore
const COMMUTATIVE: ReadonlySet<Operation> = new Set([
  "add", "mul", "and", "or", "xor", "min_u", "min_s", "max_u", "max_s", "mul_high_u", "eq", "ne",
] as const);

// prettier-ignore
const EFFECTS: ReadonlySet<Operation> = new Set([
  "check", "store", "atomic", "probe", "write", "update", "barrier", "fence", "print",
  "call", "tail_call", "return", "set_cell", "reserve", "locate",
] as const);

/** A small number for hashing; undefined for an operation that is not pure. */
export function pureOperationNumber(op: Operation): number | undefined {
  return PURE_NUMBERS.get(op);
}

export function isPure(op: Operation): boolean {
  return PURE_NUMBERS.has(op);
}

export function isCommutative(op: Operation): boolean {
  return COMMUTATIVE.has(op);
}

/** Whether it must run even when nothing uses its result. */
export function hasEffect(op: Operation): boolean {
  return EFFECTS.has(op);
}
