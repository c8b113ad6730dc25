import { createScanner, findNodeAtLocation, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Node, ParseError } from "jsonc-parser";
import { LIMITS } from "./limits.ts";
import type { JsonPath } from "./steps.ts";

export interface TextProblem {
  readonly message: string;
  readonly help?: string;
  readonly offset: number;
  readonly length: number;
}

export interface JsonText {
  readonly root?: Node;
  readonly value?: unknown;
  readonly problems: readonly TextProblem[];
}

const SYNTAX_MESSAGES: Readonly<Record<string, string>> = {
  InvalidSymbol: "unexpected text; names and strings need straight double quotes",
  InvalidNumberFormat: "this is not a number",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected ","',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: "expected the end of the file",
  UnexpectedEndOfComment: "this comment is not closed",
  UnexpectedEndOfString: "this string is not closed",
  UnexpectedEndOfNumber: "this number is not finished",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidEscapeCharacter: 'unknown escape; in a path, write "/" or "\\\\"',
};

/** Parses JSON with comments. An integer that a double would round comes back as its digits, in a string. */
export function parseJsonText(text: string): JsonText {
  const tooDeep = findTooDeep(text);
  if (tooDeep !== undefined) {
    const message = `nested more than ${LIMITS.experimentNesting} levels deep, which is the limit`;
    return { problems: [{ message, offset: tooDeep, length: 1 }] };
  }
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  // Only the first syntax error is reported, since the later ones mostly follow from it.
  const [first] = errors;
  if (first || !root) {
    return {
      problems: [
        { message: syntaxMessage(text, first), offset: first?.offset ?? 0, length: first?.length ?? 0 },
      ],
    };
  }
  const problems: TextProblem[] = [];
  return { root, value: valueOf(root, text, problems), problems };
}

/** The node at `path`, else the nearest one above it. With `key`, a property's name and not its value. */
export function nearestNode(root: Node, path: JsonPath, key: boolean = false): Node {
  const node = findNodeAtLocation(root, [...path]);
  if (!node) return nearestNode(root, path.slice(0, -1));
  return (key && node.parent?.type === "property" && node.parent.children?.[0]) || node;
}

export function lineAndColumn(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

function syntaxMessage(text: string, error: ParseError | undefined): string {
  if (!error || text.trim() === "") return "the file is empty";
  // Python's json module writes NaN and Infinity without quotes.
  const word = /^-?(NaN|Infinity)\b/.exec(text.slice(error.offset, error.offset + 10))?.[0];
  if (word) return `JSON has no ${word}; write "${word}", in quotes`;
  return SYNTAX_MESSAGES[printParseErrorCode(error.error)] ?? "this is not valid JSON";
}

/** The parser recurses, so depth is measured before it runs. */
function findTooDeep(text: string): number | undefined {
  const scanner = createScanner(text, true);
  const closers: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const character = text[scanner.getTokenOffset()];
    if (character === "{" || character === "[") closers.push(character === "{" ? "}" : "]");
    else if (character === closers.at(-1)) closers.pop();
    if (closers.length > LIMITS.experimentNesting) return scanner.getTokenOffset();
  }
  return undefined;
}

function valueOf(node: Node, text: string, problems: TextProblem[]): unknown {
  if (node.type === "array") return node.children!.map((child) => valueOf(child, text, problems));
  if (node.type === "object") return objectOf(node, text, problems);
  if (node.type !== "number" || Number.isSafeInteger(node.value)) return node.value;
  const literal = text.slice(node.offset, node.offset + node.length);
  if (!/^-?\d{1,20}$/.test(literal)) return node.value;
  // A string in `args` names a buffer, so there the digits are wrapped in an object.
  const isArgument = node.parent?.type === "array" && node.parent.parent?.children?.[0]?.value === "args";
  return isArgument ? { value: literal } : literal;
}

function objectOf(node: Node, text: string, problems: TextProblem[]): Record<string, unknown> {
  const object: Record<string, unknown> = {};
  for (const property of node.children!) {
    const [{ value: key, offset, length }, value] = property.children as [Node, Node];
    if (key === "__proto__") problems.push({ message: '"__proto__" cannot be a name', offset, length });
    else if (Object.hasOwn(object, key)) problems.push({ message: `"${key}" appears twice`, offset, length });
    else object[key] = valueOf(value, text, problems);
  }
  return object;
}
