import type { BufferContents } from "../../chunks.ts";
import { DataError, locate, quote } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import type { ContentsSpec } from "../../schema.ts";
import { ValueWriter } from "../../value-writer.ts";
import { parseNumber } from "../../values.ts";
import { JsonTokens, type Leaf } from "./tokens.ts";

/** Reads nested lists of numbers or of records, bare, inside an object, or as JSON Lines. */
export function readJson(text: string, spec: ContentsSpec): BufferContents {
  const tokens = new JsonTokens(text);
  const chosen = spec.table?.columns?.map(String);
  const wrapped = findWrappedList(tokens, chosen);
  const reader = new ValueReader(
    tokens,
    new ValueWriter(spec),
    wrapped?.key === chosen?.[0] ? undefined : chosen,
  );
  tokens.seek(wrapped?.offset ?? 0);
  if (wrapped) return reader.writer.finish(reader.value());

  const [count, ...inner] = reader.rows((readRow) => {
    while (tokens.token) readRow();
  });
  return reader.writer.finish(count === 1 ? inner : [count!, ...inner]);
}

/** The list in a file such as `{ "name": "x", "data": [1, 2] }`. */
function findWrappedList(
  tokens: JsonTokens,
  chosen: readonly string[] = [],
): { key: string; offset: number } | undefined {
  if (tokens.token !== "{") return undefined;
  const lists = new Map<string, number>();
  tokens.object((key) => {
    if (tokens.token === "[" && lists.size < DATA_LIMITS.structValues) lists.set(key, tokens.offset);
    tokens.leaves(() => undefined);
  });
  if (tokens.token || lists.size === 0) return undefined;
  const names = [...lists.keys()];
  const preferred = [...(chosen.length === 1 ? chosen : []), "data", "values"];
  const key = names.length === 1 ? names[0] : preferred.find((name) => lists.has(name));
  if (key !== undefined) return { key, offset: lists.get(key)! };
  throw new DataError(
    `the file holds several lists: ${names.slice(0, 8).map(quote).join(", ")}`,
    'choose one with "table": { "columns": ["name"] }',
  );
}

/** Writes values as it meets them. Each method gives the shape of what it read. */
class ValueReader {
  /** Set when the first record's keys decide the columns, so that no later key may be dropped. */
  private takesAllKeys = false;

  constructor(
    private readonly tokens: JsonTokens,
    readonly writer: ValueWriter,
    private columns: readonly string[] | undefined,
  ) {}

  value(): number[] {
    const { tokens } = this;
    if (tokens.token === "[") return this.rows((readRow) => tokens.list(readRow));
    if (tokens.token === "{") return this.record();
    this.push(tokens.leaf());
    return [];
  }

  rows(forEachRow: (readRow: () => void) => void): number[] {
    let count = 0;
    let first: number[] | undefined;
    forEachRow(() => {
      const { offset } = this.tokens;
      const shape = this.value();
      const wanted = (first ??= shape);
      count++;
      if (shape.length === wanted.length && shape.every((side, axis) => side === wanted[axis])) return;
      throw this.tokens.error(
        `row ${count} has ${describe(shape)}, but row 1 has ${describe(wanted)}`,
        offset,
      );
    });
    return [count, ...(first ?? [])];
  }

  /** Takes a record's numbers by the names of the type's fields, or else in the first record's order. */
  private record(): number[] {
    const { tokens } = this;
    const { offset } = tokens;
    const found = new Map<string, Leaf>();
    tokens.leaves((name, leaf) => {
      if (found.has(name)) throw tokens.error(`the record has ${quote(name)} twice`, leaf.offset);
      if (this.takesAllKeys && found.size === this.columns!.length) {
        throw tokens.error("the record has more values than the first", leaf.offset);
      }
      if (found.set(name, leaf).size > DATA_LIMITS.structValues) {
        throw tokens.error(
          `a record holds more than the limit of ${DATA_LIMITS.structValues} values`,
          offset,
        );
      }
    });
    // A vector field is written `position.x`, or as a list.
    const find = (name: string): Leaf | undefined =>
      found.get(name) ??
      found.get(name.replace(/\.([xyzw])$/, (_, lane: string) => `[${"xyzw".indexOf(lane)}]`));
    if (!this.columns) {
      const fields = this.writer.layout.fields.map(({ name }) => name);
      this.takesAllKeys = !fields.every(find);
      this.columns = this.takesAllKeys ? [...found.keys()] : fields;
    }
    for (const name of this.columns) {
      const leaf = find(name);
      if (!leaf) throw tokens.error(`the record has no ${quote(name)}`, offset);
      this.push(leaf);
    }
    return this.columns.length === 1 ? [] : [this.columns.length];
  }

  private push({ text, offset }: Leaf): void {
    try {
      const value = parseNumber(text);
      if (value === undefined) {
        throw new DataError(`${quote(text)} is not a number`, 'a float type takes "NaN" for a missing value');
      }
      this.writer.push(value);
    } catch (error) {
      throw locate(error, `${this.tokens.place(offset)} (value ${this.writer.count + 1})`);
    }
  }
}

function describe(shape: readonly number[]): string {
  return shape.length > 0 ? `a list of ${shape.join("×")}` : "a single value";
}
