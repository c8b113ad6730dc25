import { expect, test } from "vitest";
import type { ElementType } from "../../src/experiment/data/element-type.ts";
import { compareBuffers, type CompareOptions, describeDifferences } from "../../src/experiment/tolerance.ts";

const compare = (
  actual: ArrayBufferView,
  expected: ArrayBufferView,
  type: ElementType,
  options?: CompareOptions,
) => compareBuffers(new Uint8Array(actual.buffer), new Uint8Array(expected.buffer), type, options);

test.each([
  [1 + 2 ** -22, 1, { ulp: 2 }, true],
  [1 + 2 ** -22, 1, { ulp: 1 }, false],
  [2 ** -149, -(2 ** -149), { ulp: 2 }, true],
  [101, 100, { relative: 0.01 }, true],
  [102, 100, { relative: 0.01, absolute: 1 }, false],
  [0.5, 0, { relative: 0.01, absolute: 1 }, true],
  [Infinity, 3.4028234663852886e38, { ulp: 9, relative: 9 }, false],
  [1, Infinity, { relative: 1 }, false],
  [NaN, 1, { absolute: 1e30 }, false],
  [-0, 0, {}, true],
])("f32 %d against %d within %j: %s", (actual, expected, tolerance, ok) => {
  expect(compare(Float32Array.of(actual), Float32Array.of(expected), "f32", { tolerance }).ok).toBe(ok);
});

test("NaN payloads never matter, and the sign of zero does on request", () => {
  const options = { signedZeros: true };
  expect(compare(Uint32Array.of(0xffc00001), Uint32Array.of(0x7fc00000), "f32", options).ok).toBe(true);
  expect(compare(Float32Array.of(-0), Float32Array.of(0), "f32", options).first).toMatchObject([
    { actual: "-0" },
  ]);
});

test("ULPs are those of the buffer's own type, and 64-bit integers keep every bit", () => {
  expect(compare(Uint16Array.of(0x3c03), Uint16Array.of(0x3c00), "f16").worst?.ulp).toBe(3);
  expect(compare(Float64Array.of(-1 - 2 ** -50), Float64Array.of(-1), "f64").worst?.ulp).toBe(4);
  const { worst } = compare(BigUint64Array.of(2n ** 63n + 1n), BigUint64Array.of(2n ** 63n), "u64");
  expect(worst).toMatchObject({ actual: "9223372036854775809", absolute: 1 });
});

test("in a struct the tolerance is for the floats, and padding is ignored", () => {
  const type = { struct: "float mass; unsigned char kind;" };
  const body = (mass: number, tail: number) =>
    Uint32Array.of(new Uint32Array(Float32Array.of(mass).buffer)[0], tail);
  const options = { tolerance: { absolute: 1 } };
  expect(compare(body(1.5, 0xff01), body(1, 1), type, options)).toMatchObject({ ok: true, inexact: 1 });
  expect(compare(body(1, 2), body(1, 1), type, options)).toMatchObject({
    ok: false,
    worst: { field: "kind" },
  });
});

test("a failure has the count, the worst case and the first indices, unless it is within the outliers", () => {
  const actual = Uint8Array.from({ length: 101 }, (_, index) => (index % 10 ? 0 : index === 90 ? 9 : 2));
  const within = (outliers: number) =>
    compare(actual, new Uint8Array(101), "u8", { tolerance: { absolute: 1, outliers } });
  expect(within(0.11).ok).toBe(true);
  expect(within(0.1)).toMatchObject({ ok: false, differing: 11 });
  expect(describeDifferences("bins", within(0.1), "the CPU")).toEqual([
    "worst: bins[90] is 9, and the CPU has 0 (off by 9)",
    "first at: 0, 10, 20, 30, 40, 50, 60, 70, …",
    "tolerance: 1 absolute, except in 10% of the elements",
  ]);
});
