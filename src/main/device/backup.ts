import type { DeviceBuffer } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";
import { copyOf } from "../../native/operations.ts";
import { isOutOfMemory } from "../../protocol/device.ts";
import type { HeldBuffer } from "./held-buffers.ts";

/** The buffers' contents from before a run, so that the run can be undone. */
export class Backup {
  /** Nothing for a buffer of zeros, else a copy: on the device, or on the host if the device has no room. */
  private readonly kept = new Map<DeviceBuffer, DeviceBuffer | Uint8Array | undefined>();

  constructor(private readonly context: Context) {}

  keep({ buffer, isZero }: HeldBuffer): void {
    const { executor, transfers } = this.context;
    const copy = isZero ? undefined : this.makeRoom(buffer);
    this.kept.set(buffer, copy);
    if (copy instanceof Uint8Array) transfers.read(buffer, 0, copy);
    else if (copy) executor.run([copyOf(buffer, copy)]);
  }

  restore(): void {
    const { executor, transfers } = this.context;
    for (const [buffer, copy] of this.kept) {
      if (copy instanceof Uint8Array) transfers.write(buffer, 0, copy);
      else executor.run([copy ? copyOf(copy, buffer) : { kind: "fill", range: buffer.whole, word: 0 }]);
    }
  }

  destroy(): void {
    for (const copy of this.kept.values())
      if (copy && !(copy instanceof Uint8Array)) this.context.destroyBuffer(copy);
  }

  private makeRoom({ allocation, size }: DeviceBuffer): DeviceBuffer | Uint8Array {
    try {
      return this.context.createBuffer({
        name: `${allocation.name} (kept for a retry)`,
        byteLength: size,
        internal: true,
      });
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      return new Uint8Array(size);
    }
  }
}
