import type { DebugOptions } from "../../../protocol/debug.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { diagnosticsOf, isCancellation } from "../../connection/failures.ts";
import { runner } from "../runner.svelte.ts";
import { workbench } from "../workbench.svelte.ts";

/** One kind of the debugger's work, and why it last failed. Its own panel shows that, so the run's problems stay listed. */
export class Attempt {
  problems: readonly Diagnostic[] = $derived(workbench.untilNextProject([]));
  #pending = $state(0);
  #begun = 0;

  get isWorking(): boolean {
    return this.#pending > 0;
  }

  /**
   * Gives `undefined` after a failure or Stop, and if later work has begun since. Quick work disables no button, which
   * would make it flicker.
   */
  async run<Result>(
    label: string,
    work: (options: DebugOptions) => Promise<Result>,
    isQuick: boolean = false,
  ): Promise<Result | undefined> {
    const { project } = workbench;
    const turn = ++this.#begun;
    const guarded = async (): Promise<Result | undefined> => {
      await workbench.devicesFound;
      // After Play, a search must not see frames that the viewer has yet to show, nor miss those that it has.
      const frames = runner.isCurrent && runner.result?.ok ? runner.result.frame : undefined;
      return work({ device: workbench.device?.index, frames }).catch((error: unknown) => {
        if (isCancellation(error)) throw error;
        if (project === workbench.project && turn === this.#begun) this.problems = diagnosticsOf(error);
        return undefined;
      });
    };
    this.problems = [];
    this.#pending++;
    const result = await runner.perform(label, guarded, isQuick).finally(() => this.#pending--);
    return turn === this.#begun ? result : undefined;
  }
}
