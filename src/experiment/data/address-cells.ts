import { editKey } from "./edits.ts";
import { layoutOf, type ElementType } from "./element-type.ts";
import { DataError, quote } from "./errors.ts";

/** The cells of a buffer that hold the device address of the buffer `target`. */
export interface AddressCells {
  readonly target: string;
  readonly offset: number;
  readonly stride: number;
  readonly count: number;
}

/** Reads a buffer's `addresses`. Keys with `*` for an index come first, so that single cells can override them. */
export function findAddressCells(
  type: ElementType,
  length: number,
  addresses: Readonly<Record<string, string>> = {},
): AddressCells[] {
  const cells = Object.entries(addresses).map(([key, target]) => {
    const { stride, fields } = layoutOf(type);
    const wide = fields.filter((field) => /^[iu]64$/.test(field.type));
    const first = key.replace(/^\*/, "0");
    const index = Number.parseInt(first, 10);
    const field = wide.find((each) => editKey(index, each) === first);
    if (!field || !(index >= 0 && index < length)) {
      throw new DataError(
        `address ${quote(key)}: there is no such 64-bit integer among the buffer's ${length} elements`,
        wide[0]
          ? `name a cell such as "${editKey(0, wide[0])}"`
          : "give the buffer the type u64, or a struct with a u64 field",
      );
    }
    return { target, offset: index * stride + field.offset, stride, count: first === key ? 1 : length };
  });
  return cells.sort((a, b) => b.count - a.count);
}
