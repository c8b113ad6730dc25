import type { LineCount, Profile } from "../../protocol/profile.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { heat, type LineCounts } from "../state/heat.svelte.ts";
import { layout } from "../state/layout.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { Measured } from "../state/measured.svelte.ts";

export type ProfileView = "samples" | "timeline" | "roofline";

class Profiler {
  readonly result = new Measured<Profile>();
  running = $state(false);
  maxSeconds = $state(15);
  view: ProfileView = $derived(workbench.untilNextProject("samples"));
  showsHeat = $state(true);
  /** Line counts only fit while the code stays on its lines, which a new comment can change. */
  readonly #lines = new Measured<true>(({ code }) => JSON.stringify([...code.values()]));

  constructor() {
    onEngineEvent("profileMeasured", (profile) => this.running && this.result.set(profile));
    $effect.root(() => {
      $effect(() => {
        const { value, stale } = this.result;
        const lines =
          value &&
          !stale &&
          !this.#lines.stale &&
          this.showsHeat &&
          value.steps.flatMap(({ work }) => work?.lines ?? []);
        heat.set(lines && lines.length > 0 ? byFile(lines) : undefined);
      });
    });
  }

  async run(): Promise<void> {
    const { document, device } = workbench;
    layout.show("profile");
    this.result.begin();
    this.#lines.begin();
    this.#lines.set(true);
    this.running = true;
    const profile = await runner.perform("Profiling", () =>
      engine.profile(document, { device: device?.index, budget: { maxSeconds: this.maxSeconds } }),
    );
    if (profile) this.result.set(profile);
    this.running = false;
  }
}

function byFile(lines: readonly LineCount[]): LineCounts {
  const files: Record<string, Map<number, number>> = {};
  for (const { file, line, count } of lines) {
    const counts = (files[file] ??= new Map());
    counts.set(line, (counts.get(line) ?? 0) + count);
  }
  return new Map(Object.entries(files));
}

export const profiler = new Profiler();
