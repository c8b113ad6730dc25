import { describe, expect, it } from "vitest";
import { comparePairs, compareRuns } from "../../../src/main/profile/measure/comparison.ts";
import { estimateMedian, geometricMean, summarize } from "../../../src/main/profile/measure/statistics.ts";
import { seededRandom } from "./support.ts";

/** 1 to `count`, low and high in turn, so that there is no drift. */
const zigzag = (count) =>
  Array.from({ length: count }, (_, at) => (at % 2 ? count - (at - 1) / 2 : at / 2 + 1));

describe("summarize", () => {
  it("gives the known figures of 1 to 100", () => {
    expect(summarize(zigzag(100))).toEqual({
      samples: 100,
      medianNs: 50.5,
      lowNs: 40,
      highNs: 61,
      minNs: 1,
      p95Ns: expect.closeTo(95.05),
      noise: expect.closeTo(49.5 / 50.5),
    });
  });

  it.each([
    [10, 2, 9],
    [20, 6, 15],
    [50, 18, 33],
  ])("takes the binomial table's ranks for %i samples", (count, low, high) => {
    expect(estimateMedian(zigzag(count))).toMatchObject({ low, high });
  });

  it("is not moved by outliers", () => {
    const samples = Array.from({ length: 40 }, (_, at) => (at % 20 === 7 ? 1e9 : 100));
    expect(summarize(samples)).toMatchObject({ medianNs: 100, lowNs: 100, highNs: 100, noise: 0 });
  });

  it("copes with one sample, and refuses none", () => {
    expect(summarize([7])).toMatchObject({ medianNs: 7, lowNs: 7, highNs: 7, p95Ns: 7 });
    expect(() => summarize([])).toThrow("at least one sample");
  });

  it.each([
    ["independent", 0, 0.94],
    ["drifting", 0.8, 0.88],
  ])("holds the true median of skewed, %s samples", (_, memory, coverage) => {
    const random = seededRandom(1);
    let held = 0;
    for (let trial = 0; trial < 500; trial++) {
      let level = 0;
      const samples = Array.from({ length: 400 }, () => Math.exp((level = memory * level + random() - 0.5)));
      const { low, high } = estimateMedian(samples);
      if (low <= 1 && 1 <= high) held++;
    }
    expect(held / 500).toBeGreaterThan(coverage);
    expect(held / 500).toBeLessThan(0.99);
  });

  it("has a geometric mean", () => {
    expect(geometricMean([0.5, 2, 27])).toBeCloseTo(3);
  });
});

describe("comparePairs", () => {
  function pairs(ratio, noise, count = 200) {
    const random = seededRandom(2);
    const load = Array.from({ length: count }, (_, at) => 1000 * (2 + Math.sin(at / 9)));
    const jitter = (time) => time * (1 + noise * random());
    return comparePairs(
      load.map(jitter),
      load.map((time) => jitter(time * ratio)),
    );
  }

  it.each([
    [1.3, 0.1, "slower"],
    [0.7, 0.1, "faster"],
    [1, 0.1, "same"],
    [1.01, 0.01, "same"],
    [1, 3, "unclear"],
  ])("calls a ratio of %f with noise %f %s, under a load that triples", (ratio, noise, verdict) => {
    const comparison = pairs(ratio, noise);
    expect(comparison.verdict).toBe(verdict);
    expect(comparison.low).toBeLessThan(ratio);
    expect(comparison.high).toBeGreaterThan(ratio);
  });

  it("gives no verdict on a handful of pairs", () => {
    expect(pairs(2, 0, 5)).toMatchObject({ ratio: expect.closeTo(2), verdict: "unclear" });
  });
});

describe("compareRuns", () => {
  const run = (minNs, medianNs, spread = 1) => ({
    ...summarize([medianNs]),
    minNs,
    lowNs: medianNs - spread,
    highNs: medianNs + spread,
  });

  it.each([
    ["slower", run(140, 150)],
    ["faster", run(45, 50)],
    ["same", run(99, 105)],
    ["unclear", run(100, 150, 45)],
  ])("says %s", (verdict, challenger) => {
    expect(compareRuns(run(95, 100), challenger).verdict).toBe(verdict);
  });

  it("does not blame the kernel when its fastest samples are as fast as before", () => {
    expect(compareRuns(run(95, 100), run(96, 150))).toMatchObject({ ratio: 1.5, verdict: "unclear" });
  });
});
