import type { Immediates } from "./opcodes.ts";

/**
 * Instructions with consecutive opcodes, the same immediates and the same type.
 *
 * A type is written `parameters>results`, with i, l, f, d and v for i32, i64, f32, f64 and v128, and is
 * empty where it depends on context. A name with no dot takes the lane or value type of the name before
 * it, `:N` is the number of bytes that an access touches, and `-` is an unused opcode.
 */
export type OpcodeRun = readonly [first: number, immediates: Immediates, type: string, names: string];

const INTEGER_TESTS = "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u";
const INTEGER_BINARY = "add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr";
const FLOAT_TESTS = "eq ne lt gt le ge";
const FLOAT_UNARY = "abs neg ceil floor trunc nearest sqrt";
const FLOAT_BINARY = "add sub mul div min max copysign";
const SHIFTS = "shl shr_s shr_u";
const LANE_SUMS = "add add_sat_s add_sat_u sub sub_sat_s sub_sat_u";

/** The four widening forms of `operation`, from lanes of `shape`, with the signed pair first. */
const widening = (operation: string, shape: string): string =>
  ["low_S_s", "high_S_s", "low_S_u", "high_S_u"]
    .map((form) => `${operation}_${form.replace("S", shape)}`)
    .join(" ");

const PLAIN: readonly OpcodeRun[] = [
  [0x00, "none", "", "unreachable nop"],
  [0x02, "block", "", "block loop if"],
  [0x05, "none", "", "else - - - - - end"],
  [0x0c, "index", "", "br br_if"],
  [0x0e, "labels", "", "br_table"],
  [0x0f, "none", "", "return"],
  [0x10, "index", "", "call - return_call"],
  [0x11, "two-indices", "", "call_indirect - return_call_indirect"],
  [0x1c, "value-types", "", "select"],
  [0x1a, "none", "", "drop select"],
  [0x20, "index", "", "local.get set tee global.get set table.get set"],
  [0x28, "access", "i>i", "i32.load:4 - - - load8_s:1 load8_u:1 load16_s:2 load16_u:2"],
  [0x29, "access", "i>l", "i64.load:8"],
  [0x2a, "access", "i>f", "f32.load:4"],
  [0x2b, "access", "i>d", "f64.load:8"],
  [0x30, "access", "i>l", "i64.load8_s:1 load8_u:1 load16_s:2 load16_u:2 load32_s:4 load32_u:4"],
  [0x36, "access", "ii>", "i32.store:4 - - - store8:1 store16:2"],
  [0x37, "access", "il>", "i64.store:8 - - - - store8:1 store16:2 store32:4"],
  [0x38, "access", "if>", "f32.store:4"],
  [0x39, "access", "id>", "f64.store:8"],
  [0x3f, "index", ">i", "memory.size"],
  [0x40, "index", "i>i", "memory.grow"],
  [0x41, "i32", ">i", "i32.const"],
  [0x42, "i64", ">l", "i64.const"],
  [0x43, "f32", ">f", "f32.const"],
  [0x44, "f64", ">d", "f64.const"],
  [0x45, "none", "i>i", "i32.eqz"],
  [0x46, "none", "ii>i", `i32.${INTEGER_TESTS}`],
  [0x50, "none", "l>i", "i64.eqz"],
  [0x51, "none", "ll>i", `i64.${INTEGER_TESTS}`],
  [0x5b, "none", "ff>i", `f32.${FLOAT_TESTS}`],
  [0x61, "none", "dd>i", `f64.${FLOAT_TESTS}`],
  [0x67, "none", "i>i", "i32.clz ctz popcnt"],
  [0x6a, "none", "ii>i", `i32.${INTEGER_BINARY}`],
  [0x79, "none", "l>l", "i64.clz ctz popcnt"],
  [0x7c, "none", "ll>l", `i64.${INTEGER_BINARY}`],
  [0x8b, "none", "f>f", `f32.${FLOAT_UNARY}`],
  [0x92, "none", "ff>f", `f32.${FLOAT_BINARY}`],
  [0x99, "none", "d>d", `f64.${FLOAT_UNARY}`],
  [0xa0, "none", "dd>d", `f64.${FLOAT_BINARY}`],
  [0xa7, "none", "l>i", "i32.wrap_i64"],
  [0xa8, "none", "f>i", "i32.trunc_f32_s trunc_f32_u"],
  [0xaa, "none", "d>i", "i32.trunc_f64_s trunc_f64_u"],
  [0xac, "none", "i>l", "i64.extend_i32_s extend_i32_u"],
  [0xae, "none", "f>l", "i64.trunc_f32_s trunc_f32_u"],
  [0xb0, "none", "d>l", "i64.trunc_f64_s trunc_f64_u"],
  [0xb2, "none", "i>f", "f32.convert_i32_s convert_i32_u"],
  [0xb4, "none", "l>f", "f32.convert_i64_s convert_i64_u"],
  [0xb6, "none", "d>f", "f32.demote_f64"],
  [0xb7, "none", "i>d", "f64.convert_i32_s convert_i32_u"],
  [0xb9, "none", "l>d", "f64.convert_i64_s convert_i64_u"],
  [0xbb, "none", "f>d", "f64.promote_f32"],
  [0xbc, "none", "f>i", "i32.reinterpret_f32"],
  [0xbd, "none", "d>l", "i64.reinterpret_f64"],
  [0xbe, "none", "i>f", "f32.reinterpret_i32"],
  [0xbf, "none", "l>d", "f64.reinterpret_i64"],
  [0xc0, "none", "i>i", "i32.extend8_s extend16_s"],
  [0xc2, "none", "l>l", "i64.extend8_s extend16_s extend32_s"],
  [0xd0, "reference-type", "", "ref.null"],
  [0xd1, "none", "", "ref.is_null"],
  [0xd2, "index", "", "ref.func"],
];

