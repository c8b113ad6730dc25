// Finds fast settings without trying every combination: it turns one knob at a time, and keeps what wins a short race.
import type { Budget, Comparison, Heat, Measurement } from "../../../protocol/profile.ts";
import { comparePairs } from "../measure/comparison.ts";
import type { Sampler } from "../measure/sampler.ts";
import { race, type SamplingOptions } from "../measure/sampling.ts";
import type { AxisSetting } from "../variants/settings.ts";
import type { Knob } from "./knobs.ts";

/** An index into each knob's values. */
export type Position = readonly number[];

/** Says whether `candidate` is right, and faster than `leader`. They differ only in the step of `knob`. */
export type Challenge = (candidate: Position, leader: Position, knob: Knob) => Promise<boolean>;

export const HEAT_BUDGET: Budget = { minSamples: 10, minSeconds: 0, maxSeconds: 0.4, precision: 0.02 };

/** Even a kernel that is slower than the budget gets this many rounds. */
const FEWEST_ROUNDS = 3;
/** A heat that ends with no verdict is won by a ratio under this, in both its median and its fastest samples. */
const LIKELY_GAIN = 0.95;

export function startOf(knobs: readonly Knob[]): Position {
  return knobs.map(({ start }) => start);
}

/** The settings in which a position differs from the start. */
export function settingsAt(knobs: readonly Knob[], position: Position): AxisSetting[] {
  return knobs.flatMap(({ axis, start }, index) =>
    position[index] === start ? [] : ({ ...axis, values: [axis.values[position[index]!]] } as AxisSetting),
  );
}

/** The index of the step that a knob belongs to. */
export function stepOf({ axis }: Knob): number {
  return (("step" in axis && axis.step) || 1) - 1;
}

/** About how many challenges a search makes. */
export function expectedChallenges(knobs: readonly Knob[]): number {
  return knobs.reduce(
    (count, { axis, isOrdered }) => count + Math.min(axis.values.length - 1, isOrdered ? 4 : Infinity),
    0,
  );
}

/** Returns the last leader. The same answers give the same challenges, so a stopped search can be replayed. */
export async function search(knobs: readonly Knob[], challenge: Challenge): Promise<Position> {
  let leader = startOf(knobs);
  const tried = new Set([leader.join()]);
  const attempt = async (candidate: Position, index: number): Promise<boolean> => {
    const exists = candidate.every((at, each) => at >= 0 && at < knobs[each]!.axis.values.length);
    if (!exists || tried.has(candidate.join())) return false;
    tried.add(candidate.join());
    const wins = await challenge(candidate, leader, knobs[index]!);
    if (wins) leader = candidate;
    return wins;
  };
  const move = (index: number, by: number): Promise<boolean> =>
    attempt(leader.with(index, leader[index]! + by), index);
  const walk = async (index: number): Promise<void> => {
    while ((await move(index, 1)) || (await move(index, -1)));
  };

  for (const step of new Set(knobs.map(stepOf))) {
    const own = [...knobs.keys()].filter((index) => stepOf(knobs[index]!) === step);
    const [constants, coarsen] = ["constants", "coarsen"].map((kind) =>
      own.find((index) => knobs[index]!.axis.vary === kind),
    );
    for (const index of own) {
      if (knobs[index]!.isOrdered) {
        // The gain of a single notch can be lost in the noise.
        await move(index, 2);
        await walk(index);
      } else {
        for (const at of knobs[index]!.axis.values.keys()) await attempt(leader.with(index, at), index);
      }
      // Neighbouring accesses may join only once the sizes are known, so these two can pay together and not apart.
      if (index === coarsen && constants !== undefined && leader[constants] === 0 && leader[coarsen] === 0)
        await attempt(leader.with(constants, 1).with(coarsen, 2), coarsen);
    }
    // A later knob can change what is best for an earlier one.
    for (const index of own) if (knobs[index]!.isOrdered) await walk(index);
  }
  return leader;
}

/** A short race, which is decided by the times of one step. Its result is a hint: a winner must be timed afresh. */
export async function runHeat(
  [leader, candidate]: readonly [Sampler, Sampler],
  step: number,
  options: SamplingOptions,
): Promise<{ heat: Heat; total: Measurement }> {
  const times = (sampler: Sampler): number[] => sampler.samples[step]!;
  const compare = (): Comparison => comparePairs(times(leader), times(candidate));
  const { measurements } = await race([leader, candidate], { ...options, atLeast: FEWEST_ROUNDS }, () => {
    const { verdict, low } = compare();
    return verdict !== "unclear" || low > LIKELY_GAIN;
  });
  const { verdict, ratio } = compare();
  const fastest = Math.min(...times(candidate)) / Math.min(...times(leader));
  const tookLead = verdict === "faster" || Math.max(ratio, fastest) < LIKELY_GAIN;
  return { heat: { ratio, tookLead }, total: measurements[1]! };
}
