import { accessKey, type AccessProfile, type ExecutionProfile } from "../../../compiler/base/guidance.ts";
import { mergeSpans, type Span } from "../../../compiler/base/spans.ts";
import type { ExecutionCounts } from "../../../protocol/reference.ts";
import { CONTROL, OWN_MEMORY_LIMIT, PROFILE_LINE_BYTES, SLOT_BITS, type Region } from "../model/layout.ts";
import type { CpuTrap } from "../model/types.ts";
import type { RealMemory } from "./real-memory.ts";

interface Seen {
  start: number;
  end: number;
  readonly regions: Set<Region>;
  wasMisaligned: boolean;
}

/** Records where each instruction's accesses go, and what each indirect call reaches. */
export class ProfileRecorder {
  private memoryBytes = 0;
  private readonly accesses = new Map<number, Seen>();
  private readonly callees = new Map<number, Set<number>>();
  /** For reads and for writes: by the first line of a range, the furthest end of any range from there. */
  private readonly ranges = [new Map<number, number>(), new Map<number, number>()] as const;

  constructor(
    private readonly real: RealMemory,
    private readonly regions: readonly Region[],
  ) {}

  /** A load or a store, which stands for any other of the same alignment in its line. */
  access(address: number, width: number, write: boolean): void {
    const isMisaligned = address % Math.min(width, 4) !== 0;
    const lastStart = (address | (PROFILE_LINE_BYTES - 4)) >>> 0;
    this.range(address, lastStart + width, write, isMisaligned);
  }

  range(address: number, end: number, write: boolean, isMisaligned: boolean): void {
    if (end === address) return;
    const key = accessKey(this.real.get(CONTROL.site), write);
    let seen = this.accesses.get(key);
    if (!seen)
      this.accesses.set(key, (seen = { start: Infinity, end: 0, regions: new Set(), wasMisaligned: false }));
    seen.wasMisaligned ||= isMisaligned;
    if (address >= OWN_MEMORY_LIMIT) {
      const slot = address >>> SLOT_BITS;
      seen.regions.add(
        this.regions.find(({ firstSlot, slotCount }) => slot >= firstSlot && slot < firstSlot + slotCount)!,
      );
      return;
    }
    const start = address - (address % PROFILE_LINE_BYTES);
    const ranges = this.ranges[write ? 1 : 0];
    if ((ranges.get(start) ?? 0) < end) ranges.set(start, end);
    [seen.start, seen.end] = [Math.min(seen.start, start), Math.max(seen.end, end)];
  }

  call(callee: number): void {
    const site = this.real.get(CONTROL.site);
    this.callees.set(site, (this.callees.get(site) ?? new Set<number>()).add(callee));
  }

  resize(byteLength: number): void {
    this.memoryBytes = Math.max(this.memoryBytes, byteLength);
  }

  finish(
    invocations: number,
    counts: Pick<ExecutionCounts, "offsets" | "executions">,
    traps: readonly CpuTrap[],
  ): ExecutionProfile {
    const accesses = new Map<number, AccessProfile>();
    for (const [key, { start, end, regions, wasMisaligned }] of this.accesses) {
      const names = [...regions].map(({ buffer, parameter }) => buffer ?? parameter!);
      accesses.set(key, {
        ...(end > 0 && { own: { start, end } }),
        regions: names,
        wasMisaligned,
        trapped: false,
      });
    }
    for (const key of traps.flatMap(({ position }) =>
      [false, true].map((write) => accessKey(position.offset, write)),
    ))
      accesses.set(key, { regions: [], wasMisaligned: false, ...accesses.get(key), trapped: true });
    const executions = new Map<number, number>();
    counts.executions.forEach((count, index) => count > 0 && executions.set(counts.offsets[index]!, count));
    const [read, written] = this.ranges.map((ranges) =>
      mergeSpans(
        [...ranges].map(([start, end]) => ({ start, end })),
        1,
      ),
    ) as [Span[], Span[]];
    const callees = new Map(
      [...this.callees].map(([site, reached]) => [site, [...reached].sort((a, b) => a - b)]),
    );
    return { invocations, executions, accesses, callees, read, written, memoryBytes: this.memoryBytes };
  }
}
