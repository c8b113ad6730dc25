export type ValueType = "i32" | "i64" | "f32" | "f64" | "v128" | "funcref" | "externref";

/** A value type, or an integer that is read as unsigned. */
export type ScalarType = ValueType | "u32" | "u64";
