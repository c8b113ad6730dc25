import { median } from "../../src/main/profile/measure/statistics.ts";

export interface InterleavedTimes {
  readonly mediansMs: readonly number[];
  /** The median over the rounds of the second task's time divided by the first's. */
  readonly ratio: number;
}

/** Times tasks on the host in turn, after one untimed round, so that a busy spell hits them all alike. */
export async function timeInterleaved(
  tasks: readonly (() => unknown)[],
  rounds: number,
): Promise<InterleavedTimes> {
  const times = tasks.map((): number[] => []);
  for (const task of tasks) await task();
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < tasks.length; turn++) {
      const index = (round + turn) % tasks.length;
      const start = performance.now();
      await tasks[index]!();
      times[index]!.push(performance.now() - start);
    }
  }
  const [first = [], second = first] = times;
  return { mediansMs: times.map(median), ratio: median(second.map((time, round) => time / first[round]!)) };
}
