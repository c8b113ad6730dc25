import type { Builder } from "../ir/builder.ts";
import type { Value } from "../ir/value.ts";

// Done on the bits, because devices differ in how they round and flush f16.

const EXPONENT_SHIFT = 13;
const BIAS_DIFFERENCE = (127 - 15) << 23;
const FLOAT_INFINITY = 0x7f800000;
const HALF_INFINITY = 0x7c00;
const HALF_SMALLEST_NORMAL = 0x0400;

/** The f32 bits that equal an f16's. */
export function halfToFloat(builder: Builder, half: Value): Value {
  const magnitude = builder.op("and", half, 0x7fff);
  const shifted = builder.op("shl", magnitude, EXPONENT_SHIFT);
  const smallestSubnormal = builder.constant("f32", (127 - 24) << 23);
  const subnormal = builder.bitcast(
    "i32",
    builder.op("fmul", builder.emit("u_to_float", "f32", [magnitude]), smallestSubnormal),
  );
  const finite = builder.select(
    builder.compare("lt_u", magnitude, HALF_SMALLEST_NORMAL),
    subnormal,
    builder.op("add", shifted, BIAS_DIFFERENCE),
  );
  const unsigned = builder.select(
    builder.compare("lt_u", magnitude, HALF_INFINITY),
    finite,
    builder.op("or", shifted, FLOAT_INFINITY),
  );
  return builder.op("or", unsigned, builder.op("shl", builder.op("shr_u", half, 15), 31));
}

/** The bits of the f16 nearest to an f32's, ties to even. */
export function floatToHalf(builder: Builder, float: Value): Value {
  const magnitude = builder.op("and", float, 0x7fffffff);
  const exponent = builder.op("shr_u", magnitude, 23);
  const isSubnormal = builder.compare("lt_u", magnitude, BIAS_DIFFERENCE + (1 << 23));
  const significand = builder.op("or", builder.op("and", magnitude, 0x7fffff), 0x800000);
  const exact = builder.select(isSubnormal, significand, builder.op("sub", magnitude, BIAS_DIFFERENCE));
  const shift = builder.select(
    isSubnormal,
    builder.op("min_u", builder.op("sub", builder.i32(126), exponent), 25),
    builder.i32(EXPONENT_SHIFT),
  );

  const justUnderHalf = builder.op("sub", builder.op("shl", builder.i32(1), builder.op("sub", shift, 1)), 1);
  const odd = builder.op("and", builder.op("shr_u", exact, shift), 1);
  const rounded = builder.op("shr_u", builder.op("add", builder.op("add", exact, justUnderHalf), odd), shift);
  const unsigned = builder.select(
    builder.compare("le_u", magnitude, FLOAT_INFINITY),
    builder.op("min_u", rounded, HALF_INFINITY),
    builder.i32(0x7e00),
  );
  return builder.op("or", unsigned, builder.op("shl", builder.op("shr_u", float, 31), 15));
}

/** The f32 bits that equal a bf16's. A bf16 is the upper half of an f32. */
export function bfloatToFloat(builder: Builder, bfloat: Value): Value {
  return builder.op("shl", bfloat, 16);
}

/** The bits of the bf16 nearest to an f32's, ties to even. */
export function floatToBfloat(builder: Builder, float: Value): Value {
  const odd = builder.op("and", builder.op("shr_u", float, 16), 1);
  const rounded = builder.op("shr_u", builder.op("add", builder.op("add", float, 0x7fff), odd), 16);
  const isNumber = builder.compare("le_u", builder.op("and", float, 0x7fffffff), FLOAT_INFINITY);
  return builder.select(isNumber, rounded, builder.i32(0x7fc0));
}
