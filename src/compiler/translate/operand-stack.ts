import type { Builder } from "../ir/builder.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";

/** WebAssembly's operand stack at translation time. It holds SSA values, and variables once it has been spilled. */
export class OperandStack {
  private readonly entries: (Value | Variable)[] = [];

  constructor(private readonly builder: Builder) {}

  get height(): number {
    return this.entries.length;
  }

  push(value: Value): void {
    this.entries.push(value);
  }

  pushAll(values: readonly Value[]): void {
    for (const value of values) this.entries.push(value);
  }

  pop(): Value {
    return this.valueOf(this.entries.pop()!);
  }

  /** The top `count` values, deepest first. */
  take(count: number): Value[] {
    const values = this.peek(count);
    this.entries.length -= count;
    return values;
  }

  peek(count: number): Value[] {
    return this.entries.slice(this.entries.length - count).map((entry) => this.valueOf(entry));
  }

  truncate(height: number): void {
    this.entries.length = height;
  }

  /**
   * Moves every entry to a variable. A dispatched call returns to another case of the switch, which no earlier
   * value of the caller dominates.
   */
  spill(): Variable[] {
    return this.entries.map((entry, index) => {
      if (entry instanceof Variable) return entry;
      const variable = new Variable(entry.type);
      this.builder.set(variable, entry);
      return (this.entries[index] = variable);
    });
  }

  private valueOf(entry: Value | Variable): Value {
    return entry instanceof Variable ? this.builder.get(entry) : entry;
  }
}
