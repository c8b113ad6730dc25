// Drivers simplify arithmetic with a constant by the rules of real numbers, which NaN, infinity and -0 do not follow.
import { expect, it } from "vitest";
import { describeEachDriver } from "../../support/each-driver.ts";
import { ID, run } from "../build.ts";

const VALUES = [0, -0, 1, -1, 2, Infinity, -Infinity, NaN];
const OPERATIONS = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b, div: (a, b) => a / b };
const OPERANDS = [
  ["x", "x"],
  ...VALUES.flatMap((constant) => [
    ["x", constant],
    [constant, "x"],
  ]),
];
const CASES = Object.keys(OPERATIONS).flatMap((name) => OPERANDS.map((operands) => ({ name, operands })));

const written = (value) =>
  Object.is(value, -0) ? "-0" : `${value}`.replace("Infinity", "inf").replace("NaN", "nan");

describeEachDriver("arithmetic with a constant", (session) => {
  it.each([
    ["f32", "f32", Float32Array, 1],
    ["f64", "f64", Float64Array, 1],
    ["f32x4", "v128", Float32Array, 4],
  ])("keeps NaN, infinity and the sign of zero in %s", async (shape, type, Floats, lanes) => {
    const width = lanes * Floats.BYTES_PER_ELEMENT;
    const at = (pointer) =>
      `(i32.add (local.get ${pointer}) (i32.mul (global.get $id) (i32.const ${width})))`;
    const operand = (each) =>
      each === "x"
        ? `(${type}.load ${at(0)})`
        : `(${type}.const ${lanes > 1 ? shape : ""} ${`${written(each)} `.repeat(lanes)})`;
    const buffers = { x: Floats.from(VALUES), out: new Floats(CASES.length * VALUES.length) };
    const stores = CASES.map(
      ({ name, operands }, index) =>
        `(${type}.store offset=${index * buffers.x.byteLength} ${at(1)} (${shape}.${name} ${operands.map(operand).join(" ")}))`,
    );
    const fields = `${ID} (memory 1) (func (export "main") (param i32 i32) ${stores.join("\n")})`;
    await run(session(), fields, { threads: VALUES.length / lanes, buffers, args: ["x", "out"] });

    const wrong = CASES.flatMap(({ name, operands }, index) =>
      VALUES.flatMap((x, column) => {
        const result = buffers.out[index * VALUES.length + column];
        const isRight = Object.is(
          result,
          OPERATIONS[name](...operands.map((each) => (each === "x" ? x : each))),
        );
        return isRight ? [] : `${name} ${operands.map(written)} gives ${written(result)} for ${written(x)}`;
      }),
    );
    expect(wrong).toEqual([]);
  });
});
