import { type Failure, ScoriaError } from "../../../protocol/diagnostic.ts";
import type {
  Budget,
  Heat,
  Measurement,
  PointOutcome,
  Sweep,
  SweepOptions,
  SweepPoint,
} from "../../../protocol/profile.ts";
import { describeProgress, isBuildStage } from "../../../protocol/progress.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { Job } from "../../engine/engine.ts";
import { compareOutputs, type Outputs, readOutputs, readPassedOn } from "../measure/outputs.ts";
import { type Contender, Trial } from "../measure/trial.ts";
import { describeSettings, withSettings } from "../variants/settings.ts";
import { Checkpoint } from "./checkpoint.ts";
import type { Plan, Variant } from "./plan.ts";

export interface SweepRequest extends SweepOptions {
  /** Called at the start, and after each variant. */
  readonly onAdvance?: (sweep: Sweep) => void;
}

/** Times a variant that is known to be right. `job` reports its progress as the variant's. */
export type Timer = (trial: Trial, job: Job) => Promise<{ total: Measurement; heat?: Heat }>;

export const CURRENT_SETTINGS = "current settings";

/** What the original settings do on one problem. */
interface Standard {
  readonly outputs: Outputs;
  /** Only for a search: what each step leaves for the later ones. */
  readonly passedOn?: Outputs;
  /** Their invocations. A variant that does the same work with fewer is rated by these too. */
  readonly elements: number;
}

/**
 * Checks and times one variant after another. Its output must equal that of the original settings on the same problem.
 * The CPU check would not do, because a variant whose code is wrong gives the same wrong answer on the CPU.
 */
export class SweepRun {
  private visited = 0;

  private constructor(
    private readonly job: Job,
    private readonly original: Contender,
    private readonly plan: Plan,
    private readonly request: SweepRequest,
    private readonly start: Pick<Sweep, "device"> & { checkpoint: Checkpoint },
    private readonly points: SweepPoint[],
    private readonly standards: Map<string, Promise<Standard>>,
  ) {}

  /** A fault in the experiment itself is an error, not a sweep in which every variant is skipped. */
  static async begin(
    job: Job,
    original: Contender,
    plan: Plan,
    request: SweepRequest,
    budget: Budget,
  ): Promise<SweepRun> {
    const { resume, verify = true } = request;
    const standards = new Map<string, Promise<Standard>>();
    const start = await Trial.use(job, original, async (trial) => {
      if (plan.variants[0]!.problem.length > 0) await trial.check();
      else standards.set("", Promise.resolve(await standardOf(trial, plan, verify)));
      const checkpoint = await Checkpoint.of(trial, plan.kind, [plan, budget, verify]);
      return { device: trial.device, checkpoint };
    });
    const points = resume ? await start.checkpoint.read() : [];
    const run = new SweepRun(job, original, plan, request, start, points, standards);
    request.onAdvance?.(run.soFar());
    return run;
  }

  /** The next point. A resumed run gives those that it has kept, without timing them again. */
  async visit(variant: Variant, time: Timer): Promise<SweepPoint> {
    if (this.visited === this.points.length) {
      const label = describeSettings(variant.settings, this.plan.names) || CURRENT_SETTINGS;
      this.points.push({ at: variant.at, label, ...(await this.attempt(variant, this.jobFor(label), time)) });
      await this.start.checkpoint.write(this.points);
      this.request.onAdvance?.(this.soFar());
    }
    return this.points[this.visited++]!;
  }

  async end(): Promise<Sweep> {
    await this.start.checkpoint.remove();
    return { ...this.soFar(), pointCount: this.points.length };
  }

  private soFar(): Sweep {
    const { dimensions, variants, search } = this.plan;
    return {
      device: this.start.device,
      dimensions,
      points: [...this.points],
      pointCount: search ? Math.max(search.expected, this.points.length + 1) : variants.length,
      ...(search && { isSearch: true, notes: search.notes }),
    };
  }

  private jobFor(label: string): Job {
    const { job, points, plan } = this;
    const { pointCount } = this.soFar();
    const progress = {
      stage: "profile",
      label: `${label} (${points.length + 1} of ${plan.search ? "about " : ""}${pointCount})`,
      fraction: points.length / pointCount,
    } as const;
    return {
      ...job,
      progress: (inner) =>
        job.progress(
          isBuildStage(inner.stage)
            ? { ...progress, label: `${progress.label}: ${describeProgress(inner)}` }
            : progress,
        ),
    };
  }

  private async attempt({ settings, problem }: Variant, job: Job, time: Timer): Promise<PointOutcome> {
    const { original, standards, request } = this;
    try {
      const key = describeSettings(problem);
      if (!standards.has(key)) {
        standards.clear();
        const contender = withSettings(original, problem);
        standards.set(
          key,
          Trial.use(job, contender, (trial) => standardOf(trial, this.plan, request.verify ?? true)),
        );
      }
      const { outputs, passedOn = [], elements } = await standards.get(key)!.catch(blameOriginal);
      return await Trial.use(job, withSettings(original, settings), async (trial) => {
        if (settings.some(({ vary }) => vary === "coarsen")) checkCoarsened(trial, settings);
        await trial.check();
        // A search only guesses that these two are free, and a later step, such as a sum, can hide what they change.
        const isGuess = settings.some(({ vary }) => vary === "workgroup" || vary === "define");
        const { difference } = await compareOutputs(
          trial,
          new Map([...outputs, ...(isGuess ? passedOn : [])]),
        );
        if (difference) throw new ScoriaError({ message: difference }, "check");
        const { total, heat } = await time(trial, job);
        return {
          status: "measured",
          device: trial.device,
          total: { ...total, seriesNs: [] },
          elementsPerSecond: (elements / total.medianNs) * 1e9,
          caveat: trial.caveat,
          ...(heat && { heat }),
        };
      });
    } catch (error) {
      job.signal.throwIfAborted();
      const { failure, message } = briefly(error);
      return { status: failure === "check" ? "wrong" : "skipped", reason: message };
    }
  }
}

async function standardOf(trial: Trial, { search }: Plan, verify: boolean): Promise<Standard> {
  await trial.check(verify);
  return {
    outputs: await readOutputs(trial),
    passedOn: search && (await readPassedOn(trial)),
    elements: trial.elements,
  };
}

/** A variant that the compiler left as it was would be timed under a false name. */
function checkCoarsened({ prepared }: Trial, settings: Variant["settings"]): void {
  for (const setting of settings) {
    if (setting.vary !== "coarsen" || setting.values[0] === 1) continue;
    const kernels = prepared.steps.flatMap(({ wasm, index }) =>
      wasm && (setting.step ?? index + 1) === index + 1 ? wasm.kernel : [],
    );
    if (kernels.some(({ layout }) => layout.coarsen)) continue;
    const note = kernels.flatMap(({ notes }) => notes).find(({ kind }) => kind === "not-coarsened");
    throw new ScoriaError({ message: note?.message ?? "the kernel was not coarsened" });
  }
}

function blameOriginal(error: unknown): never {
  const { failure, message } = briefly(error);
  throw new ScoriaError({ message: `with the original settings, ${message}` }, failure);
}

function briefly(error: unknown): { failure: Failure; message: string } {
  const { failure, diagnostics } = toScoriaError(error);
  const { message } = diagnostics.find(({ severity = "error" }) => severity === "error") ?? diagnostics[0]!;
  return { failure, message };
}
