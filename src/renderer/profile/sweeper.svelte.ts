import { setValue } from "../../experiment/json-edit.ts";
import type { Sweep, SweepKind, Tuning } from "../../protocol/profile.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { layout } from "../state/layout.svelte.ts";
import { notices } from "../state/notices.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { Measured } from "../state/measured.svelte.ts";

export type SweepView = "lines" | "heat-map" | "table";

class Sweeper {
  readonly result = new Measured<Tuning>(({ fingerprints }) => fingerprints.sweep);

  running = $state(false);
  applied: boolean = $derived(workbench.untilNextProject(false));
  verifies: boolean = $derived(workbench.untilNextProject(true));
  /** Until one is chosen, it suits the sweep. So does `across`. */
  view: SweepView | undefined = $derived(workbench.untilNextProject(undefined));
  metric: "time" | "rate" = $derived(workbench.untilNextProject("time"));
  /** The dimension along the x axis. */
  across: number | undefined = $derived(workbench.untilNextProject(undefined));
  /** The engine resumes a sweep only if the experiment's values and its kernels' text are just the same. */
  readonly #unfinished = new Measured<SweepKind>(({ parsed, kernels }) =>
    JSON.stringify([parsed.experiment, kernels.map(({ text }) => text)]),
  );

  constructor() {
    onEngineEvent("sweepAdvanced", (sweep) => this.running && this.result.set({ sweep }));
  }

  get sweep(): Sweep | undefined {
    return this.result.value?.sweep;
  }

  /** The kind of the stopped sweep, if it can be resumed. */
  get resumable(): SweepKind | undefined {
    return this.running || this.#unfinished.stale ? undefined : this.#unfinished.value;
  }

  /** Asks the engine for a stopped sweep, which it keeps across restarts. */
  async findUnfinished(): Promise<void> {
    if (!this.#unfinished.begun) this.#unfinished.begin();
    this.#unfinished.set(await engine.unfinishedSweep(workbench.document.path).catch(() => undefined));
  }

  async run(kind: SweepKind, resume: boolean = false): Promise<void> {
    const { document, device } = workbench;
    const options = {
      device: device?.index,
      resume,
      verify: this.verifies,
      ...(kind === "search" && { axes: [] }),
    };
    layout.show("sweep");
    if (!resume || !this.sweep) this.result.begin();
    this.#unfinished.begin();
    this.running = true;
    this.applied = false;
    const outcome = await (kind !== "sweep"
      ? runner.perform("Tuning", () => engine.tune(document, options))
      : runner.perform("Sweeping", async () => ({ sweep: await engine.sweep(document, options) })));
    if (outcome) this.result.set(outcome);
    await this.findUnfinished();
    this.running = false;
  }

  /** Writes the tuned settings into the experiment, as one step of undo. */
  apply(): void {
    const best = this.result.value?.best;
    if (!best) return;
    workbench.rewrite((text) =>
      best.edits.reduce((edited, { path, value }) => setValue(edited, path, value), text),
    );
    const device = workbench.devices.find(({ name }) => name === best.race.challenger.device.name);
    if (device && device.name !== best.race.base.device.name) workbench.selectDevice(device);
    this.applied = true;
    notices.tell(`Applied ${best.label}.`);
  }
}

export const sweeper = new Sweeper();
