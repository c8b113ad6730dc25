import { expect, it } from "vitest";
import { elapsedNs } from "../../src/native/timestamps.ts";

const CLOCK = { validBits: 36, periodNs: 2.5 };
const WALL_NS = 1e6;

it.each([
  ["an ordinary pair", 1000n, 1400n, CLOCK, 1000],
  ["a counter that wrapped", 2n ** 36n - 100n, 300n, CLOCK, 1000],
  ["noise above the valid bits", (0xabcn << 36n) | 1000n, (0x123n << 36n) | 1400n, CLOCK, 1000],
  ["a 64-bit counter past 2^53", 2n ** 63n + 1n, 2n ** 63n + 4n, { validBits: 64, periodNs: 1 }, 3],
])("reads %s", (_, begin, end, clock, expected) => {
  expect(elapsedNs(begin, end, clock, WALL_NS)).toBe(expected);
});

it.each([
  ["a reversed pair", 1400n, 1000n, CLOCK],
  ["an equal pair", 1000n, 1000n, CLOCK],
  ["a start that was never written", 0n, 1000n, CLOCK],
  ["an end that was never written", 2n ** 36n - 100n, 0n, CLOCK],
  ["a span far longer than the wait", 1n, 10n ** 7n, CLOCK],
  ["a counter that may have gone round", 1n, 5n, { validBits: 16, periodNs: 1 }],
  ["a period that is not a number", 1000n, 1400n, { ...CLOCK, periodNs: NaN }],
  ["an infinite period", 1000n, 1400n, { ...CLOCK, periodNs: Infinity }],
  ["a period of zero", 1000n, 1400n, { ...CLOCK, periodNs: 0 }],
  ["a queue with no timestamps", 1000n, 1400n, { ...CLOCK, validBits: 0 }],
])("rejects %s", (_, begin, end, clock) => {
  expect(elapsedNs(begin, end, clock, WALL_NS)).toBeUndefined();
});
