import { untrack } from "svelte";
import type { LoadedData } from "../../protocol/run.ts";
import { connection } from "../connection/connection.svelte.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { diagnosticsOf, isCancellation, isConnectionLoss } from "../connection/failures.ts";
import { runner } from "./runner.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

const SETTLE_MS = 60;

/** The buffers as they start, to show while there is no run. No compiler reads a kernel for this. */
class InitialData {
  #loaded: LoadedData | undefined = $derived(workbench.untilNextProject(undefined));
  /** The user has asked for it. Otherwise it is loaded only where a buffer has a file. */
  #isAsked: boolean = $derived(workbench.untilNextProject(false));
  #loads = $state(0);
  /** What another window displaced. Loading that again would displace its buffers in turn. */
  #displaced: string | undefined = $derived(workbench.untilNextProject(undefined));

  readonly #contents: string | undefined = $derived.by(() => {
    const { experiment, project } = workbench;
    const specs = Object.values(experiment?.buffers ?? {});
    if (!this.#isAsked && !specs.some(({ file }) => file !== undefined)) return undefined;
    return JSON.stringify([experiment?.buffers, experiment?.pools, project.outsideChanges]);
  });

  constructor() {
    onEngineEvent("buffersLost", () => {
      if (workbench.project) [this.#loaded, this.#displaced] = [undefined, this.#contents];
    });
  }

  /** It has no buffers if they could not be loaded, and its diagnostics then say why. */
  get current(): LoadedData | undefined {
    return runner.result ? undefined : this.#loaded;
  }

  get isLoading(): boolean {
    return this.#loads > 0;
  }

  /** Call it during a component's initialisation, since it creates effects. */
  follow(): void {
    $effect(() => {
      const { project } = workbench;
      const isWanted = this.#contents !== undefined && this.#contents !== untrack(() => this.#displaced);
      // A run that fails may have changed the buffers, so they are loaded again after one too.
      if (!isWanted || runner.result || runner.busy || !connection.isOpen) return;
      const timer = setTimeout(() => project === workbench.project && void this.load(), SETTLE_MS);
      return () => clearTimeout(timer);
    });
  }

  /** Shows it from now on, until there is a run. */
  ask(): void {
    const isFollowed = this.#contents !== undefined;
    [this.#isAsked, this.#displaced] = [true, undefined];
    if (isFollowed) void this.load();
  }

  /** Puts it in the place of the last run's buffers. */
  async load(): Promise<void> {
    if (!workbench.experiment) return;
    const { project } = workbench;
    this.#loads++;
    try {
      await workbench.whileOpen(Promise.resolve(workbench.devicesFound));
      // A run that began meanwhile brings its own buffers.
      if (runner.busy) return;
      this.#loaded = await workbench.whileOpen(engine.loadData(project.document, workbench.device?.index));
      runner.result = undefined;
    } catch (error) {
      if (project === workbench.project && !isCancellation(error) && !isConnectionLoss(error))
        this.#loaded = { buffers: [], diagnostics: [...diagnosticsOf(error)] };
    } finally {
      this.#loads--;
    }
  }
}

export const initialData = new InitialData();
