import type { ExecutionCounts } from "../../../protocol/reference.ts";
import { ENTRY, entryOfSlot, type Region, SLOT_BITS, SLOT_COUNT } from "../model/layout.ts";
import type { RealMemory } from "./real-memory.ts";
import { ThrownTrap } from "./traps.ts";

type Traffic = Pick<ExecutionCounts, "bytesRead" | "bytesWritten" | "sharedBytes">;

/** Keeps the table through which instrumented code turns a kernel's addresses into real ones. */
export class AddressSpace {
  private readonly owners: (Region | undefined)[] = Array.from({ length: 2 * SLOT_COUNT });

  constructor(
    private readonly real: RealMemory,
    regions: readonly Region[],
  ) {
    for (const region of regions) {
      this.owners.fill(region, region.firstSlot, region.firstSlot + region.slotCount);
      this.map(region);
    }
  }

  map({ address, base, byteLength, firstSlot, slotCount }: Region): void {
    for (let slot = firstSlot; slot < firstSlot + slotCount; slot++) {
      const entry = entryOfSlot(slot);
      this.real.set(entry + ENTRY.address, address);
      this.real.set(entry + ENTRY.base, base);
      for (let size = 0; size <= 4; size++) {
        this.real.set(entry + ENTRY.limits + 4 * size, Math.max(0, byteLength - 2 ** size + 1));
      }
    }
  }

  outOfBounds(slot: number, offset: number, write: boolean): ThrownTrap {
    const region = this.owners[slot];
    if (!region) return new ThrownTrap("memory-out-of-bounds");
    return new ThrownTrap("buffer-out-of-bounds", { buffer: region.buffer ?? "shared", byte: offset, write });
  }

  /** The real address of a bulk instruction's range, which is also counted as traffic. */
  translate(address: number, length: number, write: boolean, ownBytes: number): number {
    const slot = address >>> SLOT_BITS;
    const entry = entryOfSlot(slot);
    const offset = address - (this.real.get(entry + ENTRY.address) >>> 0);
    const size = this.owners[slot]?.byteLength ?? ownBytes;
    if (offset < 0 || offset + length > size) throw this.outOfBounds(slot, offset, write);
    const tally = entry + (write ? ENTRY.bytesWritten : ENTRY.bytesRead);
    this.setTally(tally, this.tally(tally) + length);
    return (this.real.get(entry + ENTRY.base) >>> 0) + offset;
  }

  traffic(): Traffic {
    const total = (shared: boolean, field: number): number =>
      this.owners.reduce((sum, region, slot) => {
        const counts = region && (region.buffer === undefined) === shared;
        return counts ? sum + this.tally(entryOfSlot(slot) + field) : sum;
      }, 0);
    return {
      bytesRead: total(false, ENTRY.bytesRead),
      bytesWritten: total(false, ENTRY.bytesWritten),
      sharedBytes: total(true, ENTRY.bytesRead) + total(true, ENTRY.bytesWritten),
    };
  }

  private tally(address: number): number {
    return (this.real.get(address) >>> 0) + this.real.get(address + 4) * 2 ** 32;
  }

  private setTally(address: number, value: number): void {
    this.real.set(address, value);
    this.real.set(address + 4, value / 2 ** 32);
  }
}
