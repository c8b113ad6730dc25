import type { FunctionBody } from "../../../compiler/wasm/module.ts";
import type { ExecutionCounts } from "../../../protocol/reference.ts";

/** Instructions that always run together, and so share a counter. */
interface Stretch {
  readonly offsets: number[];
  floatOperations: number;
  integerOperations: number;
}

const COUNTER_BYTES = 8;
const ENDS_STRETCH = /^(loop|if|else|end|br|br_if|br_table|return|unreachable|(return_)?call(_indirect)?)$/;
const FLOAT_OPERATION = /^f\d+(?:x(\d+))?\.(?:add|sub|mul|div|sqrt|p?min|p?max)$/;
const INTEGER_OPERATION =
  /^i\d+(?:x(\d+))?\.(?:atomic\.rmw\d*\.)?(?:add|sub|mul|div|rem|and|or|xor|shl|shr|rot[lr]|clz|ctz|popcnt|eqz?|ne|[lg][te]|abs|neg|min|max|avgr|dot|extmul|extadd|q15mulr)(?:_|$)/;
const VECTOR_LOGIC = /^v128\.(?:not|and|andnot|or|xor|bitselect)$/;

/** Counts how often each stretch of code runs. Operations are then sums over the stretches. */
export class Counters {
  private readonly stretches: Stretch[] = [];

  constructor(private readonly base: number) {}

  get byteLength(): number {
    return this.stretches.length * COUNTER_BYTES;
  }

  /** The code to put before each instruction that begins a stretch, by its index in the body. */
  planBody({ instructions }: FunctionBody): Map<number, string> {
    const increments = new Map<number, string>();
    instructions.forEach(({ name, offset }, index) => {
      if (index === 0 || ENDS_STRETCH.test(instructions[index - 1]!.name))
        increments.set(index, this.addStretch());
      const stretch = this.stretches.at(-1)!;
      stretch.offsets.push(offset);
      stretch.floatOperations += lanes(FLOAT_OPERATION, name);
      stretch.integerOperations += VECTOR_LOGIC.test(name) ? 4 : lanes(INTEGER_OPERATION, name);
    });
    return increments;
  }

  /** Adds a stretch, and returns the code that increments its counter. */
  addStretch(floatOperations: number = 0): string {
    const address = this.base + this.byteLength;
    this.stretches.push({ offsets: [], floatOperations, integerOperations: 0 });
    return `i32.const 0 i32.const 0 i64.load ${address} i64.const 1 i64.add i64.store ${address}`;
  }

  /** The address of a word that starts as zero, for other instrumentation to use. */
  addWord(): number {
    this.addStretch();
    return this.base + this.byteLength - COUNTER_BYTES;
  }

  read(memory: ArrayBuffer): Omit<ExecutionCounts, "bytesRead" | "bytesWritten" | "sharedBytes"> {
    const runs = Array.from(new BigUint64Array(memory, this.base, this.stretches.length), Number);
    const total = (kind: "floatOperations" | "integerOperations"): number =>
      this.stretches.reduce((sum, stretch, index) => sum + stretch[kind] * runs[index]!, 0);
    return {
      floatOperations: total("floatOperations"),
      integerOperations: total("integerOperations"),
      offsets: Uint32Array.from(this.stretches.flatMap(({ offsets }) => offsets)),
      executions: Float64Array.from(
        this.stretches.flatMap(({ offsets }, index) => offsets.map(() => runs[index]!)),
      ),
    };
  }
}

function lanes(pattern: RegExp, name: string): number {
  const match = pattern.exec(name);
  return match ? Number(match[1] ?? 1) : 0;
}
