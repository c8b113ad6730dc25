// Which buffer the viewer shows, and how. It is apart from the viewer's components because the table, the
// image, the plots, the sidebar and Verify all use it.
import type { BufferSummary } from "../../../protocol/run.ts";
import { engine } from "../../connection/engine.ts";
import { notices } from "../notices.svelte.ts";
import { runner } from "../runner.svelte.ts";
import { workbench } from "../workbench.svelte.ts";
import { canCompare, COMPARISONS, type ComparisonKind, type Side, type SnapshotPair } from "./comparisons.ts";
import { ViewSettings } from "./settings.svelte.ts";
import { ShownBuffer } from "./shown-buffer.ts";

const settingsByProject = new WeakMap<object, ReadonlyMap<string, ViewSettings>>();

/** For a buffer that a shader wrote, the `cpu` snapshot is a second device's. */
function pairOf(kind: ComparisonKind, name: string): SnapshotPair {
  const pair = COMPARISONS[kind];
  const other = runner.result?.verify?.buffers.find(({ buffer }) => buffer === name)?.device;
  return kind === "cpu" && other ? { ...pair, labels: { ...pair.labels, other } } : pair;
}

/** The buffers that the device holds, and which of them is shown. */
class Viewer {
  buffers: readonly BufferSummary[] = $derived(runner.result?.buffers ?? []);
  comparison: ComparisonKind | undefined = $derived(workbench.untilNextProject(undefined));
  side: Side = $state("difference");
  #edits = $state(0);

  /** A new object whenever the contents of any buffer may have changed. */
  readonly revision: object = $derived({ run: runner.result, buffers: this.buffers, edits: this.#edits });

  // Made here and not in `shown`, because a derived value does not follow state that it creates itself.
  readonly #settings: ReadonlyMap<string, ViewSettings> = $derived.by(() => {
    const settings = new Map(settingsByProject.get(workbench.project));
    for (const { name } of this.buffers) if (!settings.has(name)) settings.set(name, new ViewSettings());
    settingsByProject.set(workbench.project, settings);
    return settings;
  });

  readonly shown: ShownBuffer | undefined = $derived.by(() => {
    const { buffers } = this;
    const buffer =
      buffers.find(({ name }) => name === workbench.bufferName) ??
      buffers.findLast(({ written }) => written) ??
      buffers[0];
    if (!buffer) return undefined;
    const wanted = this.comparison && pairOf(this.comparison, buffer.name);
    const comparison = wanted && canCompare(buffer, wanted) ? wanted : undefined;
    return new ShownBuffer(buffer, this.#settings.get(buffer.name)!, comparison, this.side);
  });

  /** Selects a cell and shows it in the table. */
  reveal(name: string, index: number, field: number = 0): void {
    workbench.inspect(name);
    const settings = this.#settings.get(name);
    if (!settings) return;
    settings.cell = { index, field };
    settings.tab = "table";
  }

  noteEdit(): void {
    this.#edits++;
  }

  /** Starts a comparison, and runs or verifies if its snapshots have yet to be made. */
  async compare(kind: ComparisonKind | undefined): Promise<void> {
    this.comparison = kind;
    this.side = "difference";
    runner.compareStep = kind === "step" ? workbench.step?.index : undefined;
    if (this.shown) this.shown.settings.range = undefined;
    if (kind === "step") await runner.run();
    else if (kind === "cpu" && !this.shown?.comparison) await runner.verify();
  }

  async pin(keep: boolean): Promise<void> {
    try {
      this.buffers = await workbench.whileOpen(engine.pin(keep));
      if (keep) notices.tell("Pinned. Change something and run again to see the difference.");
      if (keep || this.comparison === "pinned") await this.compare(keep ? "pinned" : undefined);
    } catch (error) {
      notices.error(error);
    }
  }

  /** A failed run or a profile changes the device's buffers without a new report. */
  async refresh(): Promise<void> {
    const { result } = runner;
    const buffers = result && (await engine.buffers().catch(() => undefined));
    if (buffers && result === runner.result) this.buffers = buffers;
  }
}

export const viewer = new Viewer();
