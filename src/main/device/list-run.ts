// Runs a command list. Its operations gather into one list for the executor, until a mirror must be copied or an address
// written. The operations so far then run first, so that such work is never inside a pair of timestamps.
import { viewOf } from "../../experiment/data/number-types.ts";
import type { Context } from "../../native/context.ts";
import { copyOf, type Operation, type SingleOperation } from "../../native/operations.ts";
import type { Pipeline } from "../../native/pipeline.ts";
import { addSpans, type Timing } from "../../native/timestamps.ts";
import type { Command, Dispatch, ShaderDispatch } from "../../protocol/device-api.ts";
import type { AddressedBuffer } from "../../protocol/resources.ts";
import { bufferUsesOf, type BufferUse } from "./bindings.ts";
import { contentsOf, type PlainCommand } from "./command-list.ts";
import type { HeldBuffer, HeldBuffers } from "./held-buffers.ts";
import { needsMirror, type Mirror } from "./mirrors.ts";

/** The operations that run each dispatch once. */
type LoweredDispatches = ReadonlyMap<Dispatch, readonly SingleOperation[]>;

interface Use extends Pick<BufferUse, "reads" | "writes"> {
  readonly held: HeldBuffer;
  /** Absent if the buffer itself is used. */
  readonly mirror?: Mirror;
}

/** For each pipeline, the images and samplers that it has had an empty dispatch with. */
const warmedUp = new WeakMap<Pipeline, Set<string>>();

export class ListRun {
  private readonly spansNs: (number | undefined)[] = [];
  private wallNs = 0;
  private pending: Operation[] = [];
  /** The span that each pending pair of timestamps adds to. */
  private pairs: number[] = [];
  private span: number | undefined;
  private isTiming = false;
  /** How often the list runs a dispatch: in all, so far, and in the pending operations. */
  private runs = 0;
  private doneRuns = 0;
  private pendingRuns = 0;
  /** The mirrors that hold newer contents than their buffers. */
  private readonly written = new Map<HeldBuffer, Mirror>();
  /** The revision at which each buffer that holds addresses was given them. */
  private readonly addressed = new Map<string, number>();

  constructor(
    private readonly context: Context,
    private readonly buffers: HeldBuffers,
    private readonly lowered: LoweredDispatches,
    private readonly onProgress?: (fraction: number) => void,
  ) {}

  /** `first` comes before the commands. Afterwards, every buffer holds its own newest contents. */
  run(first: readonly Operation[], commands: readonly Command[]): Timing {
    this.pending.push(...first);
    for (const plain of commands.flatMap(contentsOf))
      if (plain.kind === "dispatch") this.runs += plain.repeat ?? 1;
    for (const command of commands) {
      this.span = command.kind === "span" ? this.spansNs.push(0) - 1 : undefined;
      for (const plain of contentsOf(command)) this.add(plain);
      this.startTiming();
      this.stopTiming();
    }
    this.submit();
    for (const held of this.written.keys()) this.bringHome(held);
    return { spansNs: this.spansNs, wallNs: this.wallNs };
  }

  private add(command: PlainCommand): void {
    const { buffers } = this;
    if (command.kind === "dispatch") return this.dispatch(command.dispatch, command.repeat ?? 1);
    if (command.kind === "fill") {
      const held = buffers.get(command.buffer);
      return this.push({ kind: "fill", range: held.buffer.whole, word: command.word }, [
        { held, reads: false, writes: true },
      ]);
    }
    const source = buffers.get(command.from);
    const target = buffers.checkRange(command.to, 0, source.byteLength);
    if (target === source.buffer || source.byteLength === 0) return;
    this.push(copyOf(source.buffer, target, source.byteLength), [
      { held: source, reads: true, writes: false },
      { held: buffers.get(command.to), reads: false, writes: true },
    ]);
  }