const SATURATING_AND_BULK: readonly OpcodeRun[] = [
  [0, "none", "f>i", "i32.trunc_sat_f32_s trunc_sat_f32_u"],
  [2, "none", "d>i", "i32.trunc_sat_f64_s trunc_sat_f64_u"],
  [4, "none", "f>l", "i64.trunc_sat_f32_s trunc_sat_f32_u"],
  [6, "none", "d>l", "i64.trunc_sat_f64_s trunc_sat_f64_u"],
  [8, "two-indices", "iii>", "memory.init - copy - table.init - copy"],
  [9, "index", ">", "data.drop - - - elem.drop"],
  [11, "index", "iii>", "memory.fill"],
  [15, "index", "", "table.grow - fill"],
  [16, "index", ">i", "table.size"],
];

const SIMD: readonly OpcodeRun[] = [
  [0x00, "access", "i>v", "v128.load:16 load8x8_s:8 load8x8_u:8 load16x4_s:8 load16x4_u:8"],
  [0x05, "access", "i>v", "v128.load32x2_s:8 load32x2_u:8"],
  [0x07, "access", "i>v", "v128.load8_splat:1 load16_splat:2 load32_splat:4 load64_splat:8"],
  [0x0b, "access", "iv>", "v128.store:16"],
  [0x0c, "v128", ">v", "v128.const"],
  [0x0d, "v128", "vv>v", "i8x16.shuffle"],
  [0x0e, "none", "vv>v", "i8x16.swizzle"],
  [0x0f, "none", "i>v", "i8x16.splat i16x8.splat i32x4.splat"],
  [0x12, "none", "l>v", "i64x2.splat"],
  [0x13, "none", "f>v", "f32x4.splat"],
  [0x14, "none", "d>v", "f64x2.splat"],
  [0x15, "lane", "v>i", "i8x16.extract_lane_s extract_lane_u - i16x8.extract_lane_s extract_lane_u"],
  [0x17, "lane", "vi>v", "i8x16.replace_lane - - i16x8.replace_lane - i32x4.replace_lane"],
  [0x1b, "lane", "v>i", "i32x4.extract_lane"],
  [0x1d, "lane", "v>l", "i64x2.extract_lane"],
  [0x1e, "lane", "vl>v", "i64x2.replace_lane"],
  [0x1f, "lane", "v>f", "f32x4.extract_lane"],
  [0x20, "lane", "vf>v", "f32x4.replace_lane"],
  [0x21, "lane", "v>d", "f64x2.extract_lane"],
  [0x22, "lane", "vd>v", "f64x2.replace_lane"],
  [0x23, "none", "vv>v", `i8x16.${INTEGER_TESTS} i16x8.${INTEGER_TESTS} i32x4.${INTEGER_TESTS}`],
  [0x41, "none", "vv>v", `f32x4.${FLOAT_TESTS} f64x2.${FLOAT_TESTS} - v128.and andnot or xor`],
  [0x4d, "none", "v>v", "v128.not"],
  [0x52, "none", "vvv>v", "v128.bitselect"],
  [0x53, "none", "v>i", "v128.any_true"],
  [0x54, "access-lane", "iv>v", "v128.load8_lane:1 load16_lane:2 load32_lane:4 load64_lane:8"],
  [0x58, "access-lane", "iv>", "v128.store8_lane:1 store16_lane:2 store32_lane:4 store64_lane:8"],
  [0x5c, "access", "i>v", "v128.load32_zero:4 load64_zero:8"],
  [0x5e, "none", "v>v", "f32x4.demote_f64x2_zero f64x2.promote_low_f32x4 i8x16.abs neg popcnt"],
  [0x63, "none", "v>i", "i8x16.all_true bitmask"],
  [0x65, "none", "vv>v", "i8x16.narrow_i16x8_s narrow_i16x8_u"],
  [0x67, "none", "v>v", "f32x4.ceil floor trunc nearest"],
  [0x6b, "none", "vi>v", `i8x16.${SHIFTS}`],
  [0x6e, "none", "vv>v", `i8x16.${LANE_SUMS} - - min_s min_u max_s max_u - avgr_u`],
  [0x74, "none", "v>v", "f64x2.ceil floor - - - - trunc"],
  [0x7c, "none", "v>v", "i16x8.extadd_pairwise_i8x16_s extadd_pairwise_i8x16_u"],
  [0x7e, "none", "v>v", "i32x4.extadd_pairwise_i16x8_s extadd_pairwise_i16x8_u i16x8.abs neg"],
  [0x82, "none", "vv>v", "i16x8.q15mulr_sat_s - - narrow_i32x4_s narrow_i32x4_u"],
  [0x83, "none", "v>i", "i16x8.all_true bitmask"],
  [0x87, "none", "v>v", `i16x8.${widening("extend", "i8x16")}`],
  [0x8b, "none", "vi>v", `i16x8.${SHIFTS}`],
  [0x8e, "none", "vv>v", `i16x8.${LANE_SUMS} - mul min_s min_u max_s max_u - avgr_u`],
  [0x94, "none", "v>v", "f64x2.nearest"],
  [0x9c, "none", "vv>v", `i16x8.${widening("extmul", "i8x16")}`],
  [0xa0, "none", "v>v", `i32x4.abs neg - - - - - ${widening("extend", "i16x8")}`],
  [0xa3, "none", "v>i", "i32x4.all_true bitmask"],
  [0xab, "none", "vi>v", `i32x4.${SHIFTS}`],
  [0xae, "none", "vv>v", "i32x4.add - - sub - - - mul min_s min_u max_s max_u dot_i16x8_s"],
  [0xbc, "none", "vv>v", `i32x4.${widening("extmul", "i16x8")}`],
  [0xc0, "none", "v>v", `i64x2.abs neg - - - - - ${widening("extend", "i32x4")}`],
  [0xc3, "none", "v>i", "i64x2.all_true bitmask"],
  [0xcb, "none", "vi>v", `i64x2.${SHIFTS}`],
  [0xce, "none", "vv>v", "i64x2.add - - sub - - - mul eq ne lt_s gt_s le_s ge_s"],
  [0xdc, "none", "vv>v", `i64x2.${widening("extmul", "i32x4")}`],
  [0xe0, "none", "v>v", "f32x4.abs neg - sqrt"],
  [0xe4, "none", "vv>v", "f32x4.add sub mul div min max pmin pmax"],
  [0xec, "none", "v>v", "f64x2.abs neg - sqrt"],
  [0xf0, "none", "vv>v", "f64x2.add sub mul div min max pmin pmax"],
  [0xf8, "none", "v>v", "i32x4.trunc_sat_f32x4_s trunc_sat_f32x4_u f32x4.convert_i32x4_s convert_i32x4_u"],
  [0xfc, "none", "v>v", "i32x4.trunc_sat_f64x2_s_zero trunc_sat_f64x2_u_zero"],
  [0xfe, "none", "v>v", "f64x2.convert_low_i32x4_s convert_low_i32x4_u"],
];

