import { setImmediate } from "node:timers/promises";
import { elementRuns } from "../../experiment/data/chunks.ts";
import { layoutOf, type ElementLayout, type Field } from "../../experiment/data/element-type.ts";
import { DataError, quote } from "../../experiment/data/errors.ts";
import type { BufferReference, BufferView } from "../../protocol/inspect.ts";
import { ElementSpan } from "./element-span.ts";
import type { BufferStore, StoredBuffer } from "./buffer-store.ts";

/** How long a scan may keep the process from answering anything else. */
const TURN_MILLISECONDS = 4;
/** The most that one trip to the device brings back. */
export const GATHERED_BYTES = 16 * 2 ** 20;

/** Consecutive elements. */
export interface Run {
  readonly first: number;
  readonly count: number;
}

/** Reads one view of a buffer for one query. A block is valid until the next is read. */
export class ViewReader {
  readonly layout: ElementLayout;
  /** The number of whole elements. Bytes left over are ignored. */
  readonly length: number;
  private readonly byteLength: number;
  private bytes = new Uint8Array(0);
  private againstBytes = new Uint8Array(0);
  private scratch = new Float64Array(0);
  private turnStart = performance.now();

  constructor(
    private readonly store: BufferStore,
    readonly view: BufferView,
    private readonly signal?: AbortSignal,
    /** While this returns true, a scan pauses so that more urgent queries can run. */
    private readonly shouldWait: () => boolean = () => false,
  ) {
    this.layout = layoutOf(view.type);
    this.byteLength = this.find(view).byteLength;
    this.length = Math.floor(this.byteLength / this.layout.stride);
  }

  /** A reader of another view, for the same query. */
  sibling(view: BufferView): ViewReader {
    return new ViewReader(this.store, view, this.signal, this.shouldWait);
  }

  field(position: number): Field {
    const field = this.layout.fields[position];
    if (!field) throw new DataError(`an element has no field ${position}`);
    return field;
  }

  /** Up to `wanted` elements, and fewer at the end of the buffer. */
  async read(first: number, wanted: number): Promise<ElementSpan> {
    if (this.isTurnOver) await this.waitForTurn();
    this.signal?.throwIfAborted();
    const { layout, view } = this;
    const count = this.countFrom(first, wanted);
    if (count > this.scratch.length) {
      this.scratch = new Float64Array(count);
      this.bytes = new Uint8Array(count * layout.stride);
      if (view.against) this.againstBytes = new Uint8Array(count * layout.stride);
    }
    const bytes = this.bytes.subarray(0, count * layout.stride);
    const against = view.against && this.againstBytes.subarray(0, bytes.length);
    if (count > 0) {
      await this.open(view).read(first * layout.stride, bytes);
      if (against)
        await this.open({ name: view.name, snapshot: view.against }).read(first * layout.stride, against);
    }
    return new ElementSpan(layout, first, bytes, against, this.scratch);
  }

  /** Whether a read is slow to start, so that `readRuns` should be given many at once. */
  get gathers(): boolean {
    return this.references.some((reference) => this.open(reference).gather);
  }

  /** One block for each run, in order. */
  async *readRuns(runs: Iterable<Run>): AsyncGenerator<ElementSpan> {
    if (!this.gathers) {
      for (const { first, count } of runs) yield await this.read(first, count);
      return;
    }
    let [batch, bytes]: [Run[], number] = [[], 0];
    for (const { first, count: wanted } of runs) {
      const count = this.countFrom(first, wanted);
      if (bytes + count * this.layout.stride > GATHERED_BYTES) {
        yield* await this.gather(batch, bytes);
        [batch, bytes] = [[], 0];
      }
      batch.push({ first, count });
      bytes += count * this.layout.stride;
    }
    yield* await this.gather(batch, bytes);
  }

  /** The elements from `start` up to `end`, a block at a time. */
  async *scan(start: number = 0, end: number = this.length): AsyncGenerator<ElementSpan> {
    for (const { first, count } of elementRuns(Math.min(end, this.length) - start, this.layout.stride)) {
      yield await this.read(start + first, count);
    }
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    await this.open(this.view).write(offset, bytes);
  }

  private get references(): BufferReference[] {
    const { view } = this;
    return view.against ? [view, { name: view.name, snapshot: view.against }] : [view];
  }

  private get isTurnOver(): boolean {
    return performance.now() - this.turnStart > TURN_MILLISECONDS;
  }

  private async waitForTurn(): Promise<void> {
    do await setImmediate();
    while (this.shouldWait());
    this.turnStart = performance.now();
  }

  private countFrom(first: number, wanted: number): number {
    return Math.max(0, Math.min(wanted, this.length - first));
  }

  private async gather(runs: readonly Run[], byteLength: number): Promise<ElementSpan[]> {
    if (this.isTurnOver) await this.waitForTurn();
    this.signal?.throwIfAborted();
    const { layout } = this;
    const ranges = runs.flatMap(({ first, count }) =>
      count > 0 ? { offset: first * layout.stride, size: count * layout.stride } : [],
    );
    const sides: Uint8Array<ArrayBuffer>[] = [];
    for (const reference of this.references) {
      const [buffer, bytes] = [this.open(reference), new Uint8Array(byteLength)];
      let end = 0;
      if (buffer.gather) buffer.gather(ranges, bytes);
      else
        for (const { offset, size } of ranges) await buffer.read(offset, bytes.subarray(end, (end += size)));
      sides.push(bytes);
    }
    const scratch = new Float64Array(runs.reduce((most, { count }) => Math.max(most, count), 0));
    let end = 0;
    return runs.map(({ first, count }) => {
      const start = end;
      end += count * layout.stride;
      return new ElementSpan(
        layout,
        first,
        sides[0]!.subarray(start, end),
        sides[1]?.subarray(start, end),
        scratch,
      );
    });
  }

  private open(reference: BufferReference): StoredBuffer {
    const buffer = this.find(reference);
    if (buffer.byteLength === this.byteLength) return buffer;
    throw new DataError(
      `${describe(reference)} has ${buffer.byteLength} bytes, not ${this.byteLength}`,
      "only buffers of one size can be compared",
    );
  }

  private find(reference: BufferReference): StoredBuffer {
    const buffer = this.store(reference);
    if (!buffer) throw new DataError(`the device does not hold ${describe(reference)}`, "run the experiment");
    return buffer;
  }
}

function describe({ name, snapshot }: BufferReference): string {
  return `${snapshot ? `the "${snapshot}" copy of ` : ""}buffer ${quote(name)}`;
}
