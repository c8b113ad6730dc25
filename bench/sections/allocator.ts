import { formatBytes, formatPercent } from "../../src/protocol/format.ts";
import type { Bench } from "../harness/bench.ts";
import { timeInterleaved } from "../harness/timing.ts";
import { makeTrace, replay } from "../host/trace.ts";

const STEPS = 1_000_000;
const SLOTS = 1000;
/** Vulkan Memory Allocator's smallest sufficient block on this trace, over the peak live bytes, by seed. */
const REFERENCE = new Map([
  [1, 1.13],
  [2, 1.15],
  [3, 1.13],
]);

function measureBlock(seed: number): { peakLiveBytes: number; block: number } {
  const trace = makeTrace(seed, SLOTS, STEPS);
  const unbounded = replay(trace);
  // The allocator uses the block's end last, so the high-water mark is the smallest sufficient block.
  if (!unbounded || !replay(trace, unbounded.highWater) || replay(trace, unbounded.highWater - 1)) {
    throw new Error(`seed ${seed}: the high-water mark is not the smallest sufficient block`);
  }
  return { peakLiveBytes: unbounded.peakLiveBytes, block: unbounded.highWater };
}

function meanPercent(ratios: readonly number[]): number {
  return Math.round((1000 * ratios.reduce((total, ratio) => total + ratio)) / ratios.length) / 10;
}

export default async function run(bench: Bench): Promise<void> {
  const results = [...REFERENCE].map(([seed, reference]) => ({ seed, reference, ...measureBlock(seed) }));
  bench.table(
    ["Seed", "Peak live", "Smallest block", "Ratio", "VMA's ratio"],
    results.map(({ seed, peakLiveBytes, block, reference }) => [
      `${seed}`,
      formatBytes(peakLiveBytes),
      formatBytes(block),
      formatPercent(block / peakLiveBytes),
      `${Math.round(reference * 100)}%`,
    ]),
  );
  const value = meanPercent(results.map(({ block, peakLiveBytes }) => block / peakLiveBytes));
  bench.figure({
    name: "Smallest block against the peak live bytes",
    value,
    unit: "%",
    atMost: meanPercent([...REFERENCE.values()]),
  });

  const traces = [SLOTS, 10 * SLOTS].map((slots) => makeTrace(1, slots, STEPS));
  const { mediansMs, ratio } = await timeInterleaved(
    traces.map((trace) => () => replay(trace)),
    9,
  );
  bench.figure({ name: "A step with 1,000 slots", value: ((mediansMs[0] ?? NaN) * 1e6) / STEPS, unit: "ns" });
  bench.figure({ name: "A step with 10,000 slots against 1,000", value: ratio, unit: "×", atMost: 1.5 });
}
