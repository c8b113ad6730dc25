import { setValue } from "../../experiment/json-edit.ts";
import { parseAxis } from "../../experiment/sweep-text.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Edit, Exportable, ProfileOptions } from "../../protocol/profile.ts";
import type { ExperimentDocument } from "../../protocol/run.ts";
import type { Job } from "../engine/engine.ts";
import { readTextFile, writeTextFile } from "../engine/files/text-files.ts";
import { openExperiment } from "../engine/open-experiment.ts";
import { type Change, compareWithBaseline, readBaseline } from "../profile/baseline.ts";
import { readHistory } from "../profile/history/store.ts";
import { DEFAULT_BUDGET } from "../profile/measure/sampling.ts";
import { profileExperiment } from "../profile/profile.ts";
import { raceExperiment } from "../profile/race.ts";
import type { SweepRequest } from "../profile/sweep/sweep-run.ts";
import { sweepExperiment } from "../profile/sweep/sweep.ts";
import { tuneExperiment } from "../profile/sweep/tune.ts";
import * as text from "./bench-text.ts";
import type { BenchFlags } from "./bench.ts";
import { shortPath, tell } from "./output.ts";

interface Outcome {
  readonly result: Exportable;
  readonly json: object;
  readonly lines: readonly string[];
  /** Why the exit code is 1. */
  readonly failure?: string;
}

type Mode = (job: Job, document: ExperimentDocument, flags: BenchFlags) => Promise<Outcome>;

/** A slowdown fails a build only if this many measurements in a row show it. */
const CONFIRMATIONS = 3;

export function chooseMode(flags: BenchFlags): Mode {
  if (flags.history) return history;
  if (flags.against) return race;
  if (flags.tune || flags.apply || flags.search) return tune;
  return flags.sweep || flags.vary || flags.resume ? sweep : profile;
}

async function profile(job: Job, document: ExperimentDocument, flags: BenchFlags): Promise<Outcome> {
  const baseline = flags.baseline === undefined ? undefined : await readBaseline(flags.baseline);
  let changes: Change[] = [];
  let attempts = 0;
  const slower = (): Change[] => changes.filter(({ verdict }) => verdict === "slower");
  const profile = await profileExperiment(job, openExperiment(document), {
    ...optionsOf(flags, shareOfTimeout(flags)),
    explain: flags.explain,
    explainSeconds: shareOfTimeout(flags),
    measureAgain(measured) {
      if (baseline) changes = compareWithBaseline(baseline, measured, flags.tolerance);
      return slower().length > 0 && ++attempts < CONFIRMATIONS;
    },
  });
  const names = slower().map(({ label }) => label);
  return {
    result: { profile },
    json: { ...profile, ...(baseline && { baseline: changes }) },
    lines: [...text.profileText(profile), ...(baseline ? text.baselineText(changes) : [])],
    failure: names.length > 0 ? `slower than the baseline: ${names.join(", ")}` : undefined,
  };
}

async function sweep(job: Job, document: ExperimentDocument, flags: BenchFlags): Promise<Outcome> {
  const sweep = await sweepExperiment(job, openExperiment(document), sweepRequestOf(flags));
  const statuses = sweep.points.map(({ status }) => status);
  const problem = statuses.includes("wrong") ? "a variant gave a wrong result" : undefined;
  const failure = statuses.includes("measured") ? problem : "no variant could be measured";
  return { result: { sweep }, json: sweep, lines: text.sweepText(sweep), failure };
}

async function tune(job: Job, document: ExperimentDocument, flags: BenchFlags): Promise<Outcome> {
  if (flags.apply) await job.engine.access.forWriting(document.path);
  const tuning = await tuneExperiment(job, openExperiment(document), sweepRequestOf(flags));
  const { sweep, best } = tuning;
  const edits = flags.apply && best?.race.comparison.verdict === "faster" ? best.edits : [];
  const refusal = edits.length > 0 ? await apply(job, document, edits) : undefined;
  const applied = edits.length > 0 && !refusal;
  const note = applied ? `Wrote these settings to ${shortPath(document.path)}.` : "The file is unchanged.";
  return {
    result: { sweep },
    json: { ...tuning, applied },
    lines: [...text.tuningText(tuning), ...(flags.apply ? [note] : [])],
    failure: best ? refusal : "no variant could be confirmed",
  };
}

async function race(job: Job, document: ExperimentDocument, flags: BenchFlags): Promise<Outcome> {
  const { against = [], step = 1 } = flags;
  const isSetting = (word: string): boolean => /^[\w.@]+=[^/\\]*$/.test(word);
  const [path, ...extra] = against.filter((word) => !isSetting(word));
  const settings = against.filter(isSetting).map(parseAxis);
  if (extra.length > 0 || settings.some(({ values }) => values.length > 1)) {
    throw new ScoriaError({
      message: "a comparison has one challenger",
      help: "use --vary to try several values",
    });
  }
  const race = await raceExperiment(
    job,
    openExperiment(document),
    { path, step: step - 1, settings },
    optionsOf(flags, shareOfTimeout(flags)),
  );
  return { result: { race }, json: race, lines: text.raceText(race) };
}

async function history(_: Job, { path }: ExperimentDocument): Promise<Outcome> {
  const history = await readHistory(path);
  return { result: { history }, json: history, lines: text.historyText(history) };
}

/** Returns the reason if the tuned settings were not applied. */
async function apply(
  { engine }: Job,
  { path, text }: ExperimentDocument,
  edits: readonly Edit[],
): Promise<string | undefined> {
  const current = await readTextFile(engine.access, path).catch(() => undefined);
  const edited = edits.reduce((soFar, edit) => setValue(soFar, edit.path, edit.value), text);
  const saved =
    current?.text === text && !(await writeTextFile(engine.access, path, edited, current.revision)).conflict;
  return saved ? undefined : `${shortPath(path)} is not as it was when tuning began, so nothing was written`;
}

/** Limits sampling to part of `--timeout`, so that a kernel with unstable times still gives a result. */
function shareOfTimeout({ timeout = Infinity }: BenchFlags): number {
  return Math.min(DEFAULT_BUDGET.maxSeconds, timeout / 5);
}

function optionsOf(
  { device, minSamples, minTime, maxTime, precision }: BenchFlags,
  limit?: number,
): ProfileOptions {
  const budget = { minSamples, minSeconds: minTime, maxSeconds: maxTime ?? limit, precision };
  return {
    device,
    budget: Object.fromEntries(Object.entries(budget).filter(([, value]) => value !== undefined)),
  };
}

function sweepRequestOf(flags: BenchFlags): SweepRequest {
  let told: number | undefined;
  return {
    ...optionsOf(flags),
    axes: flags.search ? [] : flags.vary?.map(parseAxis),
    resume: flags.resume,
    verify: flags.verify,
    onAdvance({ points, pointCount, isSearch }) {
      const count = isSearch ? String(points.length) : `${points.length} of ${pointCount}`;
      if (told === undefined && flags.resume) tell(`Resuming after ${count} variants.`);
      // A terminal has a progress line of its own.
      else if (told !== undefined && !process.stderr.isTTY) tell(`${count}: ${points.at(-1)!.label}`);
      told = points.length;
    },
  };
}
