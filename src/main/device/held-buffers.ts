import type { BufferOptions, DeviceBuffer } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";
import type { Range } from "../../native/memory/range.ts";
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
    const { place, reason, isSpilled } = buffer.allocation;
    const isAddressable = this.context.device.enabledFeatures.has("bufferDeviceAddress");
    return {
      name,
      byteLength,
      memoryType: place.block.type.index,
      reason,
      ...(isSpilled && { isSpilled }),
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

  /** Reads ranges into `target`, end to end. */
  gather(name: string, ranges: readonly Range[], target: Uint8Array): void {
    for (const { offset, size } of ranges) this.checkRange(name, offset, size);
    this.context.transfers.gather(this.get(name).buffer, ranges, target);
  }

  /** Whether each read of it costs a submission. */
  isStaged(name: string): boolean {
    return this.context.transfers.stagesReads(this.get(name).buffer);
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
    const options = { name, byteLength, placement };
    let buffer: DeviceBuffer | undefined;
    if (existing?.byteLength === byteLength && existing.placement === placementText) {
      buffer = existing.buffer.allocation.isSpilled ? this.createOnDevice(options) : undefined;
      if (!buffer) return existing;
    }
    try {
      buffer ??= this.context.createBuffer(options);
    } catch (error) {
      if (!isOutOfMemory(error) || !this.freeSpareMemory()) throw error;
      buffer = this.context.createBuffer(options);
    }
    this.destroy(name);
    // The buffer that it replaces may have been all that kept it off the device.
    const better = buffer.allocation.isSpilled ? this.createOnDevice(options) : undefined;
    if (better) this.context.destroyBuffer(buffer);
    buffer = better ?? buffer;
    const mirrors = new Mirrors(this.context);
    const held = { buffer, byteLength, placement: placementText, isZero: false, revision: 0, mirrors };
    this.held.set(name, held);
    return held;
  }

  /** Undefined if the device's own memory has no room for it. */
  private createOnDevice(options: BufferOptions): DeviceBuffer | undefined {
    this.freeSpareMemory();
    const required = [...(options.placement?.required ?? []), "device-local" as const];
    try {
      return this.context.createBuffer({ ...options, placement: { ...options.placement, required } });
    } catch (error) {
      if (isOutOfMemory(error)) return undefined;
      throw error;
    }
  }

  /** Says whether there was any. */
  private freeSpareMemory(): boolean {
    return [this.reclaim(), ...Array.from(this.held.values(), ({ mirrors }) => mirrors.release())].includes(
      true,
    );
  }
}
