import { basename } from "node:path";

import { kernelSteps } from "../../experiment/steps.ts";

import type { Budget, Challenger, ProfileOptions, RaceResult } from "../../protocol/profile.ts";
import { languageOf } from "../../protocol/source.ts";
import { within } from "../base/errors.ts";
import type { Job } from "../engine/engine.ts";
import { readExperimentFile } from "../engine/files/experiment-file.ts";
import { type OpenExperiment, openExperiment } from "../engine/open-experiment.ts";
import { FEWEST_PAIRS } from "./measure/comparison.ts";
import { compareOutputs, readOutputs } from "./measure/outputs.ts";
import { DEFAULT_BUDGET, race, samplingFor } from "./measure/sampling.ts";
import { type Contender, Trial } from "./measure/trial.ts";
import { namesForAxes } from "./variants/parameter-names.ts";
import { checkAxis, describeSettings, withSettings } from "./variants/settings.ts";
import { withKernel } from "./variants/with-kernel.ts";

export interface Entrant extends Contender {
  readonly label: string;
}

/** Races an experiment against a variant of it, another kernel or another experiment. */
export async function raceExperiment(
  job: Job,
  open: OpenExperiment,
  { path, step = 0, settings = [] }: Challenger,
  { device, budget }: ProfileOptions = {},
): Promise<RaceResult> {
  const file = path && (await job.engine.access.forReading(path));
  const isKernel = file && languageOf(file) !== undefined;
  let other = open;
  if (file) other = isKernel ? await withKernel(job, open, step, file) : await readExperiment(job, file);
  settings.forEach((setting) => checkAxis(other.experiment, setting));

  const ownName = isKernel
    ? kernelSteps(open.experiment)[step]!.step.kernel
    : file
      ? open.path
      : "current settings";
  const names = await namesForAxes(job, other, settings);
  const label =
    [file && basename(file), describeSettings(settings, names)].filter(Boolean).join(", ") || "a copy";
  return raceEntrants(
    job,
    { open, device, label: basename(ownName) },
    { ...withSettings({ open: other, device }, settings), label },
    { ...DEFAULT_BUDGET, ...budget },
  );
}

/** Checks both, compares their outputs, and then times them in turns. */
export function raceEntrants(
  job: Job,
  base: Entrant,
  challenger: Entrant,
  budget: Budget,
): Promise<RaceResult> {
  return Trial.use(job, base, (first) =>
    Trial.use(job, challenger, async (second) => {
      await first.check();
      await second.check();
      const agreement = await compareOutputs(second, await readOutputs(first));
      const sampling = samplingFor(job, `comparing ${challenger.label}`, budget);
      const { measurements, comparisons } = await race([first.sampler(), second.sampler()], {
        ...sampling,
        atLeast: FEWEST_PAIRS,
      });
      const unfairBecause = findUnfairness(
        { ...base, spilled: first.spilled },
        { ...challenger, spilled: second.spilled },
      );
      return {
        base: { label: base.label, device: first.device, caveat: first.caveat, ...measurements[0]! },
        challenger: {
          label: challenger.label,
          device: second.device,
          caveat: second.caveat,
          ...measurements[1]!,
        },
        comparison: comparisons[0]!,
        ...agreement,
        ...(unfairBecause && { unfairBecause, comparison: { ...comparisons[0]!, verdict: "unclear" } }),
      };
    }),
  );
}

type Placed = Pick<Entrant, "label"> & Pick<Trial, "spilled">;

/** Both sides are on the device at once, so the second is the first to run out of its memory. */
function findUnfairness(base: Placed, challenger: Placed): string | undefined {
  for (const [side, other] of [
    [challenger, base],
    [base, challenger],
  ] as const) {
    const name = side.spilled.find((each) => !other.spilled.includes(each));
    if (name !== undefined)
      return `the device's memory was full, so "${name}" was in the host's for ${side.label} alone`;
  }
  return undefined;
}

function readExperiment({ engine }: Job, path: string): Promise<OpenExperiment> {
  return within({ file: path }, async () => openExperiment(await readExperimentFile(engine.access, path)));
}
