import { expect, test } from "vitest";
import { describeGain, describeWinner } from "../../src/charts/wording.ts";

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
