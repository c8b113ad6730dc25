/** A parenthesis, a string or a word, and where it starts in the text. */
export interface Token {
  readonly text: string;
  readonly offset: number;
}

/** What a pair of parentheses holds. */
export interface List {
  readonly open: Token;
  readonly items: Node[];
  /** The closing parenthesis; absent when the text ends first. */
  close?: Token;
}

export type Node = Token | List;

export function isList(node: Node): node is List {
  return "items" in node;
}

/** The word that a list starts with. */
export function headOf(node: Node | undefined): string | undefined {
  const first = node && isList(node) ? node.items[0] : undefined;
  return first && !isList(first) ? first.text : undefined;
}

/** The tokens of WebAssembly text, without comments. Faults are left for the assembler to report. */
export function* tokenize(text: string): Generator<Token> {
  const pattern = /;;.*|\(;|[()]|"|[^\s()";]+/g;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const offset = match.index;
    if (match[0] === "(;") pattern.lastIndex = blockCommentEnd(text, offset);
    else if (!match[0].startsWith(";;")) {
      if (match[0] === '"') pattern.lastIndex = stringEnd(text, offset);
      yield { text: text.slice(offset, pattern.lastIndex), offset };
    }
  }
}

function stringEnd(text: string, start: number): number {
  let end = start + 1;
  while (end < text.length && text[end] !== '"' && text[end] !== "\n") end += text[end] === "\\" ? 2 : 1;
  return Math.min(end + 1, text.length);
}

function blockCommentEnd(text: string, start: number): number {
  const marks = /\(;|;\)/g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "(;" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return text.length;
}

/** The module's fields: its imports, functions and so on. The `(module …)` around them is optional. */
export function parseFields(text: string): List[] {
  const top: Node[] = [];
  const enclosing: List[] = [];
  for (const token of tokenize(text)) {
    const siblings = enclosing.at(-1)?.items ?? top;
    if (token.text === "(") {
      const list: List = { open: token, items: [] };
      siblings.push(list);
      enclosing.push(list);
    } else if (token.text === ")") {
      const list = enclosing.pop();
      if (list) list.close = token;
    } else siblings.push(token);
  }
  const lists = top.filter(isList);
  return lists[0] && headOf(lists[0]) === "module" ? lists[0].items.filter(isList) : lists;
}

/** Whether a field is `(import …)`, or a definition with an import inside it. */
export function isImport(field: List): boolean {
  return headOf(field) === "import" || field.items.some((item) => headOf(item) === "import");
}
