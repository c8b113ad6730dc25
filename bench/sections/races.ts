import { fileURLToPath } from "node:url";
import { Engine, type Job } from "../../src/main/engine/engine.ts";
import { openExperiment } from "../../src/main/engine/open-experiment.ts";
import { median } from "../../src/main/profile/measure/statistics.ts";
import { raceExperiment } from "../../src/main/profile/race.ts";
import type { ProfileOptions, RaceResult, Verdict } from "../../src/protocol/profile.ts";
import type { Bench } from "../harness/bench.ts";
import type { Figure } from "../harness/format.ts";

const RACES = 20;
const ROUNDS = 1000;
/** Long enough that launching it is a small part of its time. */
const KERNEL_NS = 1e6;

/** Whether the profiler's verdicts can be trusted on this machine, as busy as it is now. */
export default async function run(bench: Bench): Promise<void> {
  await bench.eachDevice(async (_, { index }) => {
    const options = { device: index, budget: { maxSeconds: bench.options.seconds } };
    const engine = new Engine();
    try {
      await engine.takeTurn(async (job) => {
        let threads = 2 ** 8;
        const probe = { ...options, budget: { maxSeconds: 0.1 } };
        while ((await race(job, threads, 1, probe)).base.minNs < KERNEL_NS) threads *= 2;
        const tally = async (work: number, counted: readonly Verdict[]): Promise<Omit<Figure, "name">> => {
          const races: RaceResult[] = [];
          while (races.length < RACES) races.push(await race(job, threads, work, options));
          return countVerdicts(races, counted);
        };
        bench.figure({
          name: "Against itself, called faster or slower",
          ...(await tally(1, ["faster", "slower"])),
          atMost: 2,
        });
        bench.figure({
          name: "With 30% more work, called slower",
          ...(await tally(1.3, ["slower"])),
          atLeast: 18,
        });
      });
    } finally {
      await engine.dispose();
    }
  });
}

function race(job: Job, threads: number, work: number, options: ProfileOptions): Promise<RaceResult> {
  const open = openExperiment({
    path: fileURLToPath(new URL("../races/churn.scoria.json", import.meta.url)),
    text: JSON.stringify({
      version: 1,
      buffers: { hashes: { type: "u32", length: threads } },
      steps: [{ kernel: "churn.wat", threads: [threads], args: [ROUNDS], result: "hashes" }],
    }),
  });
  return raceExperiment(
    job,
    open,
    { settings: [{ vary: "argument", index: 0, values: [work * ROUNDS] }] },
    options,
  );
}

function countVerdicts(races: readonly RaceResult[], counted: readonly Verdict[]): Omit<Figure, "name"> {
  const count = (verdicts: readonly Verdict[]): number =>
    races.filter(({ comparison }) => verdicts.includes(comparison.verdict)).length;
  const ratio = median(races.map(({ comparison }) => comparison.ratio));
  return {
    value: count(counted),
    unit: `of ${RACES}`,
    detail: `${count(["unclear"])} unclear; median ratio ${ratio.toFixed(3)}`,
  };
}
