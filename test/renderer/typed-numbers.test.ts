import { expect, test } from "vitest";
import { parseScalar, parseScalars, parseSizes, sliderRange } from "../../src/renderer/forms/scalars.ts";
import { parseNumber } from "../../src/renderer/widgets/parse-number.ts";

test.each([
  ["2.5", false, 2.5],
  [" -1e-3 ", false, -0.001],
  ["-2^2", false, -4],
  ["2^20", true, 1048576],
  ["640 * 480", true, 307200],
  ["1,048,576", true, 1048576],
  ["1,500", false, undefined],
  ["1,5", true, undefined],
  ["", false, undefined],
  ["12abc", false, undefined],
  ["1e999", false, undefined],
])("the number %j", (text, whole, value) => {
  expect(parseNumber(text, whole)).toBe(value);
});

test.each([
  ["640x480", [640, 480]],
  ["640 × 480", [640, 480]],
  ["8, 8, 2", [8, 8, 2]],
  ["2 ^ 10 X 0x10", [1024, 16]],
  ["1,048,576", [1048576]],
  ["0", undefined],
  ["1.5", undefined],
])("the sizes %j", (text, sizes) => {
  expect(parseSizes(text)).toEqual(sizes);
});

test("what a double would round stays text", () => {
  expect(parseScalar("9007199254740993")).toBe("9007199254740993");
  expect(parseScalar("1e30")).toBe(1e30);
  expect(parseScalars("1, 0xff; NaN -Infinity")).toEqual([1, "0xff", "NaN", "-Infinity"]);
  expect(parseScalars("1, two")).toBeUndefined();
});

test("a slider's ends are round, and hold its value", () => {
  expect([0, 2.5, -0.03, 1024].map(sliderRange)).toEqual([
    [0, 1],
    [0, 5],
    [-0.1, 0.1],
    [0, 5000],
  ]);
});
