// This folder holds small utilities that several top-level folders need. It is the lowest layer.

interface CacheEntry<Value> {
  readonly value: Value;
  readonly bytes: number;
  lastUse: number;
}

/**
 * A least-recently-used cache. Adding a value never evicts another, because the GPU may still be using it.
 * The owner calls `trim` when eviction is safe.
 */
export class RecentCache<Value> {
  private readonly entries = new Map<string, CacheEntry<Value>>();
  private uses = 0;
  private bytes = 0;

  /** `dispose` is called for each value that leaves the cache. */
  constructor(private readonly dispose?: (value: Value) => void) {}

  get size(): number {
    return this.entries.size;
  }

  /** The cached value, or else a new one from `create`, which is then cached. */
  get(key: string, create: () => Value): Value {
    return this.entries.has(key) ? this.find(key)! : this.set(key, create());
  }

  find(key: string): Value | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.lastUse = ++this.uses;
    return entry?.value;
  }

  /** Replaces any value that `key` has. `bytes` counts towards the limit that is given to `trim`. */
  set(key: string, value: Value, bytes: number = 0): Value {
    this.remove(key);
    this.entries.set(key, { value, bytes, lastUse: ++this.uses });
    this.bytes += bytes;
    return value;
  }

  remove(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.bytes -= entry.bytes;
    this.dispose?.(entry.value);
  }

  /** Evicts the least recently used values until both limits hold. The newest may exceed `bytes` on its own. */
  trim(count: number, bytes: number = Infinity): void {
    if (this.fits(count, bytes)) return;
    for (const [key] of [...this.entries].sort(([, a], [, b]) => a.lastUse - b.lastUse)) {
      if (!this.fits(count, bytes)) this.remove(key);
    }
  }

  private fits(count: number, bytes: number): boolean {
    return this.size <= count && (this.bytes <= bytes || this.size === 1);
  }
}
