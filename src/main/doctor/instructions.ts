// A sample of WebAssembly's numeric instructions, on the values at which implementations go wrong.
import { opcodeNamed } from "../../compiler/wasm/opcodes.ts";
import type { BufferSpec, KernelStep } from "../../experiment/schema.ts";
import type { BufferComparison } from "../../protocol/reference.ts";
import { errorsOf, failIfAny, verifySample, type Check, type Sample } from "./check.ts";

type NumberType = "i32" | "i64" | "f32" | "f64";

type Values = Readonly<Record<NumberType, readonly string[]>>;

const list = (text: string): string[] => text.trim().split(/\s+/);

/** Sixteen of each type. An invocation takes one pair. */
const EDGES: Values = {
  i32: list(`0 1 -1 2 7 31 32 33 -128 255 65535 16777217 305419896 -559038737 2147483647 -2147483648`),
  i64: list(`0 1 -1 7 32 63 64 -128 4294967295 4294967296 -4294967297 9007199254740993 81985529216486895
    -2401053088876216593 9223372036854775807 -9223372036854775808`),
  f32: list(`0 -0 1 -1 0.1 0.5 -1.5 2.5 8388609 2147483648 -4294967296 3.4e38 1e-40 Infinity -Infinity NaN`),
  f64: list(
    `0 -0 1 -1 0.1 0.5 -1.5 2.5 4503599627370497 2147483648 -1e19 1.7e308 1e-310 Infinity -Infinity NaN`,
  ),
};

/** Vulkan bounds the error of a device's own arithmetic only for values like these. */
const MODEST = list(`0.1 0.25 0.3 0.5 0.7 0.9 1 1.1 1.25 1.5 1.7 2 2.2 2.5 2.9 3`);
const ORDINARY: Values = { ...EDGES, f32: MODEST, f64: MODEST };

const COUNT = 16;
const PAIRS = COUNT * COUNT;
const TYPES = Object.keys(EDGES) as NumberType[];
const BYTES = { i32: 4, i64: 8, f32: 4, f64: 8, v128: 16 } as const;
const MOST_NAMED = 4;

type OperandType = keyof typeof BYTES;

interface Operation {
  readonly name: string;
  readonly params: readonly OperandType[];
  readonly result: OperandType;
}

/** A name with no dot is one of the maths imports. */
function operationNamed(name: string): Operation {
  if (!name.includes(".")) return { name, params: name === "pow" ? ["f32", "f32"] : ["f32"], result: "f32" };
  const { params, results } = opcodeNamed(name).type!;
  return { name, params: params as OperandType[], result: results[0] as OperandType };
}

/** The buffer that holds a type's values. A vector is four neighbouring values, of the kind of its lanes. */
function holderOf(type: OperandType, { name }: Operation): NumberType {
  return type !== "v128" ? type : name.startsWith("f32x4") ? "f32" : "i32";
}

function valueOf(operation: Operation): string {
  const { name, params } = operation;
  const operands = params.map((type, index) => {
    const holder = holderOf(type, operation);
    const offset = `(i32.mul (local.get $index${index}) (i32.const ${BYTES[holder]}))`;
    return `(${type}.load align=4 (i32.add (local.get $${holder}) ${offset}))`;
  });
  if (/^i\d+\.(div|rem)/.test(name)) {
    // Only the divisors 0 and -1 can trap, and with these bits set a divisor is neither.
    const [type] = params;
    operands[1] = `(${type}.or (${type}.and ${operands[1]} (${type}.const -5)) (${type}.const 2))`;
  }
  return `(${name.includes(".") ? name : `call $${name}`} ${operands.join(" ")})`;
}

/** Each operation has a buffer's name and a stretch of that buffer, so that a difference leads back to it. */
interface Row extends Operation {
  readonly buffer: string;
  readonly start: number;
  readonly lanes: number;
}

function layOut(names: string): { rows: Row[]; lengths: Map<NumberType, number> } {
  const lengths = new Map<NumberType, number>();
  const rows = list(names).map((name): Row => {
    const operation = operationNamed(name);
    const holder = holderOf(operation.result, operation);
    const [start, lanes] = [lengths.get(holder) ?? 0, BYTES[operation.result] / BYTES[holder]];
    lengths.set(holder, start + lanes * PAIRS);
    return { ...operation, buffer: `${holder}_results`, start, lanes };
  });
  return { rows, lengths };
}

