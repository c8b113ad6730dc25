import type { Project } from "./project/project.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

/** Something measured about the open experiment. It is gone once another is opened. */
export class Measured<Value> {
  #value: Value | undefined = $state.raw();
  #origin: { readonly project: Project; readonly fingerprint: string } | undefined = $state.raw();

  readonly begun: boolean = $derived(this.#origin?.project === workbench.project);
  readonly value: Value | undefined = $derived(this.begun ? this.#value : undefined);

  /** Something that the measurement depends on has changed since it began. */
  readonly stale: boolean = $derived.by(
    () => this.value !== undefined && this.#origin?.fingerprint !== this.fingerprintOf(workbench.project),
  );

  constructor(
    private readonly fingerprintOf: (project: Project) => string = ({ fingerprints }) => fingerprints.timing,
  ) {}

  /** Starts a measurement of what is open now. */
  begin(): void {
    this.#origin = { project: workbench.project, fingerprint: this.fingerprintOf(workbench.project) };
    this.#value = undefined;
  }

  set(value: Value | undefined): void {
    this.#value = value;
  }
}
