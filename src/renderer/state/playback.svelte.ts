import { setValue } from "../../experiment/json-edit.ts";
import { LIMITS } from "../../experiment/limits.ts";
import { countFrames } from "../../experiment/steps.ts";
import type { RunReport } from "../../protocol/run.ts";
import { runner } from "./runner.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

const nextPaint = (): Promise<number> => new Promise(requestAnimationFrame);

/** Runs repeated steps a few frames at a time, so that people can watch. */
class Playback {
  playing = $state(false);
  framesAtOnce: number = $derived(workbench.untilNextProject(1));
  #looping = false;

  readonly frameCount: number = $derived(countFrames(workbench.experiment ?? { steps: [] }));

  /** The experiment ends in a repeated step or group, which could go on past its count. */
  readonly canGoOn: boolean = $derived((workbench.experiment?.steps.at(-1)?.repeat ?? 1) > 1);

  /** Some step takes a counter. Such a step, as in a sorting network, is usually wrong past its repeat count. */
  readonly #counts: boolean = $derived(
    workbench.project.steps.some(({ step }) =>
      step.args?.some((value) => typeof value === "object" && "counter" in value),
    ),
  );

  /** Whether Play continues past the last frame. The user's choice holds until the next experiment opens. */
  goesOn: boolean = $derived(workbench.untilNextProject(this.canGoOn && !this.#counts));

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

  /** Starts afresh, and pauses at a frame. */
  async seek(frame: number, automatic: boolean = false): Promise<void> {
    this.pause();
    await runner.run({ frames: frame, text: this.#text(), automatic });
  }

  #advance(frames: number): Promise<RunReport | undefined> {
    return runner.run({ frames, resume: true, text: this.#text() });
  }

  /**
   * The text to run. To play past the end, the last step's repeat count is raised as far as the dispatch
   * limit allows.
   */
  #text(): string {
    const { project, experiment, document } = workbench;
    if (!this.goesOn || !this.canGoOn || !experiment) return document.text;
    const last = experiment.steps.length - 1;
    const { repeat = 1 } = experiment.steps[last]!;
    const dispatches = (inLast: boolean): number =>
      project.steps.reduce((sum, { path, runs }) => sum + ((path[1] === last) === inLast ? runs : 0), 0);
    const most = Math.floor((LIMITS.dispatches - dispatches(false)) / (dispatches(true) / repeat));
    return setValue(document.text, ["steps", last, "repeat"], Math.max(repeat, most));
  }
}

export const playback = new Playback();
