import { expect, test } from "vitest";
import { describeGain, describeRatio, describeVerdict, describeWinner } from "../../src/charts/wording.ts";

test.each([
  ["faster", false, "Best: TILE 8"],
  ["faster", true, "No variant is clearly faster"],
  ["slower", false, "No variant is clearly faster"],
  ["same", false, "No variant is clearly faster"],
  ["unclear", false, "No variant is clearly faster"],
])("a leader that measures %s afresh (current: %s) is told as %j", (verdict, isCurrent, heading) => {
  const race = { base: { medianNs: 100 }, challenger: { medianNs: 90 }, comparison: { verdict, ratio: 0.9 } };
  const best = { label: "TILE 8", isCurrent, race };
  expect(describeWinner(best)).toBe(heading);
  expect(describeWinner(best) + describeGain(best)).toContain("TILE 8");
});

test.each([
  [0.5, 0.4, 0.8, "faster", "2.00× faster", "2.00× faster (1.25–2.50× faster)"],
  [1.2, 1.1, 1.3, "slower", "1.20× slower", "1.20× slower (1.10–1.30× slower)"],
  [1.01, 0.98, 1.02, "same", "about the same", "1.01× slower (1.02× faster to 1.02× slower)"],
  [0.8, 0.5, 1.5, "unclear", "not clearly different", "1.25× faster (2.00× faster to 1.50× slower)"],
])(
  "a time of %d times the other is never told as a figure under 1",
  (ratio, low, high, verdict, short, long) => {
    expect(describeVerdict({ ratio, low, high, verdict })).toBe(short);
    expect(describeRatio({ ratio, low, high, verdict })).toBe(long);
  },
);
