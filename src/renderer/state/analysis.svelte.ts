import { untrack } from "svelte";
import type { ParameterNames } from "../../experiment/sweep-text.ts";
import type { Diagnostic } from "../../protocol/diagnostic.ts";
import type { ExperimentDocument, KernelInfo, Listing, RunReport } from "../../protocol/run.ts";
import { connection } from "../connection/connection.svelte.ts";
import { engine } from "../connection/engine.ts";
import { diagnosticsOf, isCancellation, isConnectionLoss, isError } from "../connection/failures.ts";
import { layout } from "./layout.svelte.ts";
import { playback } from "./playback.svelte.ts";
import { findSourceNames, type SourceNames } from "./project/source-names.ts";
import { runner } from "./runner.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

const TYPING_PAUSE_MS = 300;

interface AnalysisRequest {
  readonly document: ExperimentDocument;
  readonly step: number;
  readonly device: number | undefined;
  readonly listed: boolean;
}

interface StepAnalysis {
  /** Identifies the step and its kernel, so that one step's results are never shown for another. */
  readonly identity: string;
  readonly kernel?: KernelInfo;
  readonly listing?: Listing;
  readonly document: ExperimentDocument;
  readonly listedDocument?: ExperimentDocument;
  readonly diagnostics: readonly Diagnostic[];
}

/** What the compilers say about the selected step, without running it. */
class Analysis {
  #results: StepAnalysis | undefined = $derived(workbench.untilNextProject(undefined));
  #examined: AnalysisRequest | undefined = $state.raw();
  #runAtExamination: RunReport | undefined = $state.raw();
  #working = $state(false);

  readonly #identity = $derived(JSON.stringify([workbench.step?.index, workbench.step?.step.kernel]));
  readonly #current = $derived(this.#results?.identity === this.#identity ? this.#results : undefined);

  readonly #request: AnalysisRequest | undefined = $derived.by(() => {
    const { project, step, document, device } = workbench;
    if (!project.trusted || !step) return undefined;
    return { document, step: step.index, device: device?.index, listed: layout.listingShown };
  });

  /** A run since the last examination has had another shader than the one that is listed. */
  readonly #wasRevised = $derived.by(() => {
    const listed = this.#current?.listing?.shader;
    const ran = runner.result?.steps[workbench.step?.index ?? 0];
    if (!listed || !ran || !layout.listingShown || runner.result === this.#runAtExamination) return false;
    return (["strategy", "shaderBytes", "isProvisional"] as const).some((key) => listed[key] !== ran[key]);
  });

  /** `kernel` and `listing` are from the last time that the kernel compiled. */
  readonly kernel: KernelInfo | undefined = $derived(this.#current?.kernel);
  /** The names to show for the selected step, from its kernel's text until that has compiled. */
  readonly names: SourceNames = $derived.by(() => {
    const { step, project } = workbench;
    if (this.kernel || !step) {
      const { parameters = [], bindings = [] } = this.kernel ?? {};
      return {
        parameters: parameters.map(({ name }) => name),
        bindings: Object.fromEntries(bindings.map(({ slot, name }) => [slot, name])),
      };
    }
    return findSourceNames(project.code.get(step.step.kernel) ?? "", step.step);
  });
  readonly parameterNames: ParameterNames = $derived(
    workbench.project.steps.map(
      (located) =>
        workbench.signatures.writtenFor(located)?.map(({ name }) => name) ??
        findSourceNames(workbench.project.code.get(located.step.kernel) ?? "", located.step).parameters,
    ),
  );
  readonly listing: Listing | undefined = $derived(this.#current?.listing);
  readonly listingIsCurrent: boolean = $derived(this.#current?.listedDocument === workbench.document);
  /** Errors about an earlier text are dropped once a run has taken the present one, since it reports its own. */
  readonly diagnostics: readonly Diagnostic[] = $derived.by(() => {
    const { diagnostics = [], document } = { ...this.#current };
    const isOvertaken = document !== workbench.document && runner.triedDocument === workbench.document;
    return isOvertaken ? diagnostics.filter((diagnostic) => !isError(diagnostic)) : diagnostics;
  });

  /** Call it during a component's initialisation, since it creates effects. */
  follow(): void {
    $effect(() => {
      const request = this.#request;
      const isKnown = request === this.#examined && !this.#wasRevised;
      if (!request || isKnown || this.#working || !connection.isOpen) return;
      const wasEdited = untrack(() => this.#current) && request.document !== this.#examined?.document;
      // After an edit, let a run in progress finish first, since the user is waiting for its result.
      if (wasEdited && runner.busy && !playback.playing) return;
      const timer = setTimeout(() => void this.#examine(request), wasEdited ? TYPING_PAUSE_MS : 0);
      return () => clearTimeout(timer);
    });
  }

  async #examine(request: AnalysisRequest): Promise<void> {
    const { document, step, device, listed } = request;
    const { project } = workbench;
    const { steps } = project;
    let results: StepAnalysis = { ...this.#current, identity: this.#identity, document, diagnostics: [] };
    this.#working = true;
    this.#runAtExamination = runner.result;
    try {
      const kernel = await engine.describe(document, step);
      if (project === workbench.project)
        await workbench.signatures.learn(document, steps, step, kernel.parameters);
      results = { ...results, kernel, diagnostics: kernel.warnings };
      if (listed) {
        const listing = await engine.listing(document, step, device);
        results = { ...results, listing, listedDocument: document, diagnostics: listing.diagnostics };
      }
    } catch (error) {
      // The step is examined again when the connection is back.
      if (isConnectionLoss(error)) return void (this.#working = false);
      if (!isCancellation(error)) results = { ...results, diagnostics: diagnosticsOf(error) };
    }
    if (document === workbench.document && runner.failure?.document !== document) runner.failure = undefined;
    if (project === workbench.project) this.#results = results;
    this.#examined = request;
    this.#working = false;
  }
}

export const analysis = new Analysis();