function sampleOf(names: string, values: Values, floats: KernelStep["floats"]): Sample {
  const { rows, lengths } = layOut(names);
  const buffers: Record<string, BufferSpec> = {};
  // The last vector runs past the sixteenth value.
  for (const type of TYPES) buffers[type] = { type, init: { values: [...values[type], ...values[type]] } };
  for (const [type, length] of lengths) buffers[`${type}_results`] = { type, length };

  const imports = rows
    .filter(({ name }) => !name.includes("."))
    .map(
      ({ name, params }) =>
        `(import "spv" "${name}" (func $${name} (param ${params.join(" ")}) (result f32)))`,
    );
  const stores = rows.map((row) => {
    const offset = row.start * (BYTES[row.result] / row.lanes);
    const place = `(i32.add (local.get $${row.buffer}) (i32.mul (global.get $id) (i32.const ${BYTES[row.result]})))`;
    return `(${row.result}.store offset=${offset} ${place} ${valueOf(row)})`;
  });
  const args = Object.keys(buffers);
  const text = `(module (import "spv" "id" (global $id i32)) ${imports.join("\n")} (memory 1)
    (func (export "instructions") ${args.map((name) => `(param $${name} i32)`).join(" ")}
      (local $index0 i32) (local $index1 i32)
      (local.set $index0 (i32.and (global.get $id) (i32.const ${COUNT - 1})))
      (local.set $index1 (i32.and (i32.shr_u (global.get $id) (i32.const 4)) (i32.const ${COUNT - 1})))
      ${stores.join("\n")}))`;
  return { buffers, text, step: { kernel: "instructions.wat", threads: [PAIRS], args, floats } };
}

/** Such as "i32.mul(7, -1) gave 6, and the CPU has -7", once for each instruction. */
function nameDifferences(names: string, values: Values, comparison: BufferComparison): string[] {
  const { buffer, worst, first, differing, elements } = comparison;
  const { rows } = layOut(names);
  const named = new Map<Row, string>();
  for (const { index, actual, expected } of [...(worst ? [worst] : []), ...first]) {
    const row = rows.findLast((each) => each.buffer === buffer && each.start <= index)!;
    const pair = Math.floor((index - row.start) / row.lanes);
    const operands = row.params.map((type, place) => {
      const value = values[holderOf(type, row)][place === 0 ? pair % COUNT : Math.floor(pair / COUNT)];
      return type === "v128" ? `[${value}, …]` : value;
    });
    const lane = row.lanes > 1 ? ` in word ${index % row.lanes}` : "";
    named.set(row, `${row.name}(${operands.join(", ")}) gave ${actual}${lane}, and the CPU has ${expected}`);
  }
  return [...[...named.values()].slice(0, MOST_NAMED), `${differing} of ${elements} results differ`];
}

function instructions(name: string, floats: KernelStep["floats"], values: Values, names: string): Check {
  return {
    area: "numbers",
    name,
    async run(job) {
      const outcome = await verifySample(job, sampleOf(names, values, floats));
      const failed = outcome.verify!.buffers.filter(({ ok }) => !ok);
      const differences = failed.flatMap((comparison) => nameDifferences(names, values, comparison));
      return failIfAny(differences.length > 0 ? differences : errorsOf(outcome));
    },
  };
}

const of = (type: string, names: string): string => `${names.replace(/\S+/g, `${type}.$&`)} `;

const INTEGER = "add sub mul div_s rem_u shl shr_s shr_u rotl clz ctz popcnt lt_s ge_u extend8_s";
const ROUNDING = "min max floor ceil trunc nearest copysign eq lt";

export const NUMBER_CHECKS: readonly Check[] = [
  instructions("32-bit integers", "exact", EDGES, of("i32", `${INTEGER} div_u rem_s`)),
  instructions("64-bit integers", "exact", EDGES, of("i64", INTEGER)),
  instructions("exact f32", "exact", EDGES, of("f32", `add mul div sqrt ${ROUNDING}`)),
  instructions("exact f64", "exact", EDGES, of("f64", "add mul min nearest lt")),
  instructions(
    "conversions",
    "exact",
    EDGES,
    of("i32", "trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s wrap_i64") +
      of("i64", "trunc_sat_f32_s extend_i32_s") +
      of("f32", "convert_i32_u convert_i64_s demote_f64") +
      of("f64", "promote_f32"),
  ),
  instructions(
    "SIMD",
    "exact",
    EDGES,
    of("i8x16", "add_sat_s swizzle bitmask") +
      of("i16x8", "mul narrow_i32x4_u") +
      of("i32x4", "mul shr_s min_u dot_i16x8_s") +
      of("i64x2", "add") +
      of("f32x4", "min lt"),
  ),
  // The device may flush a subnormal before it rounds or compares, so these leave that value out.
  instructions(
    "the device's own floats, with NaN, infinity and -0",
    "device",
    { ...EDGES, f32: EDGES.f32.map((value) => (value === "1e-40" ? "1e-10" : value)) },
    of("f32", `add sub mul ${ROUNDING}`),
  ),
  instructions("the device's own division", "device", ORDINARY, of("f32", "div sqrt") + of("f64", "add mul")),
  instructions("the device's maths functions", "device", ORDINARY, "sin cos exp log pow rsqrt"),
];
