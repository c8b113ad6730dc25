import { DataError } from "../../../experiment/data/errors.ts";
import { NUMBER_FORMATS, viewOf, type NumberType } from "../../../experiment/data/number-types.ts";
import { formatValue } from "../../../experiment/data/values.ts";
import type { Radix } from "../../state/viewer/settings.svelte.ts";

// prettier-ignore
const DECIMAL_WIDTHS: Record<NumberType, number> = {
  i8: 4, u8: 3, i16: 6, u16: 5, i32: 11, u32: 10, i64: 20, u64: 20, f16: 11, bf16: 11, f32: 14, f64: 25,
};

/** The characters that a long value needs. The cell's padding takes one more. */
export function widthOf(type: NumberType, radix: Radix): number {
  if (radix === "decimal") return DECIMAL_WIDTHS[type];
  return formatBits(new Uint8Array(8), 0, type, radix).length;
}

export function formatBits(page: Uint8Array, offset: number, type: NumberType, radix: Radix): string {
  const bytes = [...page.subarray(offset, offset + NUMBER_FORMATS[type].bytes)].reverse();
  if (radix === "binary") return bytes.map((byte) => byte.toString(2).padStart(8, "0")).join(" ");
  return `0x${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** Turns bits, typed as the table shows them in `radix`, into their value. Other text is left as it is. */
export function resolveBits(text: string, type: NumberType, radix: Radix): string {
  const compact = text.replace(/[\s_]/g, "");
  const literal = radix === "binary" && /^[01]+$/.test(compact) ? `0b${compact}` : compact;
  if (radix === "decimal" || !/^(0x[\da-f]+|0b[01]+)$/i.test(literal)) return text;
  const { bytes, read } = NUMBER_FORMATS[type];
  if (BigInt(literal) >> BigInt(bytes * 8)) throw new DataError(`${type} has only ${bytes * 8} bits`);
  const view = viewOf(new Uint8Array(8));
  view.setBigUint64(0, BigInt(literal), true);
  return formatValue(read(view, 0), type);
}
