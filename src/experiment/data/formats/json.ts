import { createScanner, type JSONScanner } from "jsonc-parser";
import type { BufferContents } from "../chunks.ts";
import { DataError, locate, quote } from "../errors.ts";
import { DATA_LIMITS } from "../limits.ts";
import type { BufferSpec } from "../schema.ts";
import { ValueWriter } from "../value-writer.ts";
import { parseNumber } from "../values.ts";

/** Reads nested lists of numbers or of records, or JSON Lines. It scans the text, to keep 64-bit integers exact. */
export function readJson(text: string, spec: BufferSpec): BufferContents {
  return new JsonReader(text, spec).read();
}

interface Leaf {
  readonly text: string;
  readonly offset: number;
}

class JsonReader {
  private readonly scanner: JSONScanner;
  private readonly writer: ValueWriter;
  /** The current token as it is written. Empty at the end. */
  private token = "";
  private columns?: readonly string[];

  constructor(
    private readonly text: string,
    private readonly spec: BufferSpec,
  ) {
    this.scanner = createScanner(text, true);
    this.writer = new ValueWriter(spec);
    this.columns = spec.table?.columns?.map(String);
    this.seek(0);
  }

  read(): BufferContents {
    const wrapped = this.findWrappedList();
    this.seek(wrapped ?? 0);
    if (wrapped !== undefined) return this.writer.finish(this.value(0));
    const [count, ...inner] = this.list("", -1);
    return this.writer.finish(count === 1 ? inner : [count!, ...inner]);
  }

  /** In `{ "name": "x", "data": [1, 2] }`, the offset of the list. */
  private findWrappedList(): number | undefined {
    if (!this.accept("{")) return undefined;
    const lists = new Map<string, number>();
    this.members((key) => {
      if (this.token === "[") lists.set(key, this.scanner.getTokenOffset());
      this.leaves("", 0, () => undefined);
    });
    if (this.token || lists.size === 0) return undefined;
    const named = [...(this.columns?.length === 1 ? this.columns : []), "data", "values"].find((key) =>
      lists.has(key),
    );
    if (named === this.columns?.[0]) this.columns = undefined;
    if (named !== undefined || lists.size === 1) return lists.get(named ?? [...lists.keys()][0]!);
    throw new DataError(
      `the file holds several lists: ${[...lists.keys()].slice(0, 8).map(quote).join(", ")}`,
      'choose one with "table": { "columns": ["name"] }',
    );
  }

  /** Reads a value and gives its shape. */
  private value(depth: number): number[] {
    this.checkDepth(depth);
    if (this.accept("[")) return this.list("]", depth);
    if (this.token === "{") return this.record(depth);
    this.push(this.leaf());
    return [];
  }

  private list(end: string, depth: number): number[] {
    let count = 0;
    let first: number[] | undefined;
    for (; !this.accept(end); count++) {
      const offset = this.scanner.getTokenOffset();
      const shape = this.value(depth + 1);
      first ??= shape;
      if (shape.length !== first.length || shape.some((side, axis) => side !== first![axis])) {
        const size = (of: number[]): string => (of.length ? `${of.join("×")} values` : "a single value");
        throw this.error(`row ${count + 1} has ${size(shape)}, but row 1 has ${size(first)}`, offset);
      }
      if (end && this.token !== end) this.expect(",");
    }
    return [count, ...(first ?? [])];
  }

  /** Takes a record's numbers by the names of the type's fields, or else in the first record's order. */
  private record(depth: number): number[] {
    const offset = this.scanner.getTokenOffset();
    const found = new Map<string, Leaf>();
    this.leaves("", depth, (name, leaf) => {
      if (found.has(name)) throw this.error(`the record has ${quote(name)} twice`, leaf.offset);
      if (found.set(name, leaf).size > DATA_LIMITS.structValues) {
        throw this.error(`a record holds more than the limit of ${DATA_LIMITS.structValues} values`, offset);
      }
    });
    // A vector field is written `position.x`, or as a list.
    const find = (name: string): Leaf | undefined =>
      found.get(name) ??
      found.get(name.replace(/\.([xyzw])$/, (_, lane: string) => `[${"xyzw".indexOf(lane)}]`));
    const fields = this.writer.layout.fields.map(({ name }) => name);
    this.columns ??= fields.every(find) ? fields : [...found.keys()];
    for (const name of this.columns) {
      const leaf = find(name);
      if (!leaf) throw this.error(`the record has no ${quote(name)}`, offset);
      this.push(leaf);
    }
    return this.columns.length === 1 ? [] : [this.columns.length];
  }

  private leaves(path: string, depth: number, visit: (name: string, leaf: Leaf) => void): void {
    this.checkDepth(depth);
    if (this.accept("{"))
      return this.members((key) => this.leaves(path ? `${path}.${key}` : key, depth + 1, visit));
    if (!this.accept("[")) return visit(path, this.leaf());
    for (let index = 0; !this.accept("]"); index++) {
      this.leaves(`${path}[${index}]`, depth + 1, visit);
      if (this.token !== "]") this.expect(",");
    }
  }

  private members(readValue: (key: string) => void): void {
    while (!this.accept("}")) {
      const key = this.leaf().text;
      this.expect(":");
      readValue(key);
      if (this.token !== "}") this.expect(",");
    }
  }

  private leaf(): Leaf {
    const offset = this.scanner.getTokenOffset();
    // Python writes -Infinity, which the scanner takes as two tokens.
    const sign = this.accept("-") ? "-" : "";
    if (/^[[\]{}:,]?$/.test(this.token)) throw this.unexpected("a number");
    const text = sign + (this.token.startsWith('"') ? this.scanner.getTokenValue() : this.token);
    this.advance();
    return { text, offset };
  }

  private push({ text, offset }: Leaf): void {
    try {
      const value = parseNumber(text);
      if (value === undefined)
        throw new DataError(`${quote(text)} is not a number`, 'a float type takes "NaN" for a missing value');
      this.writer.push(value);
    } catch (error) {
      throw locate(error, `${this.place(offset)} (value ${this.writer.count + 1})`);
    }
  }

  private checkDepth(depth: number): void {
    if (depth > DATA_LIMITS.structDepth)
      throw this.error(`values are nested deeper than the limit of ${DATA_LIMITS.structDepth}`);
  }

  private seek(offset: number): void {
    this.scanner.setPosition(offset);
    this.advance();
  }

  private advance(): void {
    this.scanner.scan();
    this.token = this.text.slice(this.scanner.getTokenOffset(), this.scanner.getPosition());
  }

  private accept(token: string): boolean {
    const found = this.token === token;
    if (found) this.advance();
    return found;
  }

  private expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(quote(token));
  }

  private unexpected(wanted: string): DataError {
    return this.error(`expected ${wanted}, found ${this.token ? quote(this.token) : "the end of the file"}`);
  }

  private error(message: string, offset: number = this.scanner.getTokenOffset()): DataError {
    return new DataError(`${this.place(offset)}: ${message}`);
  }

  private place(offset: number): string {
    let [line, lineStart] = [1, 0];
    for (const { index, 0: end } of this.text.slice(0, offset).matchAll(/\r?\n|\r/g))
      [line, lineStart] = [line + 1, index + end.length];
    return `line ${line}, column ${offset - lineStart + 1}`;
  }
}
