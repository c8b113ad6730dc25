/** Keeps the values that were used last. Only `trim` and `remove` drop any, so the caller says when that is safe. */
export class RecentCache<Value> {
  /** Least recently used first. */
  private readonly values = new Map<string, Value>();

  constructor(private readonly dispose: (value: Value) => void) {}

  get size(): number {
    return this.values.size;
  }

  get(key: string, create: () => Value): Value {
    const value = this.values.get(key) ?? create();
    this.values.delete(key);
    this.values.set(key, value);
    return value;
  }

  remove(key: string): void {
    const value = this.values.get(key);
    this.values.delete(key);
    if (value !== undefined) this.dispose(value);
  }

  trim(count: number): void {
    if (this.values.size <= count) return;
    for (const key of [...this.values.keys()].slice(0, this.values.size - count)) this.remove(key);
  }
}
