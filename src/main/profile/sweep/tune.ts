import type { Tuning } from "../../../protocol/profile.ts";
import type { Job } from "../../engine/engine.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import { DEFAULT_BUDGET } from "../measure/sampling.ts";
import { type Entrant, raceEntrants } from "../race.ts";
import { namesForAxes } from "../variants/parameter-names.ts";
import { applySettings, describeSettings, withSettings } from "../variants/settings.ts";
import { planSweep } from "./plan.ts";
import { runPlan, type SweepRequest, VARIANT_BUDGET } from "./sweep.ts";

const FINALISTS = 3;

/**
 * Sweeps the settings that leave the result alone. The lowest of many noisy times is partly luck, so the leaders
 * race one another, and then the winner races the experiment as it is.
 */
export async function tuneExperiment(
  job: Job,
  open: OpenExperiment,
  request: SweepRequest = {},
): Promise<Tuning> {
  const plan = planSweep(open.experiment, request.axes, "tune", await namesForAxes(job, open, request.axes));
  const sweep = await runPlan(job, open, plan, request);
  const [leader, ...rivals] = sweep.points
    .flatMap((point, index) =>
      point.status === "measured" ? [{ ...point.total, ...plan.variants[index]! }] : [],
    )
    .sort((a, b) => a.medianNs - b.medianNs)
    .slice(0, FINALISTS);
  if (!leader) return { sweep };

  const current = { open, device: request.device, label: "current settings" };
  const enter = ({ settings }: typeof leader): Entrant => ({
    ...withSettings(current, settings),
    label: describeSettings(settings, plan.names),
  });
  let winner = leader;
  // Skip a rival whose fastest sample is slower than the leader's 95th percentile.
  for (const rival of rivals.filter(({ minNs }) => minNs < leader.p95Ns)) {
    const { comparison, unfairBecause } = await raceEntrants(job, enter(winner), enter(rival), {
      ...VARIANT_BUDGET,
      ...request.budget,
    });
    if (comparison.ratio < 1 && !unfairBecause) winner = rival;
  }

  const race = await raceEntrants(job, current, enter(winner), {
    ...DEFAULT_BUDGET,
    maxSeconds: 5,
    ...request.budget,
  });
  const { edits } = applySettings(open.experiment, winner.settings);
  const isCurrent = edits.length === 0 && race.base.device.name === race.challenger.device.name;
  // A kernel with a data race can be right once and wrong the next time.
  if (race.outputs === "different") {
    const wrong = {
      at: winner.at,
      label: race.challenger.label,
      status: "wrong",
      reason: race.difference!,
    } as const;
    return {
      sweep: { ...sweep, points: sweep.points.map((point) => (point.label === wrong.label ? wrong : point)) },
    };
  }
  return { sweep, best: { label: race.challenger.label, race, isCurrent, edits } };
}
