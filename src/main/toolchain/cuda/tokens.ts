import { dirname, resolve } from "node:path";
import type { Place } from "../../../protocol/diagnostic.ts";

/** A token of the user's own files, after preprocessing. Changing `text` changes the program. */
export interface Token {
  text: string;
  /** As it was written. */
  readonly word: string;
  readonly isName: boolean;
  readonly start: number;
  readonly place: Place;
}

/** The lines between two of the preprocessor's line markers. */
interface Stretch {
  readonly file: string;
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

const MARKER = /^# (\d+) "(.*)"[ \d]*\r?\n/gm;

/** A pragma, a raw string, a string or character, a number, a name, or an operator. `>` always stands alone. */
const TOKEN =
  /(?<=^[ \t]*)#.*|(?:u8|[uUL])?R"([^(\s]*)\([^]*?\)\1"|(?:u8|[uUL])?(["'])(?:\\.|(?!\2)[^\\\n])*\2|\.?\d(?:[eEpP][+-]|'\w|[\w.])*|[\p{L}_$][\p{L}\d_$]*|<<<|::|->|<<|[=!<]=|\S/gmu;

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The preprocessor's output. The user's part of it is tokens, which can be changed, and the libraries' stays text. */
export class Program {
  readonly tokens: Token[] = [];
  private readonly stretches: Stretch[];

  constructor(
    private readonly text: string,
    path: string,
    isLibrary: (file: string) => boolean,
  ) {
    const markers = [...text.matchAll(MARKER)];
    this.stretches = markers.map(({ 0: marker, 1: line, 2: name = "", index }, position) => ({
      file: name === "<stdin>" ? path : name.startsWith("<") ? name : resolve(dirname(path), unquote(name)),
      start: index + marker.length,
      end: markers[position + 1]?.index ?? text.length,
      line: Number(line),
    }));
    for (const stretch of this.stretches) if (!isLibrary(stretch.file)) this.tokenize(stretch);
  }

  /** Whether a namespace of this name is opened or aliased anywhere. */
  hasNamespace(name: string): boolean {
    return new RegExp(`(?<!using\\s+)\\bnamespace\\s+(\\w+::)*${name}\\b\\s*[{=_]`).test(this.text);
  }

  /** The text as it now is, with every line where it was. `omits` picks the parts of libraries to leave out. */
  print(omits: (file: string, start: number) => boolean): string {
    const omitted = this.stretches.filter(({ file, start }) => omits(file, start));
    const changes = [
      ...omitted.map(({ start, end }) => ({ start, end, text: "" })),
      ...this.tokens.flatMap(({ text, word, start }) =>
        text === word ? [] : { start, end: start + word.length, text: text || word.replace(/./g, " ") },
      ),
    ].sort((left, right) => left.start - right.start);
    const parts = changes.map(
      ({ start, text }, index) => this.text.slice(changes[index - 1]?.end, start) + text,
    );
    return parts.join("") + this.text.slice(changes.at(-1)?.end);
  }

  private tokenize({ file, start, end, line }: Stretch): void {
    const text = this.text.slice(start, end);
    let lineStart = 0;
    let lineEnd = text.indexOf("\n");
    for (const { 0: word, index } of text.matchAll(TOKEN)) {
      for (; lineEnd >= 0 && lineEnd < index; line++) lineEnd = text.indexOf("\n", (lineStart = lineEnd + 1));
      const isName = /^[\p{L}_$][^"']*$/u.test(word);
      const place = { file, line, column: index - lineStart + 1 };
      this.tokens.push({ text: word, word, isName, start: start + index, place });
    }
  }
}

/** A line marker writes a backslash, a quote or a byte past ASCII as C does. */
function unquote(name: string): string {
  const bytes = Buffer.from(name)
    .toString("latin1")
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : code,
    );
  return Buffer.from(bytes, "latin1").toString();
}

/** The index of what closes the bracket at `open`, or of the last token if nothing does. `<` counts as a bracket. */
export function closerOf(tokens: readonly Token[], open: number): number {
  const opener = tokens[open]!.word;
  const closer = CLOSERS[opener] ?? ">";
  for (let [index, depth] = [open, 0]; index < tokens.length; index++) {
    const { word } = tokens[index]!;
    if (word === opener) depth++;
    else if (word === closer && --depth === 0) return index;
    else if (opener === "<" && word === ";") return open;
    else if (opener === "<" && Object.hasOwn(CLOSERS, word)) index = closerOf(tokens, index);
  }
  return tokens.length - 1;
}

/** The items of the list in the brackets at `open`. */
export function listAt(tokens: readonly Token[], open: number): Token[][] {
  const inside = tokens.slice(open + 1, closerOf(tokens, open));
  const items: Token[][] = inside.length > 0 ? [[]] : [];
  for (let index = 0; index < inside.length; index++) {
    const { word } = inside[index]!;
    const last = "([{<".includes(word) ? closerOf(inside, index) : index;
    if (word === ",") items.push([]);
    else items.at(-1)!.push(...inside.slice(index, last + 1));
    index = last;
  }
  return items;
}

export function erase(tokens: readonly Token[]): void {
  // Packing goes on past the code that it stands in.
  for (const token of tokens) if (!/^#\s*pragma\s+pack\b/.test(token.word)) token.text = "";
}

/** The tokens as one would write them. */
export function spell(tokens: readonly Token[]): string {
  const space = (index: number): boolean =>
    index > 0 && (tokens[index - 1]!.word === "," || (tokens[index - 1]!.isName && tokens[index]!.isName));
  return tokens.map(({ word }, index) => (space(index) ? ` ${word}` : word)).join("");
}
