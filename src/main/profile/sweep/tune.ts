import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Sweep, Tuning } from "../../../protocol/profile.ts";
import type { Job } from "../../engine/engine.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import { DEFAULT_BUDGET } from "../measure/sampling.ts";
import { Trial } from "../measure/trial.ts";
import { type Entrant, raceEntrants } from "../race.ts";
import { namesForAxes } from "../variants/parameter-names.ts";
import { applySettings, describeSettings, withSettings } from "../variants/settings.ts";
import { findKnobs } from "./find-knobs.ts";
import { markPerThread } from "./per-thread.ts";
import { canBeTuned, planSearch, planSweep, type Variant } from "./plan.ts";
import { HEAT_BUDGET, type Position, runHeat, search, settingsAt, stepOf } from "./search.ts";
import { CURRENT_SETTINGS, type SweepRequest, SweepRun } from "./sweep-run.ts";
import { runPlan, timeAlone, VARIANT_BUDGET } from "./sweep.ts";

const FINALISTS = 3;
const FINAL_SECONDS = 5;

interface Choice {
  readonly sweep: Sweep;
  /** Absent if no variant ran correctly. */
  readonly winner?: Variant & Entrant;
}

/**
 * Finds the fastest settings that leave the result alone, among the axes or, with none, by a search. The best of many
 * noisy times is partly luck, so the winner then races the experiment as it is.
 */
export async function tuneExperiment(
  job: Job,
  open: OpenExperiment,
  request: SweepRequest = {},
): Promise<Tuning> {
  const current = { open, device: request.device, label: CURRENT_SETTINGS };
  const hasAxes = request.axes ? request.axes.length > 0 : canBeTuned(open.experiment);
  const { sweep, winner } = await (hasAxes ? chooseAmongAxes : chooseBySearch)(job, current, request);
  if (!winner) return { sweep };

  const race = await raceEntrants(job, current, winner, {
    ...DEFAULT_BUDGET,
    maxSeconds: winner.settings.length > 0 ? FINAL_SECONDS : VARIANT_BUDGET.minSeconds,
    ...request.budget,
  });
  const { edits } = applySettings(open.experiment, winner.settings);
  const isCurrent = edits.length === 0 && race.base.device.name === race.challenger.device.name;
  // A kernel with a data race can be right once and wrong the next time.
  if (race.outputs === "different") {
    const wrong = { at: winner.at, label: winner.label, status: "wrong", reason: race.difference! } as const;
    return {
      sweep: { ...sweep, points: sweep.points.map((point) => (point.label === wrong.label ? wrong : point)) },
    };
  }
  return { sweep, best: { label: winner.label, race, isCurrent, edits } };
}

/** Times every combination, and then the leaders race one another. */
async function chooseAmongAxes(job: Job, current: Entrant, request: SweepRequest): Promise<Choice> {
  const { open } = current;
  const names = await namesForAxes(job, open, request.axes);
  const declared = planSweep(open.experiment, request.axes, "tune", names);
  const plan = planSweep(open.experiment, await markPerThread(job, current, declared.axes), "tune", names);
  const sweep = await runPlan(job, open, plan, request);
  const [leader, ...rivals] = sweep.points
    .flatMap((point, index) =>
      point.status === "measured" ? [{ ...point.total, ...plan.variants[index]! }] : [],
    )
    .sort((a, b) => a.medianNs - b.medianNs)
    .slice(0, FINALISTS);
  if (!leader) return { sweep };

  const enter = (variant: Variant): Variant & Entrant => ({
    ...variant,
    ...withSettings(current, variant.settings),
    label: describeSettings(variant.settings, names),
  });
  let winner = enter(leader);
  // Skip a rival whose fastest sample is slower than the leader's 95th percentile.
  for (const rival of rivals.filter(({ minNs }) => minNs < leader.p95Ns).map(enter)) {
    const budget = { ...VARIANT_BUDGET, ...request.budget };
    const { comparison, unfairBecause } = await raceEntrants(job, winner, rival, budget);
    if (comparison.ratio < 1 && !unfairBecause) winner = rival;
  }
  return { sweep, winner };
}

async function chooseBySearch(job: Job, current: Entrant, request: SweepRequest): Promise<Choice> {
  const { knobs, notes } = await findKnobs(job, current);
  if (knobs.length === 0) {
    const help = 'list axes under "sweep" in the experiment, or give one such as --vary define.TILE=8,16';
    throw new ScoriaError({ message: "there is nothing to tune", details: [...notes], help });
  }
  const plan = planSearch(knobs, notes);
  const budget = { ...HEAT_BUDGET, ...request.budget };
  const variantAt = (at: Position): Variant => ({ at, settings: settingsAt(knobs, at), problem: [] });
  const run = await SweepRun.begin(job, current, plan, request, budget);
  // Where two runs of the same settings differ, no variant can be checked.
  const { status } = await run.visit(plan.variants[0]!, timeAlone(budget));
  if (status !== "measured") return { sweep: await run.end() };

  const best = await search(knobs, async (candidate, leader, knob) => {
    const point = await run.visit(variantAt(candidate), (trial, quiet) =>
      Trial.use(quiet, withSettings(current, settingsAt(knobs, leader)), async (rival) => {
        await rival.check();
        return runHeat([rival.sampler(), trial.sampler()], stepOf(knob), { budget, signal: job.signal });
      }),
    );
    return point.status === "measured" && point.heat?.tookLead === true;
  });
  const winner = variantAt(best);
  const label = describeSettings(winner.settings) || CURRENT_SETTINGS;
  return { sweep: await run.end(), winner: { ...winner, ...withSettings(current, winner.settings), label } };
}