  private dispatch(dispatch: Dispatch, repeat: number): void {
    const operations = this.lowered.get(dispatch) ?? [];
    const uses = bufferUsesOf(dispatch).map(({ buffer, texels, reads, writes }): Use => {
      const held = this.buffers.get(buffer);
      return {
        held,
        reads,
        writes,
        mirror: texels && needsMirror(texels) ? held.mirrors.get(held, texels) : undefined,
      };
    });
    if (!("kernel" in dispatch)) {
      this.writeAddresses(dispatch.addresses ?? []);
      this.warmUp(dispatch, uses);
    }
    // Each repeat must see what the last one left in the buffers, so such a dispatch has copies between its repeats.
    const isCopiedBack = uses.some(({ held, mirror, writes }) =>
      uses.some(
        (other) =>
          writes && other.held === held && (other.mirror !== mirror || (mirror?.isConverted && other.reads)),
      ),
    );
    const count = isCopiedBack ? 1 : repeat;
    for (let done = 0; done < repeat; done += count) {
      this.push({ kind: "repeat", count, operations }, uses);
      this.pendingRuns += count;
    }
  }

  private push(operation: Operation, uses: readonly Use[]): void {
    for (const use of uses) this.makeCurrent(use);
    this.startTiming();
    this.pending.push(operation);
    for (const { held, mirror, writes } of uses) {
      if (writes && mirror) this.written.set(held, mirror);
      else if (writes) held.revision++;
    }
  }

  private makeCurrent({ held, mirror, reads }: Use): void {
    const isNewest = mirror && this.written.get(held) === mirror;
    if (isNewest && !(reads && mirror.isConverted)) return;
    this.bringHome(held);
    if (!mirror || mirror.isCurrent) return;
    this.submit();
    mirror.load();
  }

  private bringHome(held: HeldBuffer): void {
    const mirror = this.written.get(held);
    if (!mirror) return;
    this.submit();
    this.written.delete(held);
    mirror.store();
  }

  /** A copy may have replaced the addresses in a buffer, and defragmentation may have outdated them. */
  private writeAddresses(addresses: readonly AddressedBuffer[]): void {
    const { buffers } = this;
    const stale = addresses.filter(
      ({ cells }) => cells && this.addressed.get(cells.buffer) !== buffers.get(cells.buffer).revision,
    );
    for (const { buffer, cells } of stale) {
      const { buffer: holder, offset, stride, count } = cells!;
      const { address } = buffers.get(buffer).buffer;
      this.bringHome(buffers.get(holder));
      this.submit();
      const bytes = new Uint8Array((count - 1) * stride + 8);
      const view = viewOf(bytes);
      buffers.read(holder, offset, bytes);
      for (let cell = 0; cell < count; cell++) view.setBigUint64(cell * stride, address, true);
      buffers.write(holder, offset, bytes);
      this.addressed.set(holder, buffers.get(holder).revision);
    }
  }

  /** Some drivers compile a shader again for its formats and samplers, at its first dispatch with them. */
  private warmUp(dispatch: ShaderDispatch, uses: readonly Use[]): void {
    if (!this.context.device.traits.compilesAtFirstDispatch) return;
    const views = dispatch.bindings.filter(({ type }) => type !== "storage" && type !== "uniform");
    const operation = this.lowered.get(dispatch)?.[0];
    if (views.length === 0 || operation?.kind !== "dispatch") return;
    const key = JSON.stringify(views.map((view) => ({ ...view, buffer: undefined })));
    const known = warmedUp.get(operation.pipeline) ?? new Set();
    if (known.has(key)) return;
    warmedUp.set(operation.pipeline, known.add(key));
    for (const use of uses) this.makeCurrent(use);
    this.submit();
    this.context.executor.run([{ ...operation, groups: [0, 0, 0] }]);
  }

  private startTiming(): void {
    if (this.span === undefined || this.isTiming) return;
    this.pending.push({ kind: "timestamp", query: 2 * this.pairs.length });
    this.pairs.push(this.span);
    this.isTiming = true;
  }

  private stopTiming(): void {
    if (this.isTiming) this.pending.push({ kind: "timestamp", query: 2 * this.pairs.length - 1 });
    this.isTiming = false;
  }

  private submit(): void {
    this.stopTiming();
    const { pending, pairs } = this;
    if (pending.length === 0) return;
    [this.pending, this.pairs] = [[], []];
    const { spansNs, wallNs } = this.context.executor.execute(pending, (fraction) =>
      this.onProgress?.((this.doneRuns + fraction * this.pendingRuns) / this.runs),
    );
    [this.doneRuns, this.pendingRuns] = [this.doneRuns + this.pendingRuns, 0];
    this.wallNs += wallNs;
    pairs.forEach((span, pair) => (this.spansNs[span] = addSpans(this.spansNs[span], spansNs[pair])));
  }
}
