import { DataError, quote } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";

const COMMENT = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/g;
const TOKEN = /#\[[^\]\n]{0,200}\]|#[ \t]*[a-z](?:\\\r?\n|[^\n])*|\w+|<<|>>|\S/gu;
const HARMLESS =
  /^#\[\s*(derive|allow|doc|non_exhaustive)\b|^#\s*(include|version|extension|pragma\s+once)\b/;
const MACRO = /^#\s*define\s+(\w+)(\(?)([^]*)/;

interface Token {
  readonly text: string;
  /** Where it is written, or the macro that it came from is used. */
  readonly index: number;
}

/** The words and marks of a struct declaration, without comments, and with its macros replaced. */
export class Tokens {
  position = 0;
  private readonly tokens: Token[] = [];
  private readonly macros = new Map<string, string[]>();
  private replacements = 0;

  constructor(private readonly text: string) {
    const code = text.replace(COMMENT, (comment) => " ".repeat(comment.length));
    for (const { 0: token, index } of code.matchAll(TOKEN)) {
      const [, name, takesArguments, body = ""] = MACRO.exec(token) ?? [];
      if (name && !takesArguments) this.macros.set(name, body.replace(/\\\r?\n/g, " ").match(TOKEN) ?? []);
      else if (!name && !HARMLESS.test(token)) this.add(token, index, []);
    }
  }

  private add(text: string, index: number, outer: readonly string[]): void {
    if (/^#\s*[a-z]/.test(text)) {
      const directive = /^#\s*(pragma\s+)?\w+/.exec(text)![0];
      const help = "leave it out, and write the fields as the kernel's compiler sees them";
      throw this.errorAt(index, `${quote(directive)} is not supported`, help);
    }
    const body = outer.includes(text) ? undefined : this.macros.get(text);
    if (!body) return void this.tokens.push({ text, index });
    if (
      (this.replacements += 1 + body.length) > DATA_LIMITS.structText ||
      outer.length > DATA_LIMITS.structDepth
    )
      throw this.errorAt(index, "its macros are too long, or too deeply nested");
    for (const part of body) this.add(part, index, [...outer, text]);
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    return this.tokens[this.position + ahead]?.text ?? "";
  }

  isName(ahead = 0): boolean {
    return /^[A-Za-z_]/.test(this.peek(ahead));
  }

  next(): string {
    const token = this.peek();
    this.position++;
    return token;
  }

  accept(token: string): boolean {
    const found = this.peek() === token;
    if (found) this.position++;
    return found;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(quote(token));
  }

  name(): string {
    if (!this.isName()) throw this.unexpected("a name");
    return this.next();
  }

  /** Goes on to the first of `ends` that is outside brackets. */
  skipTo(...ends: readonly string[]): void {
    for (let depth = 0; this.peek() && (depth > 0 || !ends.includes(this.peek())); this.next())
      depth += Number("([{".includes(this.peek())) - Number(")]}".includes(this.peek()));
  }

  unexpected(wanted: string): DataError {
    return this.error(
      `expected ${wanted}, found ${this.peek() ? quote(this.peek()) : "the end"}`,
      'declare fields as in C or GLSL ("float mass; vec3 position;") or Rust ("mass: f32, id: u32")',
    );
  }

  error(message: string, help?: string): DataError {
    return this.errorAt(this.tokens[this.position]?.index, message, help);
  }

  private errorAt(index: number | undefined, message: string, help?: string): DataError {
    const lines = this.text.slice(0, index).split("\n");
    return new DataError(
      `struct, line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${message}`,
      help,
    );
  }
}
