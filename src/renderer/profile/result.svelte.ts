import type { Project } from "../files/project.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";

/** Something measured about the open experiment. It is gone once another is opened. */
export class Result<Value> {
  #value: Value | undefined = $state.raw();
  #origin: { readonly project: Project; readonly contents: string } | undefined = $state.raw();

  readonly begun: boolean = $derived(this.#origin?.project === workbench.project);
  readonly value: Value | undefined = $derived(this.begun ? this.#value : undefined);

  /** The experiment or a kernel has been edited since the measurement began. */
  readonly stale: boolean = $derived(this.value !== undefined && this.#origin?.contents !== contents());

  /** Starts a measurement of what is open now. */
  begin(): void {
    this.#origin = { project: workbench.project, contents: contents() };
    this.#value = undefined;
  }

  set(value: Value | undefined): void {
    this.#value = value;
  }
}

function contents(): string {
  return workbench.project.files.map(({ text }) => text).join("\0");
}
