import { expect, test } from "vitest";
import { toParameter } from "../../../src/main/engine/kernels/scalars.ts";

test.each([
  [2 ** 31 - 1, "i32", 2 ** 31 - 1],
  [2 ** 31, "i32", -(2 ** 31)],
  ["0xffffffff", "i32", -1],
  ["9223372036854775807", "i64", 2n ** 63n - 1n],
  ["9223372036854775808", "i64", -(2n ** 63n)],
])("%s is accepted for an %s parameter", (value, type, bits) => expect(toParameter(value, type)).toBe(bits));

test.each([
  [1.5, "i32", "not a whole number, as i32 needs"],
  ["NaN", "i64", "not a whole number, as i64 needs"],
  [2 ** 32, "i32", "does not fit"],
  [-(2 ** 31) - 1, "i32", "does not fit"],
])("%s is refused for an %s parameter", (value, type, message) =>
  expect(() => toParameter(value, type)).toThrow(message),
);
