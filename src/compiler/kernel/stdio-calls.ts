// What a call of the C library's output functions prints, as steps that the compiler and the CPU reference both follow.

import type { ScalarType } from "../base/value-types.ts";
import { integerBits, parseFormat, type Conversion } from "../host/c-format.ts";

/** A constant, one of the call's parameters, or a word at an offset in its list of variable arguments. */
export type Operand = number | { readonly parameter: number } | { readonly offset: number };

export type PrintStep =
  /** The host applies the format to these arguments. */
  | {
      readonly kind: "format";
      readonly format: string;
      readonly values: readonly { readonly offset: number; readonly type: ScalarType }[];
    }
  /** A negative precision is none, and a negative width pads on the right. */
  | {
      readonly kind: "string" | "character";
      readonly value: Operand;
      readonly width?: Operand;
      readonly padsRight?: boolean;
      readonly precision?: Operand;
    }
  /** The first three parameters are `fwrite`'s. */
  | { readonly kind: "items" };

/** The list of variable arguments, if there is one, is the last parameter. The result is not used. */
export interface StdioCall {
  readonly kind: "stdio";
  readonly steps: readonly PrintStep[];
}

/** Undefined for a format that only the library can follow: with `%n`, `%m`, `$`, wide characters or long doubles. */
export function planFormat(format: string): PrintStep[] | undefined {
  const steps: PrintStep[] = [];
  let next = 0;
  const take = (bytes: number): number => (next = Math.ceil(next / bytes) * bytes + bytes) - bytes;
  const append = (text: string, ...values: Extract<PrintStep, { kind: "format" }>["values"]): void => {
    const last = steps.at(-1)?.kind === "format" ? steps.pop() : undefined;
    const before = last?.kind === "format" ? last : { format: "", values: [] };
    steps.push({ kind: "format", format: before.format + text, values: [...before.values, ...values] });
  };
  for (const part of parseFormat(format)) {
    if (typeof part === "string" || part.source === "%%") {
      append(typeof part === "string" ? part : "%%");
      continue;
    }
    const operand = (count: Conversion["width"]): Operand | undefined =>
      count === "*" ? { offset: take(4) } : count;
    const [width, precision] = [operand(part.width), operand(part.precision)];
    if (/^[sc]$/.test(part.length + part.letter)) {
      const [kind, padsRight] = [
        part.letter === "s" ? "string" : "character",
        part.flags.includes("-"),
      ] as const;
      steps.push({ kind, value: { offset: take(4) }, width, precision, padsRight });
      continue;
    }
    const type = typeOf(part);
    if (!type) return undefined;
    const counts = [width, precision].flatMap((count) =>
      typeof count === "object" && "offset" in count ? { ...count, type: "i32" as const } : [],
    );
    append(part.source, ...counts, { offset: take(type === "i32" ? 4 : 8), type });
  }
  return steps;
}

function typeOf(conversion: Conversion): ScalarType | undefined {
  const { length, letter } = conversion;
  if (/^l?[aefgAEFG]$/.test(length + letter)) return "f64";
  if (length === "L" || !/[diuoxXp]/.test(letter)) return undefined;
  return integerBits(conversion) === 64 ? "i64" : "i32";
}
