// Finds out, by running it, whether a define says how many elements each thread does.
import { readFile } from "node:fs/promises";
import type { Experiment } from "../../../experiment/schema.ts";
import { changesResult, dividedSteps, perThreadNow } from "../../../experiment/sweep-scope.ts";
import type { DefineAxis, SweepAxis } from "../../../experiment/sweep.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { Job } from "../../engine/engine.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import type { PreparedStep } from "../../engine/run/prepared-step.ts";
import { compareOutputs, type Outputs, readOutputs } from "../measure/outputs.ts";
import { type Contender, Trial } from "../measure/trial.ts";
import { withSettings } from "../variants/settings.ts";

/** A define that is larger than this is taken for a size or a count of rounds, and is not tried. */
const MOST_PER_THREAD = 16;
const MOST_DEFINES = 4;

const DEFAULT_OF_ONE =
  /^[ \t]*#[ \t]*ifndef[ \t]+(\w+)\s+#[ \t]*define[ \t]+\1[ \t]+1[uU]?[ \t]*(?:\/[/*].*)?\r?$/gm;

/** The step's small whole defines, and the macros that its source sets to 1 unless they are given. */
export async function suspectedDefines(
  { unsaved }: OpenExperiment,
  { step: { defines = {} }, built }: PreparedStep,
): Promise<[name: string, value: number][]> {
  const file = built.inputs[0]!;
  const isBinary = built.language === "wasm" || built.language === "spirv";
  const source = isBinary ? "" : (unsaved?.[file] ?? (await readFile(file, "utf8").catch(() => "")));
  const defaults = Object.fromEntries(Array.from(source.matchAll(DEFAULT_OF_ONE), ([, name]) => [name!, 1]));
  return Object.entries({ ...defaults, ...defines })
    .filter(
      (entry): entry is [string, number] =>
        /^\D/.test(entry[0]) && isCount(entry[1]) && entry[1] <= MOST_PER_THREAD,
    )
    .slice(0, MOST_DEFINES);
}

/**
 * True if a larger value with as many times fewer threads gives the same output, and those fewer threads alone do not.
 * Without that second run, any define would pass wherever the last threads happen to change nothing.
 */
export async function isPerThread(
  job: Job,
  original: Contender,
  expected: Outputs,
  axis: DefineAxis,
): Promise<boolean> {
  const { experiment } = original.open;
  const now = perThreadNow(dividedSteps(experiment, axis)[0]!.step, axis.name);
  const larger = Math.min(...axis.values.filter((value) => value > now));
  const value = Number.isFinite(larger) ? larger : 2 * now;
  const divided: DefineAxis = { ...axis, values: [value], perThread: true };
  const outputsWith = async (...settings: SweepAxis[]): Promise<string> => {
    try {
      return await Trial.use(job, withSettings(original, settings), async (trial) => {
        await trial.check();
        return (await compareOutputs(trial, expected)).outputs;
      });
    } catch (error) {
      job.signal.throwIfAborted();
      return toScoriaError(error).failure === "check" ? "different" : "incomparable";
    }
  };
  return (
    (await outputsWith(divided)) === "same" &&
    (await outputsWith(divided, { ...axis, values: [now], perThread: false })) === "different"
  );
}

/** The axes, with `perThread` on each define that turns out to be so. A linked one has its own way to set threads. */
export async function markPerThread(
  job: Job,
  original: Contender,
  axes: readonly SweepAxis[],
): Promise<SweepAxis[]> {
  const marked = [...axes];
  let expected: Outputs | undefined;
  for (const [index, axis] of axes.entries()) {
    if (!isUndecided(original.open.experiment, axis) || axis.linked || axes[index + 1]?.linked) continue;
    expected ??= await Trial.use(job, original, async (trial) => {
      await trial.check();
      return readOutputs(trial);
    });
    if (await isPerThread(job, original, expected, axis)) marked[index] = { ...axis, perThread: true };
  }
  return marked;
}

function isUndecided(experiment: Experiment, axis: SweepAxis): axis is DefineAxis {
  if (axis.vary !== "define" || axis.perThread !== undefined) return false;
  return !changesResult(experiment, axis) && axis.values.every(isCount);
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && Number(value) > 0;
}
