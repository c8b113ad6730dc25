import type { InstrumentedProgram } from "../instrument/program.ts";
import { ACCESS } from "../model/layout.ts";
import type { DataRace, RaceAccess } from "../model/types.ts";
import {
  CELL_WORDS,
  INVOCATION,
  RECORD_WORDS,
  Shadow,
  SHADOW_PAGE_BITS,
  type ShadowPage,
  SITE,
  TIME,
} from "./shadow.ts";
import { positionAtOffset } from "./traps.ts";

const KIND_BITS = ACCESS.write | ACCESS.atomic;
const KINDS = [0, ACCESS.write, ACCESS.atomic, KIND_BITS];
/** For each kind of access, those that it races with: one of the two writes, and not both are atomic. */
const CONFLICTS = KINDS.map((kind) =>
  KINDS.filter((other) => (kind | other) & ACCESS.write && !(kind & other & ACCESS.atomic)),
);
const PAGE_MASK = 2 ** SHADOW_PAGE_BITS - 1;
/** Pairs of instructions. An unrolled loop makes many of them from one pair of lines. */
const MOST_RACES = 10_000;

/**
 * Finds accesses by two invocations that nothing orders. Workgroups run one after another, so a clock that
 * ticks at each group, barrier and atomic write is enough to tell where an earlier access belongs.
 *
 * Atomics order accesses too: when the earlier invocation has since made an atomic write, and the later one
 * has used the value of that write or of a later one. Which location they used is not compared, so this can
 * hide a race, but never invents one.
 */
export class RaceCheck {
  /** By pair of instructions. `counted` is the number of the last access that was added to `count`. */
  private readonly found = new Map<
    number,
    { race: Omit<DataRace, "count">; count: number; counted: number }
  >();
  private accesses = 0;
  private readonly shadow: Shadow;
  private readonly sharedStart: number;
  private clock = 0;
  private groupStart = 0;
  private lastBarrier = 0;
  /** Warps run one after another between barriers, so the accesses from the one time to the other are the running warp's. */
  private warpStart = 0;
  private lastWarpSync = 0;
  /** By invocation: its accesses up to this time were followed by an atomic write. */
  private readonly released: Uint32Array;
  private groupReleased = 0;
  /** By invocation: the time of the latest atomic write that it has seen. */
  private readonly acquired: Uint32Array;
  private groupAcquired = 0;
  private acquiredAtBarrier = 0;

  constructor(
    private readonly program: InstrumentedProgram,
    invocations: number,
  ) {
    const { regions, end } = program.layout;
    this.shadow = new Shadow(end);
    this.sharedStart = regions.find(({ buffer }) => buffer === undefined)?.base ?? end;
    this.released = new Uint32Array(invocations);
    this.acquired = new Uint32Array(invocations);
  }

  get races(): DataRace[] {
    return [...this.found.values()].map(({ race, count }) => ({ ...race, count }));
  }

  beginGroup(): void {
    this.groupStart = this.lastBarrier = ++this.clock;
    this.groupReleased = this.groupAcquired = this.acquiredAtBarrier = 0;
  }

  barrier(): void {
    this.lastBarrier = ++this.clock;
    this.acquiredAtBarrier = this.groupAcquired;
  }

  beginWarp(): void {
    this.warpStart = ++this.clock;
  }

  syncWarp(): void {
    this.lastWarpSync = ++this.clock;
  }

  endGroup(invocations: Iterable<number>): void {
    if (this.groupReleased === 0) return;
    for (const id of invocations) this.released[id] = Math.max(this.released[id]!, this.groupReleased);
  }

  observe(address: number, length: number, access: number, invocation: number, site: number): void {
    const kind = access & KIND_BITS;
    this.accesses++;
    const narrow = ((address | length) & 3) !== 0;
    for (let at = address; at < address + length;) {
      const page = this.shadow.page(at, kind, narrow);
      const cell = ((at & PAGE_MASK) >> page.cellBits) * CELL_WORDS;
      if (access & ACCESS.acquires) this.acquire(page.cells[KIND_BITS], cell, invocation);
      this.findConflicts(page, cell, at, kind, invocation, site);
      this.record(page.cells[kind]!, cell, at, invocation, site);
      at += 1 << page.cellBits;
    }
    if (kind === KIND_BITS) {
      this.released[invocation] = this.clock++;
      if (this.lastBarrier > this.groupStart) this.groupReleased = this.lastBarrier - 1;
    }
  }

  private acquire(atomicWrites: Uint32Array | undefined, cell: number, invocation: number): void {
    if (!atomicWrites) return;
    const latest = Math.max(atomicWrites[cell + TIME]!, atomicWrites[cell + RECORD_WORDS + TIME]!);
    this.acquired[invocation] = Math.max(this.acquired[invocation]!, latest);
    this.groupAcquired = Math.max(this.groupAcquired, latest);
  }

  /** Whether a record is empty, or happens before this access: in the same invocation, before a barrier or its warp's sync, or in an earlier group's workgroup memory. */
  private precedes(cells: Uint32Array, record: number, address: number, invocation: number): boolean {
    const time = cells[record + TIME]!;
    if (time < this.groupStart) return time === 0 || address >= this.sharedStart;
    if (time >= this.warpStart && time < this.lastWarpSync) return true;
    return time < this.lastBarrier || cells[record + INVOCATION] === invocation;
  }

  private findConflicts(
    page: ShadowPage,
    cell: number,
    address: number,
    kind: number,
    invocation: number,
    site: number,
  ): void {
    for (const other of CONFLICTS[kind]!) {
      const cells = page.cells[other];
      for (let record = cell; cells && record < cell + CELL_WORDS; record += RECORD_WORDS) {
        if (this.precedes(cells, record, address, invocation)) continue;
        const [time, earlier] = [cells[record + TIME]!, cells[record + INVOCATION]!];
        const seen = Math.max(this.acquired[invocation]!, this.acquiredAtBarrier);
        if (time <= this.released[earlier]! && time <= seen) continue;
        const key = Math.min(site, cells[record + SITE]!) * 2 ** 26 + Math.max(site, cells[record + SITE]!);
        const known = this.found.get(key);
        if (known && known.counted !== this.accesses) {
          known.count++;
          known.counted = this.accesses;
        }
        if (known || this.found.size >= MOST_RACES) continue;
        const { buffer, base } = this.program.layout.regions.findLast((region) => region.base <= address)!;
        const race = {
          buffer,
          byte: address - base,
          earlier: this.describe(other, earlier, cells[record + SITE]!),
          later: this.describe(kind, invocation, site),
          sameGroup: time >= this.groupStart,
        };
        this.found.set(key, { race, count: 1, counted: this.accesses });
      }
    }
  }

  /** Keeps the accesses of two different invocations, so at least one differs from whichever invocation comes next. */
  private record(cells: Uint32Array, cell: number, address: number, invocation: number, site: number): void {
    const record = this.precedes(cells, cell, address, invocation) ? cell : cell + RECORD_WORDS;
    cells[record + TIME] = this.clock;
    cells[record + INVOCATION] = invocation;
    cells[record + SITE] = site;
  }

  private describe(kind: number, invocation: number, site: number): RaceAccess {
    const position = positionAtOffset(this.program.module, site);
    return {
      invocation,
      position,
      write: Boolean(kind & ACCESS.write),
      atomic: Boolean(kind & ACCESS.atomic),
    };
  }
}
