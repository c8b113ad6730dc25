import { CompileError } from "../../../compiler/base/errors.ts";
import { PAGE_BYTES } from "../model/layout.ts";

/** The engine's memory, with views that survive its growth. Runs reuse it, since a new one is slow to map. */
export class RealMemory {
  readonly memory = new WebAssembly.Memory({ initial: 1 });
  bytes = new Uint8Array(this.memory.buffer);
  words = new Int32Array(this.memory.buffer);

  /** Makes these bytes exist and be zero. Pages that are new are left untouched, so they cost nothing yet. */
  clear(start: number, end: number): void {
    this.bytes.fill(0, start, end);
    if (end <= this.bytes.length) return;
    try {
      this.memory.grow(Math.ceil((end - this.bytes.length) / PAGE_BYTES));
    } catch {
      const message = `the CPU run cannot get the ${Math.ceil(end / 2 ** 20)} MiB that it needs`;
      throw new CompileError(message, undefined, "check the step with smaller buffers");
    }
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
  }

  get(address: number): number {
    return this.words[address >>> 2]!;
  }

  set(address: number, value: number): void {
    this.words[address >>> 2] = value;
  }
}
