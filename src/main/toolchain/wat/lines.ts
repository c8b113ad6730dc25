import type { FunctionBody, WasmModule } from "../../../compiler/wasm/module.ts";
import type { LineTable } from "../../../protocol/source.ts";
import { type LineRow, packLineTable } from "../base/line-table.ts";
import { TextPositions } from "../base/text-positions.ts";
import { currentMnemonic } from "./old-mnemonics.ts";
import { headOf, isImport, isList, type List, type Node, type Token } from "./tokens.ts";

/** Lists inside a function that hold no instruction. */
const DECLARATIONS = new Set<string | undefined>(["export", "type", "param", "result", "local"]);

/** Pairs each import, instruction and segment of `module` with the token of `text` that stands for it. */
export function mapWatLines(
  file: string,
  text: string,
  fields: readonly List[],
  module: WasmModule,
): LineTable {
  const positions = new TextPositions(text);
  const rows: LineRow[] = module.sections.map(({ end }) => ({ offset: end }));
  const mark = (offset: number, token: Token | undefined): void => {
    rows.push({ offset, location: token && { file, ...positions.at(token.offset) } });
  };
  const defining = (kind: string, owner: string = kind): List[] =>
    fields.filter(
      (field) =>
        !isImport(field) &&
        (headOf(field) === kind ||
          (headOf(field) === owner && field.items.some((item) => headOf(item) === kind))),
    );
  const markAll = (parts: readonly { offset: number }[], lists: readonly List[]): void =>
    parts.forEach(({ offset }, index) => mark(offset, lists[index]?.open));

  const imports = [...module.functions, ...module.globals, ...module.tables, module.memory]
    .flatMap((item) => item?.imported ?? [])
    .sort((left, right) => left.offset - right.offset);
  markAll(imports, fields.filter(isImport));
  markAll(module.elements, defining("elem", "table"));
  markAll(module.data, defining("data", "memory"));

  const bodies = module.functions.flatMap(({ body }) => body ?? []);
  defining("func").forEach((field, index) => {
    const body = bodies[index];
    if (!body) return;
    mark(body.start, field.open);
    pairInstructions(body, field, mark);
  });
  return packLineTable(rows);
}

function pairInstructions(
  body: FunctionBody,
  field: List,
  mark: (offset: number, token: Token | undefined) => void,
): void {
  const words = wordsInExecutionOrder(field);
  let next = 0;
  for (const { name, offset } of body.instructions) {
    // What is passed over is immediates, and an `else` with nothing in it, which the binary leaves out.
    while (next < words.length && words[next]?.text !== name) next++;
    mark(offset, words[next++]);
  }
}

/** Unfolds `(add (a) (b))` to `a b add`. A closing parenthesis that ends a block becomes `end`. */
function wordsInExecutionOrder(field: List): Token[] {
  const words: Token[] = [];
  const pending: Node[] = [field];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!isList(node)) words.push({ text: currentMnemonic(node.text), offset: node.offset });
    else for (const part of unfold(node).toReversed()) pending.push(part);
  }
  return words;
}

function unfold(list: List): Node[] {
  const head = headOf(list);
  if (DECLARATIONS.has(head)) return [];
  const end: Token = { text: "end", offset: (list.close ?? list.open).offset };
  if (head === "func" || head === "block" || head === "loop") return [...list.items, end];
  if (head === "then" || head === "else") return list.items;
  const keyword = list.items.slice(0, 1);
  const operands = list.items.filter(isList);
  if (head !== "if") return [...operands, ...keyword];
  const arms = operands.findIndex((operand) => headOf(operand) === "then");
  return [...operands.slice(0, arms), ...keyword, ...operands.slice(arms), end];
}
