import type { Experiment } from "../../../experiment/schema.ts";
import { changesResult } from "../../../experiment/sweep-scope.ts";
import { axisLabel, formatAxisValue, type ParameterNames } from "../../../experiment/sweep-text.ts";
import { type SweepAxis, sweepSchema } from "../../../experiment/sweep.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Column, Dimension, SweepKind } from "../../../protocol/profile.ts";
import { checkAxis, type AxisSetting } from "../variants/settings.ts";
import type { Knob } from "./knobs.ts";
import { expectedChallenges, startOf } from "./search.ts";

const MOST_VARIANTS = 10_000;

export interface Variant {
  readonly at: readonly number[];
  readonly settings: readonly AxisSetting[];
  /** The settings that change the result. Variants that share them must give the same output. */
  readonly problem: readonly AxisSetting[];
}

export interface Plan {
  readonly names: ParameterNames;
  readonly kind: SweepKind;
  /** Those that are varied. */
  readonly axes: readonly SweepAxis[];
  readonly dimensions: readonly Dimension[];
  /** Variants of one problem are adjacent, so that its expected output is computed once. */
  readonly variants: readonly Variant[];
  /** A search lists only its first variant, and chooses the others as it goes. */
  readonly search?: { readonly expected: number; readonly notes: readonly string[] };
}

/** Whether the experiment has axes that leave its result alone. */
export function canBeTuned(experiment: Experiment): boolean {
  return linkAxes(experiment.sweep ?? []).some((group) => !isProblem(experiment, group));
}

export function planSearch(knobs: readonly Knob[], notes: readonly string[]): Plan {
  const axes = knobs.map(({ axis }) => axis);
  return {
    kind: "search",
    names: [],
    axes,
    dimensions: axes.map((axis) => ({ ...columnOf(axis, []), changesResult: false })),
    variants: [{ at: startOf(knobs), settings: [], problem: [] }],
    search: { expected: 1 + expectedChallenges(knobs), notes },
  };
}

/** Every combination of the axes' values. For tuning, the axes that change the result are left out. */
export function planSweep(
  experiment: Experiment,
  chosen: readonly SweepAxis[] | undefined,
  kind: SweepKind,
  names: ParameterNames = [],
): Plan {
  const axes = chosen ?? experiment.sweep ?? [];
  const problem = sweepSchema.safeParse(axes).error?.issues[0];
  if (problem)
    throw new ScoriaError({ message: `sweep axis ${Number(problem.path[0] ?? 0) + 1}: ${problem.message}` });
  axes.forEach((axis) => checkAxis(experiment, axis));
  const groups = linkAxes(axes).filter((group) => kind === "sweep" || !isProblem(experiment, group));
  if (groups.length === 0) throw nothingToVary(axes.length > 0);

  const dimensions = groups.map((group): Dimension => {
    const [first, ...linked] = group.map((axis) => columnOf(axis, names));
    return { ...first!, changesResult: isProblem(experiment, group), ...(linked.length > 0 && { linked }) };
  });
  const count = dimensions.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_VARIANTS) {
    throw new ScoriaError({
      message: `the sweep has ${count} variants, more than the limit of ${MOST_VARIANTS}`,
      help: "use fewer values, or link axes that belong together",
    });
  }

  const settingsAt = (at: readonly number[], wanted: (dimension: Dimension) => boolean): AxisSetting[] =>
    groups.flatMap((group, index) =>
      wanted(dimensions[index]!)
        ? group.map((axis) => ({ ...axis, values: [axis.values[at[index]!]] }) as AxisSetting)
        : [],
    );
  const variants = combinations(dimensions).map((at) => ({
    at,
    settings: settingsAt(at, () => true),
    problem: settingsAt(at, (dimension) => dimension.changesResult),
  }));
  return { kind, names, axes: groups.flat(), dimensions, variants };
}

function columnOf(axis: SweepAxis, names: ParameterNames): Column {
  return { label: axisLabel(axis, names), values: axis.values.map(formatAxisValue) };
}

function isProblem(experiment: Experiment, group: readonly SweepAxis[]): boolean {
  return group.some((axis) => changesResult(experiment, axis));
}

function linkAxes(axes: readonly SweepAxis[]): SweepAxis[][] {
  const groups: SweepAxis[][] = [];
  for (const axis of axes) {
    if (axis.linked) groups.at(-1)!.push(axis);
    else groups.push([axis]);
  }
  return groups.map((group) =>
    group.map((axis) => (sharesWorkOut(axis, group) ? { changesResult: false, ...axis } : axis)),
  );
}

/** A size that grows no buffer, and falls as a number that it is linked to rises, only gives each thread more to do. */
function sharesWorkOut(size: SweepAxis, group: readonly SweepAxis[]): boolean {
  if (size.vary !== "size" || size.buffers?.length !== 0 || new Set(size.values).size < 2) return false;
  return group.some((axis) => {
    if (axis.vary !== "define" && axis.vary !== "argument") return false;
    // A count of turns for each thread rises in the same way, and does change the result.
    if (axis.changesResult ?? axis.vary === "argument") return false;
    const work = Math.min(...size.values.map((threads, at) => threads * axis.values[at]!));
    return size.values.every((threads, at) => threads === Math.ceil(work / axis.values[at]!));
  });
}

function combinations(dimensions: readonly Dimension[]): number[][] {
  const slowestFirst = [...dimensions.entries()].sort(([, a], [, b]) => +b.changesResult - +a.changesResult);
  return slowestFirst.reduce(
    (points, [index, { values }]) => points.flatMap((at) => values.map((_, value) => at.with(index, value))),
    [dimensions.map(() => 0)],
  );
}

function nothingToVary(hasAxes: boolean): ScoriaError {
  if (!hasAxes) {
    const help = 'list axes under "sweep" in the experiment, or give one such as --vary workgroup=32..256';
    return new ScoriaError({ message: "there is nothing to vary", help });
  }
  return new ScoriaError({
    message: "there is nothing to tune: every axis changes the result",
    help: 'leave the axes out, and Tune chooses its own; or give one that only affects speed "changesResult": false',
  });
}
