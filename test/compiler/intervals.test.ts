import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { resultInterval } from "../../src/compiler/analysis/interval-rules.ts";
import { interval, join, meet, type Interval } from "../../src/compiler/analysis/interval.ts";
import { foldConstants } from "../../src/compiler/ir/fold.ts";
import { Graph } from "../../src/compiler/ir/graph.ts";

const SETTINGS = { seed: 7, numRuns: 1500 };
const nearAnEdge = fc
  .tuple(fc.constantFrom(0, 2 ** 16, 2 ** 31, -(2 ** 31), 2 ** 32), fc.integer({ min: -40, max: 40 }))
  .map(([edge, step]) => edge + step);
const distance = fc.oneof(fc.constant(0), fc.nat(40), fc.nat(2 ** 31 - 1));
/** A number, and an interval that holds it. */
const member = fc
  .tuple(fc.oneof(nearAnEdge, fc.integer()), distance, distance)
  .map(([value, below, above]) => ({ value, values: interval(value - below, value + above) }));

function holds({ low, high }: Interval, value: number) {
  return (value - low) >>> 0 <= high - low;
}

describe("intervals", () => {
  const arithmetic = [
    "add",
    "sub",
    "mul",
    "and",
    "or",
    "xor",
    "shl",
    "shr_u",
    "shr_s",
    "div_u",
    "div_s",
    "rem_u",
    "min_u",
    "min_s",
    "max_u",
    "max_s",
  ] as const;
  const comparisons = ["eq", "ne", "lt_u", "le_u", "lt_s", "le_s"] as const;

  it.each([...arithmetic, ...comparisons])("hold every result of %s", (op) => {
    const type = comparisons.includes(op) ? "bool" : "i32";
    fc.assert(
      fc.property(member, member, (a, b) => {
        const graph = new Graph();
        const args = [graph.create("input", "i32", []), graph.create("input", "i32", [])];
        const bound = resultInterval(
          graph.create(op, type, args),
          (operand) => (operand === args[0] ? a : b).values,
        );
        expect(
          holds(bound, foldConstants(graph, op, type, [graph.i32(a.value), graph.i32(b.value)])!.immediate),
        ).toBe(true);
      }),
      SETTINGS,
    );
  });

  it("keep their members when joined and met", () => {
    fc.assert(
      fc.property(member, member, (a, b) => {
        expect([a, b].every(({ value }) => holds(join(a.values, b.values), value))).toBe(true);
        if (holds(b.values, a.value)) expect(holds(meet(a.values, b.values), a.value)).toBe(true);
      }),
      SETTINGS,
    );
  });
});
