import { quote } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import type { Tokens } from "./struct-tokens.ts";

type Operators = ReadonlyMap<string, (left: number, right: number) => number>;

/** The loosest first. */
// prettier-ignore
const PRECEDENCE: readonly Operators[] = [
  new Map([["<<", (a, b) => a * 2 ** b], [">>", (a, b) => Math.floor(a / 2 ** b)]]),
  new Map([["+", (a, b) => a + b], ["-", (a, b) => a - b]]),
  new Map([["*", (a, b) => a * b], ["/", (a, b) => Math.trunc(a / b)], ["%", (a, b) => a % b]]),
];
const INTEGER = /^(0x[\da-f_]+|0b[01_]+|\d[\d_]*)([ul]{0,3}|[iu](8|16|32|64|size))$/i;

/** The integer constants of a struct's declaration, and arithmetic on them. */
export class Constants {
  readonly values = new Map<string, number>();

  constructor(private readonly tokens: Tokens) {}

  /** Reads an expression, whose value must be `least` or more. `wanted` says what it is for. */
  read(wanted: string, least: number): number {
    const { tokens } = this;
    const start = tokens.position;
    const value = this.operation(wanted, 0, 0);
    if (Number.isSafeInteger(value) && value >= least) return value;
    tokens.position = start;
    throw tokens.unexpected(wanted);
  }

  private operation(wanted: string, level: number, depth: number): number {
    const { tokens } = this;
    const operators = PRECEDENCE[level];
    if (!operators) return this.operand(wanted, depth);
    let value = this.operation(wanted, level + 1, depth);
    while (operators.has(tokens.peek()))
      value = operators.get(tokens.next())!(value, this.operation(wanted, level + 1, depth));
    return value;
  }

  private operand(wanted: string, depth: number): number {
    const { tokens } = this;
    if (depth > DATA_LIMITS.structDepth) throw tokens.error("the expression is nested too deeply");
    if (tokens.accept("-")) return -this.operand(wanted, depth + 1);
    if (tokens.accept("(")) {
      const value = this.operation(wanted, 0, depth + 1);
      tokens.expect(")");
      return value;
    }
    const digits = INTEGER.exec(tokens.peek())?.[1]?.replaceAll("_", "");
    const value = digits ? Number(digits.replace(/^0(?=\d)/, "0o")) : this.values.get(tokens.peek());
    if (value === undefined && tokens.isName()) {
      const help = "write its value, or paste its #define or const above the struct";
      throw tokens.error(`${quote(tokens.peek())} is not a known constant`, help);
    }
    if (value === undefined) throw tokens.unexpected(wanted);
    tokens.next();
    // Rust's casts change no value that could be a length.
    if (tokens.accept("as")) tokens.name();
    return value;
  }
}
