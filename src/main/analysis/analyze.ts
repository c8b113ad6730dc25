// This folder says why a kernel is slow. The CPU run sees every address, so `lanes/` can model coalescing, bank
// conflicts and divergence with no GPU. A driver adds its registers and assembly, and both become advice.
import { kernelSteps } from "../../experiment/steps.ts";
import { MODEL_NOTE } from "../../charts/lane-wording.ts";
import type { Analysis, AnalysisOptions, AnalyzedStep, SourceLineRef } from "../../protocol/analysis.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import { formatPlural } from "../../protocol/format.ts";
import { WAT_VIEW_FILE } from "../../protocol/source.ts";
import { toScoriaError } from "../base/errors.ts";
import { TaskThread } from "../base/task-thread.ts";
import type { KernelCode } from "../debug/code/inputs.ts";
import { Rehearsal } from "../debug/rehearsal.ts";
import type { Job } from "../engine/engine.ts";
import { placeInSource } from "../engine/kernels/positions.ts";
import type { OpenExperiment } from "../engine/open-experiment.ts";
import { stepAt } from "../engine/queries/queries.ts";
import { aboutStep, type PreparedStep } from "../engine/run/prepared-step.ts";
import { STACK_MEBIBYTES } from "../reference/client.ts";
import { normalizeText, readInputText } from "../toolchain/base/read-input.ts";
import { advise } from "./advice.ts";
import type { AnalysisTasks } from "./analysis-worker.ts";
import { Driver } from "./driver.ts";
import { lineAccesses, lineBranches } from "./figures.ts";
import type { LaneSample } from "./lanes/sample.ts";

interface Modelled {
  readonly sample: LaneSample;
  readonly code: KernelCode;
  readonly iteration: number;
}

/** The job must have its turn with the devices: earlier steps run on one, to give each step its real inputs. */
export async function analyzeExperiment(
  job: Job,
  open: OpenExperiment,
  options: AnalysisOptions = {},
): Promise<Analysis> {
  const chosen = options.step === undefined ? kernelSteps(open.experiment) : [stepAt(open, options.step)];
  if (chosen.length === 0)
    throw new ScoriaError({
      ...open.placeOf(["steps"]),
      message: "there is no step to analyze",
      help: "add a kernel",
    });
  const thread = new TaskThread<AnalysisTasks>("analysis/analysis-worker", { stackSizeMb: STACK_MEBIBYTES });
  const analyze = (amd?: Driver): Promise<Analysis> =>
    Rehearsal.during(job, open, options, async (rehearsal) => {
      const analyst = new Analyst(rehearsal, thread, options.iteration ?? 0, amd);
      const steps: AnalyzedStep[] = [];
      for (const { index } of chosen) steps.push(await analyst.analyze(rehearsal.prepared.steps[index]!));
      return { model: MODEL_NOTE, steps, diagnostics: analyst.diagnostics };
    });
  try {
    return await (options.gpu === undefined ? analyze() : Driver.use(job, open, options, analyze));
  } finally {
    await thread.dispose();
  }
}

