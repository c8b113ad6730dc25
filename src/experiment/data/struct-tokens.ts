import { DataError, quote } from "./errors.ts";

const TOKEN = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)|#\[[^\]\n]{0,200}\]|\w+|\S/gu;
const HARMLESS_ATTRIBUTE = /^#\[\s*(?:derive\b|allow\b|repr\s*\(\s*C\s*\))/;

/** The words and marks of a struct declaration, without comments. */
export class Tokens {
  private readonly matches: RegExpExecArray[];
  private position = 0;

  constructor(private readonly text: string) {
    this.matches = [...text.matchAll(TOKEN)].filter(
      ([token]) => !/^\/[/*]/.test(token) && !HARMLESS_ATTRIBUTE.test(token),
    );
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    return this.matches[this.position + ahead]?.[0] ?? "";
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

  count(): number {
    if (!/^[1-9]\d*$/.test(this.peek())) throw this.unexpected("an array length of 1 or more");
    return Number(this.next());
  }

  unexpected(wanted: string): DataError {
    return this.error(
      `expected ${wanted}, found ${this.peek() ? quote(this.peek()) : "the end"}`,
      'declare fields as in C or GLSL ("float mass; vec3 position;") or Rust ("mass: f32, id: u32")',
    );
  }

  error(message: string, help?: string): DataError {
    const lines = this.text.slice(0, this.matches[this.position]?.index).split("\n");
    return new DataError(
      `struct, line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${message}`,
      help,
    );
  }
}
