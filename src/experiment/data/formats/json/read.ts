// Reads nested lists of numbers or of records: bare, inside an object, or as JSON Lines. It walks the text
// without building it, so that 64-bit integers stay exact and a large file needs little memory.
import type { BufferContents } from "../../chunks.ts";
import { DataError, locate, quote, type DataWarning } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import type { ContentsSpec } from "../../schema.ts";
import { ValueWriter } from "../../value-writer.ts";
import { parseNumber } from "../../values.ts";
import { MISSING_WORD, missingValue, offerMissing } from "../names/missing.ts";
import { findLayout, type JsonLayout, type Member } from "./layouts.ts";
import { chooseKeys, type JsonRecord, type KeyChoice } from "./records.ts";
import { JsonTokens, type Leaf } from "./tokens.ts";

export function readJson(pasted: string, spec: ContentsSpec): BufferContents {
  // Text copied from a chat or a README keeps its code fence. The lines stay, so that their numbers hold.
  const text = /^\s*```/.test(pasted) ? pasted.replace(/^```.*$/gm, "") : pasted;
  const writer = new ValueWriter(spec);
  const layout = findLayout(new JsonTokens(text), spec, writer.layout.fields);
  const reader = new ValueReader(text, spec, writer, layout);
  const contents = writer.finish(reader.read());
  return { ...contents, warnings: reader.warnings, columns: reader.choice?.keys };
}

/** Writes values as it meets them. Each method returns the shape of what it read. */
class ValueReader {
  readonly warnings: DataWarning[] = [];
  private readonly tokens: JsonTokens;
  choice?: KeyChoice;
  private firstRecord?: JsonRecord;

  constructor(
    private readonly text: string,
    private readonly spec: ContentsSpec,
    private readonly writer: ValueWriter,
    private readonly layout: JsonLayout,
  ) {
    this.tokens = new JsonTokens(text);
  }

