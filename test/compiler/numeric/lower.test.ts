import { describe, expect, test } from "vitest";
import { OPERATORS } from "../../../scripts/differential/generator/operators.ts";
import { Builder } from "../../../src/compiler/ir/builder.ts";
import { chooseCarriers } from "../../../src/compiler/numeric/scalar/carriers.ts";
import { lowerNumeric } from "../../../src/compiler/numeric/lower.ts";
import { PORTABLE_TARGET } from "../../../src/compiler/base/target.ts";
import { opcodeNamed } from "../../../src/compiler/wasm/opcodes.ts";

const IEEE = { keepsSubnormals: true, roundsToEven: true, keepsSignedZeroInfNan: true };
const CAPABLE = {
  ...PORTABLE_TARGET,
  int64: true,
  float64: true,
  float32Controls: IEEE,
  float64Controls: IEEE,
};

/** The operations that the result depends on, casts aside, and what else the lowering did. */
function lower(name, { target = CAPABLE, floats = "device", checks = true, second = undefined } = {}) {
  const builder = new Builder();
  const carriers = chooseCarriers(target, floats);
  const [traps, notes] = [[], new Set()];
  const context = {
    ...{ builder, target, floats, carriers, checks },
    trapIf: (failed, kind) => failed !== builder.bool(false) && traps.push(kind),
    noteSoftware: (message) => notes.add(message),
  };
  const operands = opcodeNamed(name).type.params.map((param, index) => {
    const type = { ...carriers, v128: "i32x4" }[param] ?? param;
    return index === 1 && second !== undefined
      ? builder.constant(type, second)
      : builder.emit("restore", type, []);
  });
  const reached = new Set([
    lowerNumeric(context, { name, offset: 0, index: 0, secondIndex: 0, bits: 0n }, operands),
  ]);
  for (const { args } of reached) for (const argument of args) reached.add(argument);
  const values = [...reached].filter(({ op }) => !["restore", "constant", "bitcast", "vector"].includes(op));
  return {
    operations: values.map(({ op }) => op).sort(),
    types: values.map(({ type }) => type),
    traps,
    notes: [...notes],
  };
}

describe("ordinary code is as lean as GLSL", () => {
  test.each([
    ["f32.add", "fadd"],
    ["f32.min", "fmin"],
    ["f32.neg", "fneg"],
    ["f32.sqrt", "sqrt"],
    ["f32.floor", "floor"],
    ["f64.mul", "fmul"],
    ["f32.convert_i32_u", "u_to_float"],
    ["i32.trunc_f32_s", "float_to_s"],
    ["i32.trunc_sat_f32_u", "float_to_u"],
    ["i32.div_s", "div_s"],
    ["i32.rem_u", "rem_u"],
    ["f32x4.mul", "fmul"],
    ["i32x4.add", "add"],
  ])("%s, fast and unchecked, is %s", (name, operation) => {
    expect(lower(name, { floats: "fast", checks: false })).toMatchObject({
      operations: [operation],
      traps: [],
      notes: [],
    });
  });

  test("a constant divisor needs no check", () => {
    expect(lower("i32.div_s", { second: 7 })).toMatchObject({ operations: ["div_s"], traps: [] });
    expect(lower("i32.div_s").traps).toEqual(["integer-divide-by-zero", "integer-overflow"]);
  });

  test("a maximum with a constant is one comparison", () => {
    expect(lower("f32.max", { second: 0 }).operations).toEqual(["fle", "select"]);
  });
});

test.each(["device", "fast"])(
  "%s never uses Trunc or RoundEven, which lavapipe gets wrong on some hosts",
  (floats) => {
    const used = OPERATORS.flatMap(({ name }) => lower(name, { floats }).operations);
    expect(used).toContain("floor");
    expect(used.filter((op) => op === "trunc" || op === "nearest")).toEqual([]);
  },
);

describe("exact", () => {
  const usesFloats = (name, target) =>
    lower(name, { floats: "exact", target }).types.some((type) => type[0] === "f");

  test("uses the device only for what Vulkan guarantees", () => {
    const onDevice = OPERATORS.map(({ name }) => name).filter((name) => usesFloats(name, CAPABLE));
    const guaranteed = ["f32", "f64", "f32x4", "f64x2"].flatMap((type) =>
      ["add", "sub", "mul"].map((name) => `${type}.${name}`),
    );
    expect(onDevice).toEqual(guaranteed);
  });

  test.each(Object.keys(IEEE))("is all software without %s", (promise) => {
    const target = { ...CAPABLE, float32Controls: { ...IEEE, [promise]: false } };
    expect([usesFloats("f32.add", target), usesFloats("f64.add", target)]).toEqual([false, true]);
  });
});

test("the user is told what is done in software, and why", () => {
  expect(lower("f64.add", { target: PORTABLE_TARGET }).notes).toEqual([
    expect.stringContaining("no 64-bit floats"),
  ]);
  expect(lower("i64.mul", { target: PORTABLE_TARGET }).notes).toEqual([
    expect.stringContaining("no 64-bit integers"),
  ]);
  expect(lower("f32.div", { floats: "exact" }).notes).toEqual([
    expect.stringContaining('"floats" is "exact"'),
  ]);
  expect(lower("f32.add", { floats: "exact" }).notes).toEqual([]);
  expect(lower("f32.min", { target: PORTABLE_TARGET }).notes).toEqual([]);
});
