import type { TrapKind } from "../../src/compiler/base/compiled-kernel.ts";
import type { ValueType } from "../../src/compiler/wasm/module.ts";

/** A value as `wast2json` writes it. */
export interface ScriptValue {
  readonly type: ValueType;
  readonly value: string | readonly string[];
}

/** A value whose bits are fixed only under `mask`. That is all it takes to say "any quiet NaN". */
export interface Pattern {
  readonly bits: bigint;
  readonly mask: bigint;
}

export type Expectation = { readonly results: readonly Pattern[] } | { readonly trap: TrapKind };

const TRAP_TEXTS: Readonly<Record<string, TrapKind>> = {
  unreachable: "unreachable",
  "integer divide by zero": "integer-divide-by-zero",
  "integer overflow": "integer-overflow",
  "invalid conversion to integer": "invalid-conversion",
  "out of bounds memory access": "memory-out-of-bounds",
  "out of bounds table access": "table-out-of-bounds",
  "undefined element": "undefined-element",
  "uninitialized element": "uninitialized-element",
  "indirect call type mismatch": "indirect-call-type-mismatch",
  "unaligned atomic": "unaligned-atomic",
};

export function trapKindOf(text: string): TrapKind {
  const known = Object.entries(TRAP_TEXTS).find(([start]) => text.startsWith(start));
  if (!known) throw new Error(`no kind of trap is known as "${text}"`);
  return known[1];
}

function lanePattern(text: string, width: number): Pattern {
  const all = (1n << BigInt(width)) - 1n;
  const quietNan = width === 32 ? 0x7fc00000n : 0x7ff8n << 48n;
  if (text === "nan:canonical") return { bits: quietNan, mask: all >> 1n };
  if (text === "nan:arithmetic") return { bits: quietNan, mask: quietNan };
  return { bits: BigInt(text) & all, mask: all };
}

export function patternOf({ type, value }: ScriptValue): Pattern {
  if (typeof value !== "string") {
    const width = 128 / value.length;
    return value
      .map((lane) => lanePattern(lane, width))
      .reduceRight((high, low) => ({
        bits: (high.bits << BigInt(width)) | low.bits,
        mask: (high.mask << BigInt(width)) | low.mask,
      }));
  }
  if (type.endsWith("ref")) return { bits: value === "null" ? 0n : BigInt(value) + 1n, mask: 0xffffffffn };
  return lanePattern(value, Number(type.slice(1)));
}

export function matches(patterns: readonly Pattern[], results: readonly bigint[]): boolean {
  return patterns.every(({ bits, mask }, index) => (results[index]! & mask) === bits);
}
