import { untrack } from "svelte";
import type { ExperimentDocument } from "../../protocol/run.ts";
import { playback } from "./playback.svelte.ts";
import { preferences } from "./preferences.svelte.ts";
import { runner } from "./runner.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

const SETTLE_MS = 15;
/** A newer edit stops an outdated run after this long, since that run may be an endless loop that the edit fixes. */
const PATIENCE_MS = 3000;

/** Runs again after edits: one run at a time, and always of the newest text. */
class Live {
  #wanted = $state(false);
  #running = $state(false);
  /** A run is not stopped while its toolchain works, since the next run would have to start that work again. */
  readonly #isBuilding = $derived(runner.progress?.stage === "toolchain");

  get isPending(): boolean {
    return this.#wanted;
  }

  /** Asks for a run even while live mode is off, as a slider does. */
  request(): void {
    if (workbench.project.trusted && !playback.playing) this.#wanted = true;
  }

  cancel(): void {
    this.#wanted = false;
  }

  /** Call it during a component's initialisation, since it creates effects. */
  follow(): void {
    let seen: ExperimentDocument | undefined;
    $effect(() => {
      const { document } = workbench;
      const wasEdited = seen?.path === document.path && seen !== document;
      seen = document;
      untrack(() => {
        if (!wasEdited) this.#wanted = false;
        else if (preferences.current.live) this.request();
      });
    });

    $effect(() => {
      if (!this.#wanted || runner.isTaken || (this.#running && this.#isBuilding)) return;
      const timer = this.#running
        ? setTimeout(() => void runner.stop(), PATIENCE_MS)
        : setTimeout(() => void this.#run(), SETTLE_MS);
      return () => clearTimeout(timer);
    });
  }

  async #run(): Promise<void> {
    this.#wanted = false;
    if (workbench.project.parsed.problems.length > 0) return;
    const { frame = 0, frameCount = 0 } = runner.result ?? {};
    this.#running = true;
    // A paused simulation is run again up to the frame that it was showing.
    await (frame < frameCount ? playback.seek(frame, true) : runner.run({ automatic: true }));
    this.#running = false;
  }
}

export const live = new Live();
