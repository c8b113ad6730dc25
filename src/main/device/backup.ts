import type { DeviceBuffer } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";
import { copyOf } from "../../native/operations.ts";

/** Device-side copies of buffers, to undo a run with. */
export class Backup {
  private readonly copies = new Map<DeviceBuffer, DeviceBuffer>();

  constructor(
    private readonly context: Context,
    buffers: readonly DeviceBuffer[],
  ) {
    try {
      for (const buffer of buffers) {
        const name = `${buffer.allocation.name} (kept in case scratch memory runs out)`;
        this.copies.set(buffer, context.createBuffer({ name, byteLength: buffer.size, internal: true }));
      }
      context.executor.run([...this.copies].map(([buffer, copy]) => copyOf(buffer, copy)));
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  restore(): void {
    this.context.executor.run([...this.copies].map(([buffer, copy]) => copyOf(copy, buffer)));
  }

  destroy(): void {
    for (const copy of this.copies.values()) this.context.destroyBuffer(copy);
  }
}