/** Every atomic access comes in the same seven sizes. `spell` gets "" for a value's full size. */
function atomicRuns(first: number, type: string, spell: (bits: string) => string): OpcodeRun[] {
  const sizes = ["i32:32", "i64:64", "i32:8", "i32:16", "i64:8", "i64:16", "i64:32"];
  return sizes.map((size, index) => {
    const [valueType, bits] = size.split(":") as [string, string];
    const name = `${valueType}.atomic.${spell(index < 2 ? "" : bits)}:${Number(bits) / 8}`;
    return [first + index, "access", type.replaceAll("T", valueType === "i32" ? "i" : "l"), name];
  });
}

const ATOMIC: readonly OpcodeRun[] = [
  [0x00, "access", "ii>i", "memory.atomic.notify:4"],
  [0x01, "access", "iil>i", "memory.atomic.wait32:4"],
  [0x02, "access", "ill>i", "memory.atomic.wait64:8"],
  [0x03, "index", ">", "atomic.fence"],
  ...atomicRuns(0x10, "i>T", (bits) => (bits ? `load${bits}_u` : "load")),
  ...atomicRuns(0x17, "iT>", (bits) => `store${bits}`),
  ...["add", "sub", "and", "or", "xor", "xchg", "cmpxchg"].flatMap((operation, index) =>
    atomicRuns(0x1e + 7 * index, operation === "cmpxchg" ? "iTT>T" : "iT>T", (bits) =>
      bits ? `rmw${bits}.${operation}_u` : `rmw.${operation}`,
    ),
  ),
];

/** By prefix byte, with 0 for none. */
export const OPCODE_RUNS: ReadonlyMap<number, readonly OpcodeRun[]> = new Map([
  [0, PLAIN],
  [0xfc, SATURATING_AND_BULK],
  [0xfd, SIMD],
  [0xfe, ATOMIC],
]);
