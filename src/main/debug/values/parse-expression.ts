import { ScoriaError } from "../../../protocol/diagnostic.ts";

export type Expression =
  | { readonly kind: "number"; readonly text: string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "member"; readonly whole: Expression; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expression[] }
  /** `[]` and `?:` are operators too. */
  | { readonly kind: "operator"; readonly sign: string; readonly operands: readonly Expression[] };

/** C's, loosest first. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].map((signs) =>
  signs.split(" "),
);
const PREFIXES = ["-", "+", "!", "~", "*", "&"];
/** After a name or a bracket, `.0` is a member of a tuple and not a fraction. */
const TOKEN =
  /\s*(0x[\da-f]+u?l{0,2}|(?<=[\p{L}\d_)\]]\.)\d+|(?:\d+\.?\d*|(?<![\p{L}\d_)\]])\.\d+)(?:e[+-]?\d+)?(?:f|u?l{0,2})|[\p{L}_$][\p{L}\d_$]*|->|[<>=!]=|&&|\|\||<<|>>|\S)/giuy;
const NAME = /^[\p{L}_$]/u;
const LONGEST_EXPRESSION = 1000;

export function expressionError(message: string, help?: string): ScoriaError {
  return new ScoriaError({ message, help });
}

export function parseExpression(text: string): Expression {
  if (text.length > LONGEST_EXPRESSION)
    throw expressionError(`an expression has at most ${LONGEST_EXPRESSION} characters`);
  const tokens = Array.from(text.matchAll(TOKEN), (match) => match[1]!).reverse();
  const take = (...signs: string[]): string | undefined =>
    signs.includes(tokens.at(-1)!) ? tokens.pop() : undefined;
  const operator = (sign: string, ...operands: Expression[]): Expression => ({
    kind: "operator",
    sign,
    operands,
  });

  function unexpected(wanted: string): ScoriaError {
    const found = tokens.length > 0 ? `has "${tokens.at(-1)}"` : "ends";
    const help = tokens.at(-1) === "=" ? "compare with ==; the debugger cannot change a variable" : undefined;
    return expressionError(`the expression ${found} where ${wanted} should be`, help);
  }

  function closed(inner: Expression, sign: string): Expression {
    if (!take(sign)) throw unexpected(`"${sign}"`);
    return inner;
  }

  function choice(): Expression {
    const test = binary(0);
    return take("?") ? operator("?:", test, closed(choice(), ":"), choice()) : test;
  }

  function binary(lowest: number): Expression {
    for (let left = prefixed(); ;) {
      const level = LEVELS.findIndex((signs) => signs.includes(tokens.at(-1)!));
      if (level < lowest) return left;
      left = operator(tokens.pop()!, left, binary(level + 1));
    }
  }

  function prefixed(): Expression {
    const sign = take(...PREFIXES);
    if (sign) return operator(sign, prefixed());
    for (let whole = primary(); ;) {
      if (take("[")) whole = operator("[]", whole, closed(choice(), "]"));
      else if (!take(".", "->")) return whole;
      else if (/^[\p{L}\d_$]/u.test(tokens.at(-1) ?? ""))
        whole = { kind: "member", whole, name: tokens.pop()! };
      else throw unexpected("a member's name");
    }
  }

  function primary(): Expression {
    if (take("(")) return closed(choice(), ")");
    const token = tokens.at(-1) ?? "";
    if (/^\.?\d/.test(token)) return { kind: "number", text: tokens.pop()! };
    if (!NAME.test(token)) throw unexpected("a value");
    tokens.pop();
    if (!take("(")) return { kind: "name", name: token };
    const operands: Expression[] = [];
    if (tokens.at(-1) !== ")")
      for (let more = true; more; more = take(",") !== undefined) operands.push(choice());
    return closed({ kind: "call", name: token, operands }, ")");
  }

  const whole = choice();
  if (tokens.length > 0) throw unexpected("an operator");
  return whole;
}
