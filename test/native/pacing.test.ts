import { describe, expect, it } from "vitest";
import { DispatchCost } from "../../src/native/dispatch-cost.ts";
import { unroll } from "../../src/native/operations.ts";
import { runPaced } from "../../src/native/pacing.ts";

const MS = 1e6;
const SUBMIT_NS = 50_000;
/** It runs this many workgroups of 64 at once, and Scoria assumes that it may run 1,024. */
const WIDE = 1024;

/** A dispatch whose workgroups each take `waveNs`, or what it gives for their place in the grid. */
function work(groups, waveNs, basis = {}, traits = {}) {
  const survey = { instructions: 100, hasLoops: true, hasAtomics: false, groupSize: 64, canBeSliced: true };
  const cost = new DispatchCost(
    { ...survey, ...basis },
    { width: 64 * WIDE, fewestGroups: 1, instructionNs: 0.01, ...traits },
  );
  return { kind: "dispatch", groups, cost, waveNs };
}
const times = (count, ...operations) => ({ kind: "repeat", count, operations });
const timed = (...operations) => [{ kind: "timestamp" }, ...operations, { kind: "timestamp" }];
const size = ([x, y, z]) => x * y * z;

/** Runs operations on a simulated device, and returns each submission's time and dispatches. */
function simulate(operations, { atOnce = WIDE, stamp = (ns) => ns } = {}) {
  const [submissions, fractions] = [[], []];
  const submit = (part) => {
    const [stamps, dispatches] = [[], []];
    let ns = 0;
    for (const operation of unroll(part)) {
      if (operation.kind === "timestamp") expect(stamps.push(ns) - 1).toBe(operation.query);
      if (operation.kind !== "dispatch") continue;
      const { groups, base = [0, 0, 0], waveNs } = operation;
      ns += Math.ceil(size(groups) / atOnce) * (typeof waveNs === "number" ? waveNs : waveNs(base));
      dispatches.push(operation);
    }
    submissions.push({ ns, dispatches });
    const spansNs = stamps.flatMap((start, at) => (at % 2 ? [] : [stamp(stamps[at + 1] - start)]));
    return { spansNs, wallNs: ns + SUBMIT_NS };
  };
  const timing = runPaced(operations, submit, (fraction) => fractions.push(fraction));
  return {
    ...timing,
    submissions,
    fractions,
    counts: submissions.map(({ dispatches }) => dispatches.length),
    longestMs: Math.max(...submissions.map(({ ns }) => ns)) / MS,
  };
}

describe("a long list", () => {
  it("goes six dispatches of 16 ms at a time, after one to measure, and keeps its time", () => {
    const { counts, spansNs, fractions } = simulate(timed(times(150, work([WIDE, 1, 1], 16 * MS))));
    expect(counts).toEqual([1, ...new Array(24).fill(6), 5]);
    expect(spansNs).toEqual([150 * 16 * MS]);
    expect(fractions).toEqual(counts.slice(1).map((_, index) => (1 + 6 * index) / 150));
  });

  it("does not take a cheap step's pace for a costly one's", () => {
    const [cheap, costly] = [work([1, 1, 1], 10_000), work([WIDE, 1, 1], 45 * MS)];
    const { spansNs, longestMs } = simulate([...timed(times(85, cheap)), ...timed(times(150, costly))]);
    expect([spansNs, longestMs]).toEqual([[85 * 10_000, 150 * 45 * MS], 90]);
  });

  it("follows steps that take turns, and whose cost grows", () => {
    let turn = 0;
    const [steady, growing] = [work([8, 1, 1], MS), work([8, 1, 1], () => (++turn * MS) / 20)];
    const { longestMs, submissions, counts } = simulate(
      Array.from({ length: 500 }, () => [steady, growing]).flat(),
    );
    // Each submission is sized from the one before, and at first the cost doubles between them.
    expect(longestMs).toBeLessThan(300);
    expect(Math.max(...submissions.slice(10).map(({ ns }) => ns))).toBeLessThan(150 * MS);
    expect(counts.length).toBeLessThan(100);
  });

  it("has no time for a span if one of its parts has none", () => {
    const list = [...timed(times(20, work([1, 1, 1], 16 * MS))), ...timed(work([1, 1, 1], MS)), ...timed()];
    const { spansNs } = simulate(list, { stamp: (ns) => (ns === 16 * MS ? undefined : ns) });
    expect(spansNs).toEqual([undefined, MS, 0]);
  });
});

