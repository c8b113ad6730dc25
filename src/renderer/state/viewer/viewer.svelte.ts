// Which buffer the viewer shows, and how. It is apart from the viewer's components because the table, the
// image, the plots, the sidebar and Verify all use it.
import type { Cell } from "../../../protocol/inspect.ts";
import type { BufferSummary } from "../../../protocol/run.ts";
import { engine } from "../../connection/engine.ts";
import { searches } from "../debug/searches.svelte.ts";
import { initialData } from "../initial-data.svelte.ts";
import { notices } from "../notices.svelte.ts";
import { runner } from "../runner.svelte.ts";
import { workbench } from "../workbench.svelte.ts";
import { canCompare, COMPARISONS, type ComparisonKind, type Side, type SnapshotPair } from "./comparisons.ts";
import { Picture } from "./picture.ts";
import { ViewSettings, type ImagePoint } from "./settings.svelte.ts";
import { ShownBuffer } from "./shown-buffer.ts";

/** The selected element, under its buffer's own type, whatever type the viewer reads the bytes as. */
export interface Selection extends Cell {
  readonly buffer: string;
  /** Absent for a flat buffer. */
  readonly pixel?: ImagePoint & { readonly slice: number };
}

export const MOST_PANES = 4;

const settingsByProject = new WeakMap<object, ReadonlyMap<string, ViewSettings>>();

/** For a buffer that a shader wrote, the `cpu` snapshot is a second device's. */
function pairOf(kind: ComparisonKind, name: string): SnapshotPair {
  const pair = COMPARISONS[kind];
  const other = runner.result?.verify?.buffers.find(({ buffer }) => buffer === name)?.device;
  return kind === "cpu" && other ? { ...pair, labels: { ...pair.labels, other } } : pair;
}

/** The buffers that the device holds, and which of them is shown. */
class Viewer {
  #held: readonly BufferSummary[] = $derived((runner.result ?? initialData.current)?.buffers ?? []);
  /** The experiment's, and then a variable that is watched across the grid. */
  readonly buffers: readonly BufferSummary[] = $derived(
    searches.grid ? [...this.#held, searches.grid.buffer] : this.#held,
  );
  comparison: ComparisonKind | undefined = $derived(workbench.untilNextProject(undefined));
  side: Side = $state("difference");
  /** The pixel under the mouse, and the size of its picture. */
  hover: (ImagePoint & { readonly width: number; readonly height: number }) | undefined = $state.raw();
  #edits = $state(0);
  /** The buffers that are side by side, and the one of them that a newly chosen buffer replaces. */
  #split: { readonly names: readonly string[]; readonly leader?: string } = $derived(
    workbench.untilNextProject({ names: [] }),
  );

  /** A new object whenever the contents of any buffer may have changed. */
  readonly revision: object = $derived({ run: runner.result, buffers: this.buffers, edits: this.#edits });

  // Made here and not in `shown`, because a derived value does not follow state that it creates itself.
  readonly #settings: ReadonlyMap<string, ViewSettings> = $derived.by(() => {
    const settings = new Map(settingsByProject.get(workbench.project));
    for (const buffer of this.buffers)
      if (!settings.has(buffer.name)) settings.set(buffer.name, new ViewSettings(buffer));
    settingsByProject.set(workbench.project, settings);
    return settings;
  });

  readonly shown: ShownBuffer | undefined = $derived.by(() => {
    const { buffers } = this;
    const buffer =
      buffers.find(({ name }) => name === workbench.bufferName) ??
      buffers.findLast(({ written }) => written) ??
      buffers.find(({ name }) => workbench.experiment?.buffers[name]?.file !== undefined) ??
      buffers[0];
    return buffer && this.#show(buffer);
  });

  /** `shown` and the buffers beside it, in the order of their panes. */
  readonly panes: readonly ShownBuffer[] = $derived.by(() => {
    const { shown } = this;
    if (!shown) return [];
    const { names, leader } = this.#split;
    const isListed = names.includes(shown.buffer.name);
    const others = (name: string): ShownBuffer[] =>
      this.buffers.filter((buffer) => buffer.name === name).map((buffer) => this.#show(buffer));
    const panes = names.flatMap((name) =>
      name === (isListed ? shown.buffer.name : leader) ? [shown] : others(name),
    );
    return panes.includes(shown) ? panes : [shown];
  });

  readonly selection: Selection | undefined = $derived.by(() => {
    const { shown } = this;
    if (!shown?.cell) return undefined;
    const pixel = shown.shape.length > 1 ? new Picture(shown).pixelOf(shown.cell) : undefined;
    return { buffer: shown.buffer.name, ...shown.asDeclared(shown.cell), pixel };
  });

  #show(buffer: BufferSummary): ShownBuffer {
    const wanted = this.comparison && pairOf(this.comparison, buffer.name);
    const comparison = wanted && canCompare(buffer, wanted) ? wanted : undefined;
    return new ShownBuffer(buffer, this.#settings.get(buffer.name)!, comparison, this.side);
  }

  /** Adds a pane. Panes stand in the experiment's order, which mostly puts an input before its output. */
  showBeside(name: string): void {
    const leader = this.shown?.buffer.name;
    const wanted = [name, ...this.panes.map(({ buffer }) => buffer.name)];
    const names = this.buffers.map((buffer) => buffer.name).filter((each) => wanted.includes(each));
    if (names.length <= MOST_PANES) this.#split = { names, leader };
  }

  closePane(name: string): void {
    const names = this.panes.map(({ buffer }) => buffer.name).filter((each) => each !== name);
    if (this.shown?.buffer.name === name) workbench.bufferName = names.at(-1);
    this.#split = { names, leader: this.shown?.buffer.name };
  }

  /** Records the panes as they are now, after another buffer has been chosen. */
  keepPanes(): void {
    const leader = this.shown?.buffer.name;
    if (leader !== this.#split.leader)
      this.#split = { names: this.panes.map(({ buffer }) => buffer.name), leader };
  }

  /** Selects a cell, under the buffer's own type, and shows it in the table. */
  reveal(name: string, index: number, field: number = 0): void {
    workbench.inspect(name);
    const settings = this.#settings.get(name);
    if (!settings) return;
    if (settings.readAs) settings.reinterpret(undefined);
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
      this.#held = await workbench.whileOpen(engine.pin(keep));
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
    if (buffers && result === runner.result) this.#held = buffers;
  }
}

export const viewer = new Viewer();
