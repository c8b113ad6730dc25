import { MATH_ARITY, type MathName } from "../../../compiler/ir/device-operations.ts";

type MathFunction = (a: number, b: number, c: number) => number;

const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);

/** The product of two f32s is exact in a double. Rounding the sum to odd lets the last rounding, to f32, be right. */
function fusedMultiplyAdd(a: number, b: number, c: number): number {
  const product = a * b;
  const sum = product + c;
  const addend = sum - product;
  const lost = product - (sum - addend) + (c - addend);
  if (!lost) return sum;
  double[0] = sum;
  if (lost > 0 !== sum > 0) doubleBits[0]!--;
  doubleBits[0]! |= 1n;
  return double[0];
}

const ignoringNaN =
  (choose: (a: number, b: number) => number) =>
  (a: number, b: number): number =>
    Number.isNaN(a) ? b : Number.isNaN(b) ? a : choose(a, b);

export const minimum = ignoringNaN(Math.min);
export const maximum = ignoringNaN(Math.max);

const { sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log, log2, atan2, pow } = Math;

const FUNCTIONS: Readonly<Record<MathName, MathFunction>> = {
  ...{ sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log, log2, atan2, pow },
  rsqrt: (a) => 1 / sqrt(a),
  exp2: (a) => 2 ** a,
  min: minimum,
  max: maximum,
  fma: fusedMultiplyAdd,
};

/** The maths imports in double precision, in the order of `MATH_ARITY`. The engine rounds each result to f32. */
export const MATHS: readonly MathFunction[] = Object.keys(MATH_ARITY).map(
  (name) => FUNCTIONS[name as MathName],
);
