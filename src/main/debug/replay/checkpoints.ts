import type { Region } from "../../reference/model/layout.ts";
import type { SavedInvocation } from "../../reference/runtime/invocation.ts";
import type { RunInput } from "../code/inputs.ts";
import type { Machine } from "./machine.ts";
import { newTraceState, type Trace, type TraceState } from "./trace.ts";

/** A workgroup, as it is when the traced invocation is about to go on from a wait. */
interface Checkpoint {
  readonly trace: TraceState;
  readonly invocations: readonly SavedInvocation[];
  /** Workgroup memory and the changed pages of the buffers, by real address. */
  readonly memory: ReadonlyMap<number, Uint8Array>;
  readonly bytes: number;
}

const PAGE_BITS = 12;
const MOST_BYTES = 64 * 2 ** 20;
const MOST_CHECKPOINTS = 64;
/** The time between checkpoints, until there are too many. It decides only how long a move takes. */
const FIRST_SPACING_MS = 4;

/** Takes a machine back to its start, or to a moment on the way, so that a move need not run a long workgroup all over again. */
export class Checkpoints {
  /** The buffers lie below this real address. */
  readonly buffersEnd: number;
  private readonly regions: readonly Region[];
  private kept: Checkpoint[] = [];
  private readonly changedPages = new Set<number>();
  private spacingMs = FIRST_SPACING_MS;
  private lastMs = 0;

  constructor(
    private readonly machine: Machine,
    private readonly trace: Trace,
    private readonly before: RunInput["buffers"],
  ) {
    const { regions, end } = machine.probed.program.layout;
    this.regions = regions;
    this.buffersEnd = regions.find(({ buffer }) => buffer === undefined)?.base ?? end;
  }

  noteStore(address: number, length: number): void {
    if (address >= this.buffersEnd) return;
    for (let page = address >>> PAGE_BITS; page <= (address + length - 1) >>> PAGE_BITS; page++)
      this.changedPages.add(page);
  }

  /** Keeps the present moment, if the last one kept is long enough ago. */
  offer(): void {
    const { state } = this.trace;
    const isNew = state.time > (this.kept.at(-1)?.trace.time ?? 0);
    if (!isNew || performance.now() - this.lastMs < this.spacingMs) return;
    const { real, launch } = this.machine;
    const copy = (start: number, length: number): [number, Uint8Array] => [
      start,
      real.bytes.slice(start, start + length),
    ];
    const memory = new Map([
      ...Array.from(this.changedPages, (page) => copy(page * 2 ** PAGE_BITS, 2 ** PAGE_BITS)),
      ...this.regions.flatMap(({ buffer, base, byteLength }) =>
        buffer === undefined ? [copy(base, byteLength)] : [],
      ),
    ]);
    const invocations = launch.runner!.save();
    const arrays = [
      ...memory.values(),
      ...state.written,
      ...invocations.flatMap((each) => [each.frames, each.memory.words]),
    ];
    const bytes = arrays.reduce((sum, array) => sum + (array?.byteLength ?? 0), 0);
    this.kept.push({ trace: structuredClone(state), invocations, memory, bytes });
    while (
      this.kept.length > MOST_CHECKPOINTS ||
      this.kept.reduce((sum, each) => sum + each.bytes, 0) > MOST_BYTES
    ) {
      this.kept = this.kept.filter((_, index) => index % 2 === 1);
      this.spacingMs *= 2;
    }
    this.lastMs = performance.now();
  }

  /** Goes to the last checkpoint before `time`, and returns its invocations. With none, it goes to the start. */
  restore(time: number): Checkpoint["invocations"] | undefined {
    const { real, launch } = this.machine;
    const checkpoint = this.kept.findLast(({ trace }) => trace.time < time);
    launch.setting.instance.reset();
    for (const page of this.changedPages) {
      const start = page * 2 ** PAGE_BITS;
      const { buffer, base } = this.regions.findLast((region) => region.base <= start)!;
      real.bytes.set(this.before[buffer!]!.subarray(start - base, start - base + 2 ** PAGE_BITS), start);
    }
    this.changedPages.clear();
    for (const [start, bytes] of checkpoint?.memory ?? []) {
      real.bytes.set(bytes, start);
      this.noteStore(start, bytes.length);
    }
    this.trace.state = checkpoint ? structuredClone(checkpoint.trace) : newTraceState();
    this.lastMs = performance.now();
    return checkpoint?.invocations;
  }
}
