import type { RunReport } from "../../protocol/run.ts";
import { runner } from "./runner.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

const nextPaint = (): Promise<number> => new Promise(requestAnimationFrame);

/** Runs repeated steps a few frames at a time, so that people can watch. */
class Playback {
  playing = $state(false);
  framesAtOnce = $state(1);
  #looping = false;

  readonly frameCount: number = $derived(
    (workbench.experiment?.steps ?? []).reduce((sum, { repeat = 1 }) => sum + repeat, 0),
  );

  async play(): Promise<void> {
    this.playing = true;
    if (this.#looping) return;
    this.#looping = true;
    while (this.playing) {
      const report = await this.#advance(this.framesAtOnce);
      if (!report?.ok || report.frame >= report.frameCount) this.pause();
      else await nextPaint();
    }
    this.#looping = false;
  }

  pause(): void {
    this.playing = false;
  }

  async step(): Promise<void> {
    this.pause();
    await this.#advance(1);
  }

  async rewind(): Promise<void> {
    this.pause();
    await runner.run({ frames: 0 });
  }

  #advance(frames: number): Promise<RunReport | undefined> {
    return runner.run({ frames, resume: true });
  }
}

export const playback = new Playback();
