import { NUMBER_TYPES, type NumberType } from "./number-types.ts";

export const STRUCT_RULES = ["c", "std430", "std140", "scalar"] as const;
export type StructRules = (typeof STRUCT_RULES)[number];

/** What attributes say of where a field or a struct goes. */
export interface Placement {
  /** The least. */
  alignment?: number;
  offset?: number;
  isPacked?: boolean;
  /** For the matrices in it. */
  isRowMajor?: boolean;
}

export interface Member extends Readonly<Placement> {
  readonly name: string;
  readonly type: MemberType;
}

export type MemberType =
  | { readonly kind: "number"; readonly type: NumberType }
  | { readonly kind: "boolean" }
  | Vector
  /** HLSL's first index is a row, so its `row_major` means the opposite of GLSL's. */
  | { readonly kind: "matrix"; readonly column: Vector; readonly count: number; readonly isHlsl?: boolean }
  | { readonly kind: "aligned"; readonly type: MemberType; readonly alignment: number }
  | { readonly kind: "array"; readonly element: MemberType; readonly count: number }
  | ({
      readonly kind: "struct";
      readonly members: readonly Member[];
      readonly size?: number;
    } & Readonly<Placement>);

interface Vector {
  readonly kind: "vector";
  readonly type: NumberType;
  readonly count: number;
  /** CUDA aligns its `float2` and `float4` as GLSL does, in the C layout too. */
  readonly isCuda?: boolean;
}

// C's sizes are those of wasm32, where `long` has 32 bits.
const SPELLINGS: Record<NumberType, string[]> = {
  i8: ["char", "signed char", "int8_t"],
  u8: ["unsigned char", "uchar", "uint8_t"],
  i16: ["short", "int16_t"],
  u16: ["unsigned short", "ushort", "uint16_t"],
  i32: ["int", "signed", "long", "int32_t", "isize", "intptr_t", "ptrdiff_t"],
  u32: ["unsigned", "unsigned long", "uint", "uint32_t", "usize", "size_t", "uintptr_t"],
  i64: ["long long", "int64_t"],
  u64: ["unsigned long long", "uint64_t"],
  f16: ["half", "__half", "__fp16", "_Float16", "float16_t"],
  bf16: ["__bf16", "bfloat", "bfloat16", "bfloat16_t", "__nv_bfloat16"],
  f32: ["float", "float32_t"],
  f64: ["double", "float64_t"],
};
const NUMBERS = new Map(
  NUMBER_TYPES.flatMap((type) => [type, ...SPELLINGS[type]].map((name) => [name, type] as const)),
);
const GLSL_PREFIXES = new Map<string, NumberType>([
  ["", "f32"],
  ["d", "f64"],
  ["i", "i32"],
  ["u", "u32"],
  ...NUMBER_TYPES.map((type) => [type, type] as const),
]);

/** The type that C, CUDA, GLSL, HLSL or Rust means by `name`. C's several words are joined by single spaces. */
export function findBuiltinType(name: string): MemberType | undefined {
  if (name === "bool" || name === "_Bool") return { kind: "boolean" };
  const type = NUMBERS.get(name) ?? NUMBERS.get(name.replace(/ int$/, "").replace(/^signed /, ""));
  if (type) return { kind: "number", type };

  const [, word = "", rows, columns] = /^([a-z]+)([234])(?:x([234]))?$/.exec(name) ?? [];
  const lane = NUMBERS.get(word);
  if (lane && !columns) return { kind: "vector", type: lane, count: Number(rows), isCuda: true };
  if (lane) {
    const column = { kind: "vector", type: lane, count: Number(columns) } as const;
    return { kind: "matrix", column, count: Number(rows), isHlsl: true };
  }

  const [, prefix = "?", form, first, second] = /^(\w*?)(vec|mat)([234])(?:x([234]))?$/.exec(name) ?? [];
  const component = GLSL_PREFIXES.get(prefix);
  if (!component || (form === "vec" && second)) return undefined;
  const vector: Vector = { kind: "vector", type: component, count: Number(second ?? first) };
  return form === "vec" ? vector : { kind: "matrix", column: vector, count: Number(first) };
}
