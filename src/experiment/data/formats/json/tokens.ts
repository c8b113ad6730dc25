import { createScanner, type JSONScanner } from "jsonc-parser";
import { DataError, quote } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";

/** A number, string or word, as it is written. */
export interface Leaf {
  readonly text: string;
  readonly offset: number;
}

/** A cursor in JSON text. */
export class JsonTokens {
  /** The current token. Empty at the end. */
  token = "";
  private readonly scanner: JSONScanner;
  private depth = 0;

  constructor(private readonly text: string) {
    this.scanner = createScanner(text, true);
    this.advance();
  }

  get offset(): number {
    return this.scanner.getTokenOffset();
  }

  seek(offset: number): void {
    this.scanner.setPosition(offset);
    this.advance();
  }

  /** Calls `readItem` at each item of the list that starts here. */
  list(readItem: () => void): void {
    this.sequence("]", readItem);
  }

  /** Calls `readValue` at each value of the object that starts here. */
  object(readValue: (key: string) => void): void {
    this.sequence("}", () => {
      const key = this.leaf().text;
      this.expect(":");
      readValue(key);
    });
  }

  /** Stops at each value of the list or object that starts here, which the caller must then read. Yields its key. */
  *items(): Generator<string, undefined> {
    const end = this.token === "[" ? "]" : "}";
    this.advance();
    while (this.token !== end) {
      const key = end === "}" ? this.leaf().text : "";
      if (end === "}") this.expect(":");
      yield key;
      if (this.token !== end) this.expect(",");
    }
  }

  /** Visits every leaf of the value that starts here, with a path such as `position[1]`. */
  leaves(visit: (path: string, leaf: Leaf) => void, path: string = ""): void {
    let index = 0;
    if (this.token === "{") this.object((key) => this.leaves(visit, path ? `${path}.${key}` : key));
    else if (this.token === "[") this.list(() => this.leaves(visit, `${path}[${index++}]`));
    else visit(path, this.leaf());
  }

  leaf(): Leaf {
    const { offset } = this;
    // Python writes -Infinity, which the scanner takes as two tokens.
    const sign = this.token === "-" ? this.advance() : "";
    if (/^[[\]{}:,]?$/.test(this.token)) throw this.unexpected("a number");
    const text = sign + (this.token.startsWith('"') ? this.scanner.getTokenValue() : this.token);
    this.advance();
    return { text, offset };
  }

  error(message: string, offset: number = this.offset, help?: string): DataError {
    return new DataError(`${this.place(offset)}: ${message}`, help);
  }

  place(offset: number): string {
    let [line, lineStart] = [1, 0];
    for (const { index, 0: end } of this.text.slice(0, offset).matchAll(/\r?\n|\r/g)) {
      [line, lineStart] = [line + 1, index + end.length];
    }
    return `line ${line}, column ${offset - lineStart + 1}`;
  }

  private sequence(end: string, readItem: () => void): void {
    if (++this.depth > DATA_LIMITS.structDepth) {
      throw this.error(`values are nested deeper than the limit of ${DATA_LIMITS.structDepth}`);
    }
    this.advance();
    while (this.token !== end) {
      readItem();
      if (this.token !== end) this.expect(",");
    }
    this.advance();
    this.depth--;
  }

  /** Moves to the next token, and returns the one before it. */
  private advance(): string {
    const { token } = this;
    this.scanner.scan();
    this.token = this.text.slice(this.offset, this.scanner.getPosition());
    return token;
  }

  private expect(token: string): void {
    if (this.token !== token) throw this.unexpected(quote(token));
    this.advance();
  }

  private unexpected(wanted: string): DataError {
    return this.error(`expected ${wanted}, found ${this.token ? quote(this.token) : "the end of the file"}`);
  }
}
