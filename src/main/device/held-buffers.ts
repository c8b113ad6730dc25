import type { DeviceBuffer } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";
import { copyOf } from "../../native/operations.ts";
import type { BufferInfo } from "../../protocol/device-api.ts";
import { DeviceError, isOutOfMemory } from "../../protocol/device.ts";
import type { Placement } from "../../protocol/memory.ts";
import { Mirrors } from "./mirrors.ts";

export interface HeldBuffer {
  readonly buffer: DeviceBuffer;
  readonly byteLength: number;
  /** The placement as text, for comparison with later requests. */
  readonly placement: string;
  /** It was made with zeros, and nothing has written it since. */
  isZero: boolean;
  /** It rises whenever the bytes may have changed. */
  revision: number;
  readonly mirrors: Mirrors;
}

/** A buffer's initial bytes, in pieces. Without pieces, the buffer holds zeros. */
export type Pieces = Iterable<{ readonly offset: number; readonly bytes: Uint8Array }>;

function markWritten(held: HeldBuffer): void {
  held.isZero = false;
  held.revision++;
}

/** The buffers that a device holds, by name. */
export class HeldBuffers {
  private readonly held = new Map<string, HeldBuffer>();

  /** `reclaim` frees what memory it can, and says whether there was any. */
  constructor(
    private readonly context: Context,
    private readonly reclaim: () => boolean,
  ) {}

  names(): string[] {
    return [...this.held.keys()];
  }

  find(name: string): HeldBuffer | undefined {
    return this.held.get(name);
  }

  get(name: string): HeldBuffer {
    const held = this.held.get(name);
    if (!held)
      throw new DeviceError("request", `the device holds no buffer "${name}"`, "run the experiment first");
    return held;
  }

  describe(name: string): BufferInfo {
    const { buffer, byteLength } = this.get(name);
    const { place, reason } = buffer.allocation;
    const isAddressable = this.context.device.enabledFeatures.has("bufferDeviceAddress");
    return {
      name,
      byteLength,
      memoryType: place.block.type.index,
      reason,
      ...(isAddressable && { address: buffer.address }),
    };
  }

  /** If `pieces` throws, there is no buffer of that name afterwards. */
  create(name: string, byteLength: number, placement: Placement | undefined, pieces?: Pieces): void {
    const held = this.reserve(name, byteLength, placement);
    const { buffer } = held;
    held.isZero = !pieces;
    held.mirrors.release();
    try {
      if (!pieces) return this.context.executor.run([{ kind: "fill", range: buffer.whole, word: 0 }]);
      // Kernels read whole words, so the padding must not hold what the memory held before.
      this.context.transfers.write(buffer, byteLength, new Uint8Array(buffer.size - byteLength));
      for (const { offset, bytes } of pieces) this.write(name, offset, bytes);
    } catch (error) {
      this.destroy(name);
      throw error;
    }
  }

  write(name: string, offset: number, bytes: Uint8Array): void {
    markWritten(this.get(name));
    this.context.transfers.write(this.checkRange(name, offset, bytes.length), offset, bytes);
  }

  read(name: string, offset: number, target: Uint8Array): void {
    this.context.transfers.read(this.checkRange(name, offset, target.length), offset, target);
  }

  copy(from: string, to: string): void {
    if (from === to) return;
    const { buffer, byteLength } = this.get(from);
    const existing = this.held.get(to);
    const target = existing?.byteLength === byteLength ? existing : this.reserve(to, byteLength, undefined);
    markWritten(target);
    this.context.executor.run([copyOf(buffer, target.buffer)]);
  }

  destroy(name: string): void {
    const held = this.held.get(name);
    this.held.delete(name);
    held?.mirrors.release();
    if (held) this.context.destroyBuffer(held.buffer);
  }

  /** Call it between runs. */
  trimMirrors(): void {
    for (const { mirrors } of this.held.values()) mirrors.trim();
  }

  checkRange(name: string, offset: number, length: number): DeviceBuffer {
    const { buffer, byteLength } = this.get(name);
    if (
      Number.isInteger(offset) &&
      Number.isInteger(length) &&
      offset >= 0 &&
      length >= 0 &&
      offset + length <= byteLength
    )
      return buffer;
    throw new DeviceError(
      "request",
      `bytes ${offset} to ${offset + length} are not within buffer "${name}" (${byteLength} bytes)`,
    );
  }

  /** A buffer of that name and size, with undefined contents. A failure leaves the old one whole. */
  private reserve(name: string, byteLength: number, placement: Placement | undefined): HeldBuffer {
    if (!Number.isSafeInteger(byteLength) || byteLength < 0)
      throw new DeviceError("request", `buffer "${name}" cannot have ${byteLength} bytes`);
    const existing = this.held.get(name);
    const placementText = JSON.stringify(placement ?? {});
    if (existing?.byteLength === byteLength && existing.placement === placementText) return existing;
    let buffer: DeviceBuffer;
    try {
      buffer = this.context.createBuffer({ name, byteLength, placement });
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      const freed = [this.reclaim(), ...Array.from(this.held.values(), ({ mirrors }) => mirrors.release())];
      if (!freed.includes(true)) throw error;
      buffer = this.context.createBuffer({ name, byteLength, placement });
    }
    this.destroy(name);
    const mirrors = new Mirrors(this.context);
    const held = { buffer, byteLength, placement: placementText, isZero: false, revision: 0, mirrors };
    this.held.set(name, held);
    return held;
  }
}
