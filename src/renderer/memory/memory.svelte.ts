import type {
  BlockSnapshot,
  DefragmentOptions,
  DefragmentReport,
  MemorySnapshot,
} from "../../protocol/memory.ts";
import { engine } from "../connection/engine.ts";
import { diagnosticsOf } from "../connection/failures.ts";
import { layout } from "../state/layout.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { download } from "../widgets/download.ts";
import type { Stretch } from "./block-map.ts";

export interface Focus {
  readonly block: BlockSnapshot;
  readonly stretch: Stretch;
}

/** What the Memory panel shows. It outlives the panel, which is unmounted when hidden. */
class Memory {
  snapshot: MemorySnapshot | undefined = $state.raw();
  problem: string | undefined = $state();
  /** The last defragmentation's report, until the device's memory changes again. */
  report: DefragmentReport | undefined = $derived(workbench.untilNextProject(undefined));
  mode: NonNullable<DefragmentOptions["mode"]> = $state("full");
  /** Draws whole blocks to scale. When off, a block's free end is shortened to leave more room for its allocations. */
  toScale = $state(false);
  hovered: Focus | undefined = $derived(workbench.untilNextProject(undefined));
  /** An allocation's name. */
  selected: string | undefined = $derived(workbench.untilNextProject(undefined));
  #isAsking = false;
  #askAgain = false;

  /** While a simulation plays, requests come faster than answers, so only the last one waits. */
  async refresh(): Promise<void> {
    this.#askAgain = this.#isAsking;
    if (this.#isAsking) return;
    this.#isAsking = true;
    try {
      this.#show(await engine.memorySnapshot());
    } catch (error) {
      this.snapshot = undefined;
      this.problem = diagnosticsOf(error)[0]?.message;
    }
    this.#isAsking = false;
    if (this.#askAgain) await this.refresh();
  }

  async defragment(): Promise<void> {
    layout.show("memory");
    const report = await runner.perform("Defragmenting", () => engine.defragment({ mode: this.mode }));
    if (!report) return;
    this.report = report;
    this.#show(report.after);
  }

  async exportDump(): Promise<void> {
    download("memory-dump.json", await engine.memoryDump());
  }

  #show(snapshot: MemorySnapshot): void {
    const isSame = (other: MemorySnapshot | undefined): boolean =>
      JSON.stringify(other?.blocks) === JSON.stringify(snapshot.blocks);
    if (!isSame(this.report?.after)) this.report = undefined;
    if (!isSame(this.snapshot)) this.hovered = undefined;
    this.snapshot = snapshot;
    this.problem = undefined;
  }
}

export const memory = new Memory();