  read(): number[] {
    const { tokens, layout } = this;
    if (layout.kind === "columns") return this.columns(layout.members);
    if (layout.kind === "rows") return this.rows((readRow) => tokens.object(readRow));
    this.warnings.push(...(layout.warnings ?? []));
    if (layout.kind === "list") {
      tokens.seek(layout.member.offset);
      const { headings } = layout;
      if (!headings || !/^\[\s*\[/.test(this.text.slice(tokens.offset, tokens.offset + 1000)))
        return this.value();
      return this.rows(
        (readRow) => tokens.list(readRow),
        () => this.rowUnder(headings),
      );
    }
    const [count, ...inner] = this.rows((readRow) => {
      while (tokens.token) readRow();
    });
    return count === 1 ? inner : [count!, ...inner];
  }

  private value(): number[] {
    const { tokens } = this;
    if (tokens.token === "[") return this.rows((readRow) => tokens.list(readRow));
    if (tokens.token !== "{") return this.push(tokens.leaf());
    const { offset } = tokens;
    const record = new Map<string, Leaf>();
    tokens.leaves((path, leaf) => this.collect(record, path, leaf));
    return this.record(record, offset);
  }

  private rows(
    forEachRow: (readRow: () => void) => void,
    readRow: () => number[] = () => this.value(),
  ): number[] {
    let count = 0;
    let first: number[] | undefined;
    forEachRow(() => {
      const { offset } = this.tokens;
      const shape = readRow();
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

  /** A list whose items `headings` names, as in the "split" layout of pandas. */
  private rowUnder(headings: readonly string[]): number[] {
    const { tokens } = this;
    const { offset } = tokens;
    const record = new Map<string, Leaf>();
    let count = 0;
    if (tokens.token === "[")
      tokens.list(() => tokens.leaves((path, leaf) => this.collect(record, path, leaf), headings[count++]));
    if (count !== headings.length)
      throw tokens.error(`the row has ${count} values, under ${headings.length} "columns"`, offset);
    return this.record(record, offset);
  }

  /** Steps through all the columns together, and makes a record of their items. */
  private columns(members: readonly Member[]): number[] {
    if (members.length > DATA_LIMITS.structValues)
      throw new DataError(
        `there are more columns than the limit of ${DATA_LIMITS.structValues}`,
        "save the table as CSV",
      );
    let cursors = members.map(({ key, offset }) => {
      const tokens = new JsonTokens(this.text);
      tokens.seek(offset);
      return { key, tokens, items: tokens.items() };
    });
    for (let count = 0, inner: number[] = []; ; count++) {
      const steps = cursors
        .map((cursor) => ({ ...cursor, ...cursor.items.next() }))
        .filter(({ done }) => count > 0 || !done);
      const going = steps.find(({ done }) => !done);
      if (!going) return [count, ...inner];
      const record = new Map<string, Leaf>();
      for (const { key, tokens, done, value } of steps) {
        if (done || (count > 0 && value !== going.value))
          throw tokens.error(`${quote(key)} and ${quote(going.key)} do not have the same rows`);
        tokens.leaves((path, leaf) => this.collect(record, path, leaf), key);
      }
      inner = this.record(record, going.tokens.offset);
      // Lists that are not read, such as one of units, may have another length.
      const isRead = (key: string): boolean =>
        this.choice!.keys.some((path) => path.startsWith(key) && /^([.[]|$)/.test(path.slice(key.length)));
      if (count > 0) continue;
      cursors = cursors.filter(({ key }) => isRead(key));
      const rows = new Set(steps.filter(({ key }) => isRead(key)).map(({ value }) => value));
      if (rows.size > 1) throw going.tokens.error("the columns do not have the same rows");
    }
  }

  private collect(record: Map<string, Leaf>, path: string, leaf: Leaf): void {
    if (record.has(path)) throw this.tokens.error(`the record has ${quote(path)} twice`, leaf.offset);
    if (record.set(path, leaf).size > DATA_LIMITS.structValues)
      throw this.tokens.error(
        `a record holds more than the limit of ${DATA_LIMITS.structValues} values`,
        leaf.offset,
      );
  }

  private record(record: JsonRecord, offset: number): number[] {
    const { tokens, spec } = this;
    const { keys, takesAll } = (this.choice ??= this.choose(record, offset));
    for (const key of keys) {
      // R's jsonlite leaves out the key of a missing value.
      const leaf =
        record.get(key) ?? (missingValue(spec.table) === undefined ? undefined : { text: "null", offset });
      if (!leaf)
        throw tokens.error(
          `the record has no ${quote(key)}`,
          offset,
          `add it, or add ${offerMissing(this.writer.layout.fields)}`,
        );
      this.push(leaf);
    }
    for (const [key, leaf] of takesAll ? record : []) {
      if (this.firstRecord!.has(key)) continue;
      const help = `list the keys to read: "table": { "columns": [${keys.map((each) => JSON.stringify(each)).join(", ")}] }`;
      throw tokens.error(
        `the record has more values than the first, which has no ${quote(key)}`,
        leaf.offset,
        help,
      );
    }
    return keys.length === 1 ? [] : [keys.length];
  }

  private choose(record: JsonRecord, offset: number): KeyChoice {
    const { layout, spec } = this;
    const list = layout.kind === "list" ? layout : undefined;
    const columns = spec.table?.columns;
    // A single name in `columns` may have chosen the list itself.
    const chosen = columns?.length === 1 && columns[0] === list?.member.key ? undefined : columns;
    try {
      const choice = chooseKeys(record, chosen, list?.indexKeys ?? [], spec, this.writer.layout.fields);
      this.warnings.push(...choice.warnings);
      this.firstRecord = record;
      return choice;
    } catch (error) {
      throw locate(error, this.tokens.place(offset));
    }
  }

  private push({ text, offset }: Leaf): [] {
    try {
      const isMissing = (): boolean => text === "" || MISSING_WORD.test(text);
      const value = parseNumber(text) ?? (isMissing() ? missingValue(this.spec.table) : undefined);
      if (value === undefined) {
        const help = isMissing()
          ? `fill it in, or add ${offerMissing(this.writer.layout.fields)}`
          : "correct it";
        throw new DataError(`${quote(text)} is not a number`, help);
      }
      this.writer.push(value);
      return [];
    } catch (error) {
      throw locate(error, `${this.tokens.place(offset)} (value ${this.writer.count + 1})`);
    }
  }
}

function describe(shape: readonly number[]): string {
  return shape.length > 0 ? `a list of ${shape.join("×")}` : "a single value";
}
