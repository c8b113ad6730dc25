import { fileURLToPath } from "node:url";
import { Engine } from "../../src/main/engine/engine.ts";
import { openExperiment } from "../../src/main/engine/open-experiment.ts";
import { raceExperiment } from "../../src/main/profile/race.ts";
import { median } from "../../src/main/profile/statistics.ts";
import type { Comparison, Verdict } from "../../src/protocol/profile.ts";
import type { Bench } from "../harness/bench.ts";

const RACES = 20;
const ROUNDS = 300;

/** Whether the profiler's verdicts can be trusted on this machine, as busy as it is now. */
export default async function run(bench: Bench): Promise<void> {
  await bench.eachDevice(async (_, { index, type }) => {
    const length = type === "cpu" ? 2 ** 14 : 2 ** 22;
    const open = openExperiment({
      path: fileURLToPath(new URL("../races/churn.scoria.json", import.meta.url)),
      text: JSON.stringify({
        version: 1,
        buffers: { hashes: { type: "u32", length } },
        steps: [{ kernel: "churn.wat", threads: [length], args: [ROUNDS], result: "hashes" }],
      }),
    });
    const options = { device: index, budget: { maxSeconds: bench.options.seconds } };
    const engine = new Engine();
    const raceAgainst = (rounds: number): Promise<Comparison[]> =>
      engine.takeTurn(async (job) => {
        const comparisons: Comparison[] = [];
        while (comparisons.length < RACES) {
          const race = await raceExperiment(
            job,
            open,
            { settings: [{ vary: "argument", index: 0, values: [rounds] }] },
            options,
          );
          comparisons.push(race.comparison);
        }
        return comparisons;
      });
    try {
      bench.figure({
        name: "Against itself, called faster or slower",
        ...tally(await raceAgainst(ROUNDS), ["faster", "slower"]),
        atMost: 2,
      });
      bench.figure({
        name: "With 30% more work, called slower",
        ...tally(await raceAgainst(1.3 * ROUNDS), ["slower"]),
        atLeast: 18,
      });
    } finally {
      await engine.dispose();
    }
  });
}

function tally(
  comparisons: readonly Comparison[],
  counted: readonly Verdict[],
): { value: number; unit: string; detail: string } {
  const count = (verdicts: readonly Verdict[]): number =>
    comparisons.filter(({ verdict }) => verdicts.includes(verdict)).length;
  const ratio = median(comparisons.map((comparison) => comparison.ratio));
  return {
    value: count(counted),
    unit: `of ${RACES}`,
    detail: `${count(["unclear"])} unclear; median ratio ${ratio.toFixed(3)}`,
  };
}
