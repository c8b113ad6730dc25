import type { Diagnostic } from "../../protocol/diagnostic.ts";
import type { ExperimentDocument, Progress, RunOptions, RunReport } from "../../protocol/run.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { diagnosticsOf, isCancellation } from "../connection/failures.ts";
import { layout } from "./layout.svelte.ts";
import { notices } from "./notices.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

export interface RunRequest extends Omit<RunOptions, "device"> {
  /** The window started this run, not the user, so a failure does not switch to the Problems panel. */
  readonly automatic?: boolean;
  /** Runs in place of the experiment's own text. */
  readonly text?: string;
}

export interface TimedRun {
  readonly number: number;
  readonly steps: readonly { readonly label: string; readonly timeNs: number }[];
}

const RUNS_KEPT = 40;

/** Work on the engine that the status bar shows and Stop ends. */
class Runner {
  /** The last run. Each run gives a new object. */
  result: RunReport | undefined = $state.raw();
  /** The fingerprint of what `result` was a run of. */
  ranFingerprint: string | undefined = $state();
  /** What was last given to the engine. Compile errors about any earlier text no longer apply. */
  triedDocument: ExperimentDocument | undefined = $state.raw();
  failure:
    { readonly document: ExperimentDocument; readonly diagnostics: readonly Diagnostic[] } | undefined =
    $state.raw();
  stopped = $state(false);
  /** Every run keeps the buffers from before and after this step. */
  compareStep: number | undefined;
  progress: Progress | undefined = $state.raw();
  /** The latest runs on this device, oldest first. */
  timings: readonly TimedRun[] = $state.raw([]);
  #tasks: readonly { readonly label: string; readonly automatic: boolean }[] = $state.raw([]);

  constructor() {
    onEngineEvent("progress", (progress) => (this.progress = progress));
    onEngineEvent("buffersLost", () => (this.result = undefined));
  }

  /** Nothing that `result` depends on has changed since. */
  get isCurrent(): boolean {
    return this.ranFingerprint === workbench.project.fingerprints.run;
  }

  get busy(): boolean {
    return this.#tasks.length > 0;
  }

  /** Busy with something that the user asked for. Automatic runs do not count, so they never disable a button. */
  get isTaken(): boolean {
    return this.#tasks.some(({ automatic }) => !automatic);
  }

  get activity(): string | undefined {
    return this.#tasks[0]?.label;
  }

  /** Gives `undefined` if the work failed, was stopped, or belongs to an experiment that has been closed. */
  async perform<Result>(
    label: string,
    work: () => Promise<Result>,
    automatic: boolean = false,
  ): Promise<Result | undefined> {
    const { project, document } = workbench;
    const task = { label, automatic };
    project.trusted = true;
    this.#tasks = [...this.#tasks, task];
    this.progress = undefined;
    this.stopped = false;
    // Live mode keeps the errors until its run ends, or they would flicker with each keystroke.
    if (!automatic) [this.failure, this.triedDocument] = [undefined, document];
    notices.dismissPassingErrors();
    try {
      const result = await work();
      if (project !== workbench.project) return undefined;
      this.failure = undefined;
      return result;
    } catch (error) {
      if (project !== workbench.project) return undefined;
      this.stopped = isCancellation(error);
      this.failure = this.stopped ? undefined : { document, diagnostics: diagnosticsOf(error) };
      if (this.failure && !automatic) layout.show("problems");
      return undefined;
    } finally {
      if (project === workbench.project) this.triedDocument = document;
      this.#tasks = this.#tasks.filter((other) => other !== task);
    }
  }

  /** Shows work that is not about the experiment, and so leaves its results and errors alone. */
  async track<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
    const task = { label, automatic: false };
    this.#tasks = [...this.#tasks, task];
    this.progress = undefined;
    return work().finally(() => (this.#tasks = this.#tasks.filter((other) => other !== task)));
  }

  async run({ automatic = false, text, ...options }: RunRequest = {}): Promise<RunReport | undefined> {
    const { document, fingerprints } = workbench.project;
    const verifies = options.verify || options.races;
    const work = async (): Promise<RunReport> => {
      await workbench.devicesFound;
      const device = workbench.device?.index;
      return engine.run(
        { ...document, text: text ?? document.text },
        { compareStep: this.compareStep, ...options, device },
      );
    };
    const report = await this.perform(verifies ? "Verifying" : "Running", work, automatic);
    if (!report) return undefined;
    this.#keep(report, fingerprints.run);
    if (automatic) return report;
    if (verifies) layout.show("verify");
    else if (!report.ok) layout.show("problems");
    else if (layout.dockTab === "problems") layout.dockTab = "timing";
    return report;
  }

  verify(races: boolean = false): Promise<RunReport | undefined> {
    return this.run({ verify: true, races });
  }

  async stop(): Promise<void> {
    await engine.stop().catch(notices.error);
  }

  /** Forgets the last experiment's runs. */
  reset(): void {
    if (this.busy) void this.stop();
    this.result = this.ranFingerprint = this.triedDocument = undefined;
    this.failure = this.progress = this.compareStep = undefined;
    this.stopped = false;
    this.timings = [];
  }

  #keep(report: RunReport, fingerprint: string): void {
    const otherDevice = this.result !== undefined && this.result.device.index !== report.device.index;
    const earlier = otherDevice ? [] : this.timings;
    const steps = report.steps.map(({ label, timeNs }) => ({ label, timeNs }));
    this.timings = [...earlier, { number: (earlier.at(-1)?.number ?? 0) + 1, steps }].slice(-RUNS_KEPT);
    this.result = report;
    this.ranFingerprint = fingerprint;
  }
}

export const runner = new Runner();
