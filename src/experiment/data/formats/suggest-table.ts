// Chooses the type and the options with which a table or a JSON file keeps its columns and their names.
import type { BufferContents } from "../chunks.ts";
import { readColumn } from "../columns.ts";
import type { ElementType } from "../element-type.ts";
import { DataError } from "../errors.ts";
import type { ContentsSpec, TableOptions } from "../schema.ts";
import { decodeText } from "../text.ts";
import { fieldNames } from "./field-names.ts";
import { readText } from "./read-text.ts";
import { findNumberColumns } from "./table/number-columns.ts";

type Suggestion = Pick<ContentsSpec, "type" | "table"> & { readonly shape: readonly number[] };
type Read = (type: ElementType, table?: TableOptions) => Promise<BufferContents>;

/** A wider table is a matrix whose columns happen to have names. */
const MOST_FIELDS = 64;
/** A column is `double` if floats would divide its range into fewer steps than this, as they would timestamps. */
const LEAST_STEPS = 10_000;
const NAMES = { f32: "float", i32: "int", f64: "double" } as const;

export async function suggestTable(
  bytes: Uint8Array,
  format: "table" | "json",
  array?: string,
): Promise<Suggestion> {
  const read: Read = (type, table) => readText(bytes, format, { type, table, array });
  const { contents, table } = await readLeniently(read, undefined).catch(async (error: unknown) => {
    if (format !== "table" || !(error instanceof DataError)) throw error;
    const choose = async (): ReturnType<typeof readLeniently> => {
      const columns = findNumberColumns(decodeText(bytes));
      return columns.length > 0 ? readLeniently(read, { columns }) : Promise.reject(error);
    };
    return choose().catch(() => Promise.reject(error));
  });

  const { columns = [], shape, length } = contents;
  // Two columns with one heading cannot be told apart by name, so such a table stays a matrix.
  const isNamed =
    columns.length > 1 &&
    columns.length <= MOST_FIELDS &&
    columns.some(Boolean) &&
    new Set(columns).size === columns.length;
  const types = chooseTypes(contents, Math.max(1, columns.length));
  if (isNamed) {
    const type = { struct: declare(fieldNames(columns), types) };
    // The fields' names usually find their columns. Where they differ too much, the headings are listed.
    for (const options of [table, { ...table, columns: table?.columns ?? [...columns] }]) {
      const found = await read(type, options).catch(() => undefined);
      const isSame = found?.length === length / columns.length && String(found.columns) === String(columns);
      if (isSame && countWarnings(found) <= countWarnings(contents))
        return { type, table: options, shape: found.shape };
    }
  }
  return { type: types.every((type) => type === types[0]) ? types[0]! : "f64", table, shape };
}

/** Missing values become NaN, which every view marks. */
async function readLeniently(
  read: Read,
  table: TableOptions | undefined,
): Promise<{ contents: BufferContents; table: TableOptions | undefined }> {
  try {
    return { contents: await read("f64", table), table };
  } catch (error) {
    if (!(error instanceof DataError && error.help?.includes('"missing"'))) throw error;
    const filled = { ...table, missing: "NaN" } as const;
    return { contents: await read("f64", filled), table: filled };
  }
}

function countWarnings({ warnings = [] }: BufferContents): number {
  return warnings.filter(({ severity }) => severity === "warning").length;
}

/** `f32` for each of `width` columns of doubles, unless that would lose what tells its values apart. */
function chooseTypes(contents: BufferContents, width: number): (keyof typeof NAMES)[] {
  const columns = Array.from({ length: width }, () => ({ low: Infinity, high: -Infinity, isWhole: true }));
  for (const { offset, bytes } of contents.chunks()) {
    const values = new Float64Array(bytes.length / 8);
    readColumn(bytes, 8, { name: "", type: "f64", offset: 0 }, values);
    values.forEach((value, at) => {
      const column = columns[(offset / 8 + at) % width]!;
      column.isWhole &&= Number.isInteger(value);
      if (!Number.isFinite(value)) return;
      column.low = Math.min(column.low, value);
      column.high = Math.max(column.high, value);
    });
  }
  return columns.map(({ low, high, isWhole }) => {
    if (low > high) return "f32";
    const reach = Math.max(-low, high);
    if (isWhole && reach > 2 ** 24) return reach < 2 ** 31 ? "i32" : "f64";
    const isOutside = reach > 0 && (reach < 2 ** -100 || !Number.isFinite(Math.fround(reach)));
    const isCoarse = !isWhole && high > low && reach * 2 ** -23 * LEAST_STEPS > high - low;
    return isOutside || isCoarse ? "f64" : "f32";
  });
}

/** Such as `double time; float x, y;`. */
function declare(names: readonly string[], types: readonly (keyof typeof NAMES)[]): string {
  const parts = names.map((name, at) => {
    const start = types[at] === types[at - 1] ? "" : `${NAMES[types[at]!]} `;
    return start + name + (types[at] === types[at + 1] ? "," : ";");
  });
  return parts.join(" ");
}
