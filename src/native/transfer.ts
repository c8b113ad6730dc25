import { DeviceBuffer } from "./buffer.ts";
import type { Device } from "./device.ts";
import type { Executor } from "./executor.ts";
import type { Allocator } from "./memory/allocator.ts";
import { LinearAllocator } from "./memory/linear.ts";
import type { Range } from "./memory/range.ts";
import { hasFlag } from "./memory/type-choice.ts";
import type { CopyRegion } from "./operations.ts";

const RING_BYTES = 16 * 2 ** 20;
/** Several fit in a ring, so the host copies one while the device copies another. */
const PIECE_BYTES = RING_BYTES / 4;
/** The largest `nonCoherentAtomSize` that Vulkan allows, so that no two pieces share an atom. */
const PIECE_ALIGNMENT = 256;

type Direction = "upload" | "readback";

/** Moves bytes between the host and buffers: directly where that is fast, and otherwise through a staging ring. */
export class Transfers {
  private readonly rings: Partial<Record<Direction, DeviceBuffer>> = {};

  constructor(
    private readonly device: Device,
    private readonly allocator: Allocator,
    private readonly executor: Executor,
    private readonly alwaysStage: boolean,
  ) {}

  write(buffer: DeviceBuffer, offset: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    if (!this.alwaysStage && hasFlag(buffer.allocation.place.block.type, "host-visible"))
      return buffer.writeMapped(offset, bytes);
    const ring = this.ring("upload");
    this.stream(bytes.length, (start, { offset: slot, size }) => {
      ring.writeMapped(slot, bytes.subarray(start, start + size));
      this.executor.start([
        { kind: "copy", from: { buffer: ring, offset: slot }, to: { buffer, offset: offset + start }, size },
      ]);
    });
  }

  read(buffer: DeviceBuffer, offset: number, target: Uint8Array): void {
    if (target.length === 0) return;
    if (this.readsDirectly(buffer, target.length)) return buffer.readMapped(offset, target);
    const ring = this.ring("readback");
    this.stream(
      target.length,
      (start, { offset: slot, size }) =>
        this.executor.start([
          {
            kind: "copy",
            from: { buffer, offset: offset + start },
            to: { buffer: ring, offset: slot },
            size,
          },
        ]),
      (start, { offset: slot, size }) => ring.readMapped(slot, target.subarray(start, start + size)),
    );
  }

  /** Reads ranges into `target`, end to end. Those that fit in the staging ring together take one submission. */
  gather(buffer: DeviceBuffer, ranges: readonly Range[], target: Uint8Array): void {
    let regions: CopyRegion[] = [];
    let [done, staged] = [0, 0];
    const flush = (): void => {
      if (regions.length === 0) return;
      const ring = this.ring("readback");
      this.executor.run([{ kind: "gather", from: buffer, to: ring, regions }]);
      ring.readMapped(0, target.subarray(done, done + staged));
      [regions, done, staged] = [[], done + staged, 0];
    };
    for (const { offset, size } of ranges) {
      if (staged + size > RING_BYTES) flush();
      if (size > RING_BYTES) this.read(buffer, offset, target.subarray(done, (done += size)));
      else if (size > 0) regions.push({ srcOffset: offset, dstOffset: (staged += size) - size, size });
    }
    flush();
  }

  /** Whether a read of more than a few words costs a submission. */
  stagesReads(buffer: DeviceBuffer): boolean {
    return !this.readsDirectly(buffer, Infinity);
  }

  destroy(): void {
    for (const ring of Object.values(this.rings)) ring.destroy();
  }

  /** Uncached memory is so slow to read that anything above a few words goes through staging. */
  private readsDirectly(buffer: DeviceBuffer, byteLength: number): boolean {
    const { type } = buffer.allocation.place.block;
    return (
      !this.alwaysStage &&
      hasFlag(type, "host-visible") &&
      (hasFlag(type, "host-cached") || byteLength <= PIECE_ALIGNMENT)
    );
  }

  private ring(usage: Direction): DeviceBuffer {
    const options = {
      name: `${usage} staging`,
      byteLength: RING_BYTES,
      placement: { usage, dedicated: true },
      internal: true,
    };
    return (this.rings[usage] ??= new DeviceBuffer(this.device, this.allocator, options));
  }

  /** `begin` submits one copy for each piece, and `finish` is told when it is done. */
  private stream(
    byteLength: number,
    begin: (start: number, slot: Range) => unknown,
    finish?: (start: number, slot: Range) => void,
  ): void {
    const { queue } = this.executor;
    const slots = new LinearAllocator(RING_BYTES);
    const inFlight: { start: number; slot: Range }[] = [];
    try {
      for (let start = 0; start < byteLength || inFlight.length > 0;) {
        const size = Math.min(PIECE_BYTES, byteLength - start);
        const offset = size > 0 ? slots.allocate(size, PIECE_ALIGNMENT) : undefined;
        if (offset !== undefined) {
          const slot = { offset, size };
          begin(start, slot);
          inFlight.push({ start, slot });
          start += slot.size;
          continue;
        }
        for (const oldest of inFlight.splice(0, 1)) {
          queue.drain(inFlight.length);
          finish?.(oldest.start, oldest.slot);
          slots.free(oldest.slot.offset);
        }
      }
    } finally {
      queue.drain();
    }
  }
}