describe("short work", () => {
  it("takes one submission at once if it has no loop", () => {
    const plain = work([16 * WIDE, 1, 1], 1000, { hasLoops: false });
    expect(simulate(timed(times(50, plain))).counts).toEqual([50]);
  });

  it("takes one submission, with no slices, once it has been measured", () => {
    const [small, large] = [work([4, 1, 1], 5000), work([64, 64, 4], 20_000)];
    const list = [...timed(times(200, small)), ...timed(times(20, large))];
    expect(simulate(list).counts.length).toBeLessThanOrEqual(6);
    expect(simulate(list).counts).toEqual([220]);
  });
});

describe("a long dispatch", () => {
  it.each([[[60_000, 1, 1]], [[300, 200, 1]], [[5000, 11, 1]], [[37, 41, 43]], [[1, 1, 60_000]]])(
    "of %j workgroups runs each once, in order, in slices",
    (groups) => {
      const { submissions, longestMs, spansNs, fractions } = simulate(timed(work(groups, MS / 10)), {
        atOnce: 1,
      });
      const order = submissions.flatMap(({ dispatches }) =>
        dispatches.flatMap(({ base, groups: [x, y, z] }) =>
          Array.from({ length: x * y * z }, (_, at) => {
            const [column, row, plane] = [at % x, Math.floor(at / x) % y, Math.floor(at / x / y)];
            if (base[0] + column >= groups[0] || base[1] + row >= groups[1]) return NaN;
            return base[0] + column + groups[0] * (base[1] + row + groups[1] * (base[2] + plane));
          }),
        ),
      );
      expect([order.length, order.every((group, at) => group === at)]).toEqual([size(groups), true]);
      expect(spansNs).toEqual([(size(groups) * MS) / 10]);
      expect(longestMs).toBeLessThan(130);
      expect(submissions.length).toBeLessThan(80);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions.at(-1)).toBeGreaterThan(0.95);
    },
  );

  it("is not judged by its cheap first workgroups", () => {
    const uneven = work([200 * WIDE, 1, 1], ([x]) => (x === 0 ? 2 * MS : 40 * MS));
    expect(simulate([uneven]).longestMs).toBeLessThan(700);
  });

  it("is sliced finely on a small device", () => {
    const { submissions } = simulate([work([8 * WIDE, 1, 1], 20 * MS)], { atOnce: 16 });
    expect(Math.max(...submissions.slice(1).map(({ ns }) => ns))).toBeLessThan(150 * MS);
  });

  it("stays as wide as the device where each invocation is long, since narrow slices are no quicker", () => {
    const { spansNs } = simulate(timed(work([20 * WIDE, 1, 1], 400 * MS)));
    expect(spansNs[0] / (20 * 400 * MS)).toBeLessThan(1.1);
  });

  it.each([
    ["are large", 1024, 160, 150],
    ["are few and long", 64, 16, 400],
    ["take most of a submission", 64, 320, 80],
    ["take a third of one", 64, 1600, 35],
  ])("leaves none of 16 cores idle where its workgroups %s", (_, groupSize, groups, waveMs) => {
    const dispatch = work([groups, 1, 1], waveMs * MS, { groupSize }, { width: 256 * 16, fewestGroups: 16 });
    const { spansNs } = simulate(timed(times(2, dispatch)), { atOnce: 16 });
    expect(spansNs).toEqual([2 * (groups / 16) * waveMs * MS]);
  });

  it.each([
    ["reads the count of workgroups", [64 * WIDE, 1, 1], { canBeSliced: false }],
    ["may wait for its other workgroups", [WIDE, 1, 1], { hasAtomics: true }],
  ])("goes whole if it %s", (_, groups, basis) => {
    const { submissions } = simulate([times(3, work(groups, 20 * MS, basis))], { atOnce: 16 });
    expect(submissions.map(({ dispatches }) => dispatches.map((each) => each.groups))).toEqual(
      new Array(3).fill([groups]),
    );
  });
});