class Analyst {
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly rehearsal: Rehearsal,
    private readonly thread: TaskThread<AnalysisTasks>,
    private readonly iteration: number,
    private readonly amd?: Driver,
  ) {}

  async analyze(step: PreparedStep): Promise<AnalyzedStep> {
    const { index, label, runs } = step;
    this.diagnostics.push(...step.diagnostics);
    const notes: string[] = [];
    const modelled = step.wasm && (await this.model(step));
    if (modelled) notes.push(...caveatsOf(step, modelled));
    else notes.push("A shader cannot run on the CPU, so its accesses and branches are not modelled.");
    const { step: compiled, report: driver } = await this.askDriver(step, notes);
    const kernel = compiled.wasm?.kernel;
    if (driver && kernel?.wantsProfile)
      notes.push("The driver's figures are for a first shader, which a run may replace.");

    const textOf = await this.readSources(step);
    const { sample } = modelled ?? {};
    const { file, line } = sample?.start ?? shaderStart(step, textOf);
    // Until a profile has been taken, a large kernel's interpreter only stands in.
    const compilerNotes = kernel?.wantsProfile ? [] : (kernel?.notes ?? []);
    return {
      index,
      label,
      ...(sample && {
        sample: {
          workgroups: sample.workgroups,
          totalWorkgroups: sample.totalWorkgroups,
          run: modelled!.iteration + 1,
          runs,
        },
      }),
      accesses: lineAccesses(sample?.accesses ?? []),
      branches: lineBranches(sample?.branches ?? [], (place) => textOf(place.file)[place.line - 1] ?? ""),
      ...(driver && { driver }),
      advice: advise({ step, start: { file, line }, sample, driver, notes: compilerNotes }),
      notes,
    };
  }

  private async model(step: PreparedStep): Promise<Modelled> {
    const { rehearsal, thread } = this;
    const { job, open } = rehearsal.prepared;
    const iteration = Math.min(this.iteration, step.runs - 1);
    const { input } = await rehearsal.debugInput(rehearsal.find({ step: step.index, iteration }));
    job.progress({ stage: "profile", label: `following the lanes of ${step.label} on the CPU` });
    const sample = await aboutStep(open, step, [], () =>
      job.during("analyzing", step.label, () => thread.call(job, "sampleLanes", input)),
    );
    const [trap] = sample.traps;
    if (trap) {
      const count = sample.traps.reduce((sum, each) => sum + each.count, 0);
      this.diagnostics.push({
        ...placeInSource(input.debugged, trap.position),
        severity: "warning",
        step: step.index,
        message: `${formatPlural(count, "invocation")} of the sample trapped (${trap.kind}), so the figures leave out the rest of their work`,
        help: "run the experiment to see the trap, and put that right first",
      });
    }
    return { sample, code: input.debugged, iteration };
  }

  /** A driver that refuses one step says why in `notes`, since the model's figures hold without it. */
  private async askDriver(step: PreparedStep, notes: string[]): ReturnType<Driver["report"]> {
    const { job, device, description } = this.rehearsal.prepared;
    try {
      if (this.amd) return await this.amd.report(step.index);
      const report = await job.during("pipeline", step.label, () => device.driverReport(step.dispatch(0)));
      if (!report)
        notes.push(
          `${description.name} shows no registers or assembly. Choose an AMD GPU, such as navi21, to see its compiler's.`,
        );
      return { step, report };
    } catch (thrown) {
      const error = toScoriaError(thrown);
      if (job.signal.aborted || error.failure !== "input") throw error;
      notes.push(`The driver cannot build this step: ${error.diagnostics[0]?.message}.`);
      return { step };
    }
  }

  /** The lines of each of the step's source files. */
  private async readSources({ built }: PreparedStep): Promise<(file: string) => readonly string[]> {
    const { unsaved } = this.rehearsal.prepared.open;
    const texts = new Map<string, string[]>();
    for (const file of built.language === "wasm" || built.language === "spirv" ? [] : built.inputs) {
      const text = unsaved?.[file] ?? (await readInputText(file).catch(() => ""));
      texts.set(file, normalizeText(text).split("\n"));
    }
    return (file) => texts.get(file) ?? [];
  }
}

/** The line that declares a shader's workgroup, or else the first. */
function shaderStart({ built }: PreparedStep, textOf: (file: string) => readonly string[]): SourceLineRef {
  const file = built.inputs[0]!;
  return { file, line: textOf(file).findIndex((text) => /local_size|numthreads/.test(text)) + 1 || 1 };
}

function caveatsOf({ wasm }: PreparedStep, { sample, code }: Modelled): string[] {
  const isOwnText = code.language === "wat" || code.language === "wasm";
  return [
    code.lines.files[0] === WAT_VIEW_FILE &&
      "The module has no source lines, so lines are those of its WAT listing.",
    !isOwnText &&
      !code.isUnoptimised &&
      "There is no unoptimised build, so the optimiser may have moved or merged lines.",
    sample.stoppedLanes
      ? "Some invocations ran for too long and were stopped, so later lines may be missing."
      : sample.shortenedLoops && "Only the first turns of long loops were followed.",
    wasm?.kernel.layout.coarsen !== undefined &&
      "The step is coarsened. The figures are for one invocation to a lane.",
  ].filter((note) => note !== false);
}
