import { createHash } from "node:crypto";
import { RecentCache } from "../../common/recent-cache.ts";
import type { DeviceBuffer } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";

const KEPT_CONSTANT_TABLES = 32;
const digests = new WeakMap<Uint32Array, string>();

function bytesOf(words: Uint32Array): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}

/** A hash of words that do not change. */
export function digestOf(words: Uint32Array): string {
  let digest = digests.get(words);
  if (digest === undefined)
    digests.set(words, (digest = createHash("sha256").update(words).digest("base64")));
  return digest;
}

/** The buffers that kernels need besides the user's. They are kept from one run to the next. */
export class WorkBuffers {
  private readonly growing = new Map<string, DeviceBuffer>();
  private readonly tables: RecentCache<DeviceBuffer>;

  constructor(private readonly context: Context) {
    this.tables = new RecentCache((buffer) => context.destroyBuffer(buffer));
  }

  /** At least `byteLength` bytes, with undefined contents. */
  reserve(name: "scratch" | "state" | "reports", byteLength: number): DeviceBuffer {
    const existing = this.growing.get(name);
    if (existing && existing.size >= byteLength) return existing;
    this.growing.delete(name);
    if (existing) this.context.destroyBuffer(existing);
    const buffer = this.context.createBuffer({
      name,
      byteLength,
      internal: true,
      placement: { usage: name === "reports" ? "auto" : "device" },
    });
    this.growing.set(name, buffer);
    return buffer;
  }

  constants(words: Uint32Array): DeviceBuffer {
    return this.tables.get(digestOf(words), () => {
      const buffer = this.context.createBuffer({
        name: "constants",
        byteLength: words.byteLength,
        internal: true,
      });
      try {
        this.context.transfers.write(buffer, 0, bytesOf(words));
      } catch (error) {
        this.context.destroyBuffer(buffer);
        throw error;
      }
      return buffer;
    });
  }

  /** Call it between runs. */
  trim(): void {
    this.tables.trim(KEPT_CONSTANT_TABLES);
  }

  /** Destroys them all, and says whether there were any. */
  release(): boolean {
    const count = this.growing.size + this.tables.size;
    for (const buffer of this.growing.values()) this.context.destroyBuffer(buffer);
    this.growing.clear();
    this.tables.trim(0);
    return count > 0;
  }
}
