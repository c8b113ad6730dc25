/** Keeps the values that were used last. Only `trim` and `remove` drop any, so the caller says when that is safe. */
export class RecentCache<Value> {
  private readonly entries = new Map<string, { readonly value: Value; lastUse: number }>();
  private uses = 0;

  constructor(private readonly dispose: (value: Value) => void) {}

  get size(): number {
    return this.entries.size;
  }

  get(key: string, create: () => Value): Value {
    let entry = this.entries.get(key);
    if (!entry) this.entries.set(key, (entry = { value: create(), lastUse: 0 }));
    entry.lastUse = ++this.uses;
    return entry.value;
  }

  remove(key: string): void {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    if (entry) this.dispose(entry.value);
  }

  trim(count: number): void {
    if (this.entries.size <= count) return;
    const newestFirst = [...this.entries].sort(([, a], [, b]) => b.lastUse - a.lastUse);
    for (const [key] of newestFirst.slice(count)) this.remove(key);
  }
}
