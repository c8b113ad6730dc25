import { untrack } from "svelte";
import type { Diagnostic } from "../../protocol/diagnostic.ts";
import type { ExperimentDocument, KernelInfo, Listing } from "../../protocol/run.ts";
import { connection } from "../connection/connection.svelte.ts";
import { engine } from "../connection/engine.ts";
import { diagnosticsOf, isCancellation, isConnectionLoss, isError } from "../connection/failures.ts";
import { layout } from "./layout.svelte.ts";
import { playback } from "./playback.svelte.ts";
import { runner } from "./runner.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

const TYPING_PAUSE_MS = 300;

interface Subject {
  readonly document: ExperimentDocument;
  readonly step: number;
  readonly device: number | undefined;
  readonly listed: boolean;
}

interface Findings {
  /** Names the kernel, so that one step's findings are never shown for another. */
  readonly identity: string;
  readonly kernel?: KernelInfo;
  readonly listing?: Listing;
  readonly document: ExperimentDocument;
  readonly listedDocument?: ExperimentDocument;
  readonly diagnostics: readonly Diagnostic[];
}

/** What the compilers say about the selected step, without running it. */
class Analysis {
  #findings: Findings | undefined = $derived(workbench.untilNextProject(undefined));
  #examined: Subject | undefined = $state.raw();
  #working = $state(false);

  readonly #identity = $derived(JSON.stringify([workbench.step?.index, workbench.step?.step.kernel]));
  readonly #current = $derived(this.#findings?.identity === this.#identity ? this.#findings : undefined);

  readonly #subject: Subject | undefined = $derived.by(() => {
    const { project, step, document, device } = workbench;
    if (!project.trusted || !step) return undefined;
    return { document, step: step.index, device: device?.index, listed: layout.listingShown };
  });

  /** Both are from the last time that the kernel compiled. */
  readonly kernel: KernelInfo | undefined = $derived(this.#current?.kernel);
  readonly listing: Listing | undefined = $derived(this.#current?.listing);
  readonly listingIsCurrent: boolean = $derived(this.#current?.listedDocument === workbench.document);
  /** Errors about an earlier text are dropped once a run has taken the present one, since it reports its own. */
  readonly diagnostics: readonly Diagnostic[] = $derived.by(() => {
    const { diagnostics = [], document } = { ...this.#current };
    const isOvertaken = document !== workbench.document && runner.triedDocument === workbench.document;
    return isOvertaken ? diagnostics.filter((diagnostic) => !isError(diagnostic)) : diagnostics;
  });

  /** Call it while a component starts. */
  follow(): void {
    $effect(() => {
      const subject = this.#subject;
      if (!subject || subject === this.#examined || this.#working || !connection.isOpen) return;
      const wasEdited = untrack(() => this.#current) && subject.document !== this.#examined?.document;
      // After an edit a run goes first, since the user is waiting for its picture.
      if (wasEdited && runner.busy && !playback.playing) return;
      const timer = setTimeout(() => void this.#examine(subject), wasEdited ? TYPING_PAUSE_MS : 0);
      return () => clearTimeout(timer);
    });
  }

  async #examine(subject: Subject): Promise<void> {
    const { document, step, device, listed } = subject;
    const { project } = workbench;
    const { steps } = project;
    let findings: Findings = { ...this.#current, identity: this.#identity, document, diagnostics: [] };
    this.#working = true;
    try {
      const kernel = await engine.describe(document, step);
      if (project === workbench.project)
        await workbench.signatures.learn(document, steps, step, kernel.parameters);
      findings = { ...findings, kernel, diagnostics: kernel.warnings };
      if (listed) {
        const listing = await engine.listing(document, step, device);
        findings = { ...findings, listing, listedDocument: document, diagnostics: listing.diagnostics };
      }
    } catch (error) {
      // The step is examined again when the connection is back.
      if (isConnectionLoss(error)) return void (this.#working = false);
      if (!isCancellation(error)) findings = { ...findings, diagnostics: diagnosticsOf(error) };
    }
    if (document === workbench.document && runner.failure?.document !== document) runner.failure = undefined;
    if (project === workbench.project) this.#findings = findings;
    this.#examined = subject;
    this.#working = false;
  }
}

export const analysis = new Analysis();
