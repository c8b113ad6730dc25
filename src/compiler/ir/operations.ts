/** Integers have no sign. The vector types take the lane-wise operations of their scalars. */
export type Type = "void" | "bool" | "i32" | "i64" | "f32" | "f64" | "boolx4" | "i32x4" | "f32x4";

/** Operands and result share a type. `and`, `or`, `xor` and `not` also take `bool`. */
export type IntegerOperation =
  | "add"
  | "sub"
  | "mul"
  | "neg"
  | "and"
  | "or"
  | "xor"
  | "not"
  // The count is an i32 (an i32x4 for vectors). A count of the width or more gives any value.
  | "shl"
  | "shr_u"
  | "shr_s"
  // A zero divisor, or the lowest value divided by -1, gives any value. `rem_s` is not here because
  // Vulkan leaves it undefined for negative operands.
  | "div_u"
  | "div_s"
  | "rem_u"
  | "min_u"
  | "min_s"
  | "max_u"
  | "max_s"
  // i32 only. The two searches give -1 for zero.
  | "mul_high_u"
  | "popcount"
  | "lowest_bit"
  | "highest_bit";

/** The device's own arithmetic, with whatever precision Vulkan leaves it. */
export type FloatOperation =
  | "fadd"
  | "fsub"
  | "fmul"
  | "fdiv"
  | "fneg"
  | "fabs"
  | "fmin"
  | "fmax"
  | "sqrt"
  | "floor"
  | "ceil"
  | "trunc"
  | "nearest"
  // A GLSL.std.450 function, whose number is the immediate.
  | "glsl";

/** The result is `bool` or `boolx4`. `fne` is true for NaN, and the other float comparisons false. */
export type Comparison = "eq" | "ne" | "lt_u" | "le_u" | "lt_s" | "le_s" | "feq" | "fne" | "flt" | "fle";

/** The result's type is given. A float out of the integer's range gives any value. */
export type Conversion =
  | "bitcast"
  | "float_to_s"
  | "float_to_u"
  | "s_to_float"
  | "u_to_float"
  | "resize_float"
  // (low, high) to i64, and back.
  | "pack"
  | "low"
  | "high"
  // Four scalars to a vector, and the lane that the immediate names.
  | "vector"
  | "lane";

/** Operations with no effect: they may be moved, merged and dropped. */
export type PureOperation =
  | IntegerOperation
  | FloatOperation
  | Comparison
  | Conversion
  // (condition, if true, if false). A vector takes a `boolx4`.
  | "select"
  // A built-in variable or a push constant, which is its subject.
  | "input";

export type Operation =
  | PureOperation
  | "constant"
  | "undefined"
  | "phi"
  // (failed, detail): traps where `failed` holds. Later operations still run, on any values, but to no effect.
  | "check"
  // Byte-addressed accesses, until the memory plan turns them into the array accesses below.
  | "load"
  | "store"
  | "atomic"
  | "probe"
  // The address of a region, kept apart from other constants until pointers have been traced.
  | "base"
  // A value kept on the call stack across a recursive call.
  | "save"
  | "restore"
  | "read"
  | "write"
  | "update"
  | "length"
  | "barrier"
  | "fence"
  | "subgroup"
  | "print";
