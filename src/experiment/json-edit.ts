// jsonc-parser's own `modify` reflows short lists over many lines and drops the comments beside
// what it removes. These edits touch only the text that has to change.
import { createScanner, findNodeAtLocation, getNodeValue, parseTree, visit } from "jsonc-parser";
import type { Node } from "jsonc-parser";
import type { JsonPath } from "./steps.ts";

/** A value as the file writes it, so that it can move with the comments inside it. */
class Excerpt {
  constructor(readonly text: string) {}
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Excerpt);
}

/** JSON on one line, spaced as a person writes it. */
function inline(value: unknown): string {
  if (value instanceof Excerpt) return value.text;
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!isRecord(value)) return Object.is(value, -0) ? "-0" : JSON.stringify(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const properties = entries.map(([key, item]) => `${JSON.stringify(key)}: ${inline(item)}`);
  return properties.length === 0 ? "{}" : `{ ${properties.join(", ")} }`;
}

function find(text: string, path: JsonPath): Node | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true });
  return root && findNodeAtLocation(root, [...path]);
}

const endOf = (node: Node): number => node.offset + node.length;
const textOf = (text: string, node: Node): string => text.slice(node.offset, endOf(node));

function splice(text: string, from: number, to: number, inserted: string = ""): string {
  return text.slice(0, from) + inserted + text.slice(to);
}

function lineStart(text: string, offset: number): number {
  return text.lastIndexOf("\n", offset - 1) + 1;
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? "";
}

function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

function append(text: string, container: Node, item: string): string {
  const last = container.children?.at(-1);
  const inside = text.slice(container.offset + 1, endOf(container) - 1);
  const contentEnd = container.offset + 1 + inside.trimEnd().length;
  const indent = indentAt(text, container.offset);
  if (!last) {
    // Buffers, steps and pools each get a line of their own.
    const isTopLevelList = container.parent?.parent?.parent === undefined;
    const gap = container.type === "object" ? " " : "";
    const ownLine = isTopLevelList || inside.includes("\n");
    const body = ownLine ? `\n${indent}  ${item}\n${indent}` : gap + item + gap;
    return splice(text, contentEnd, endOf(container) - 1, body);
  }
  const trailingComma = commaAfter(text, last) === undefined ? "" : ",";
  const ownLine = text.slice(endOf(last), endOf(container)).includes("\n");
  const lead = ownLine ? "\n" + indentAt(text, last.offset) : " ";
  const grown = splice(text, contentEnd, contentEnd, lead + item + trailingComma);
  return trailingComma ? grown : splice(grown, endOf(last), endOf(last), ",");
}

function remove(text: string, node: Node): string {
  const item = node.parent?.type === "property" ? node.parent : node;
  const siblings = item.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(item) - 1];
  const comma = commaAfter(text, item);
  const rest = comma === undefined ? text : splice(text, comma, comma + 1);
  let [from, to] = [item.offset, endOf(item)];
  const before = rest.slice(lineStart(rest, from), from);
  const [after = "", lineEnd] = /^[ \t]*(\n)?/.exec(rest.slice(to)) ?? [];
  const isAlone = before.trim() === "" && lineEnd !== undefined;
  if (isAlone || (comma === undefined && before.trim() !== ""))
    from -= before.length - before.trimEnd().length;
  if (isAlone) to += after.length;
  else if (comma !== undefined && lineEnd === undefined) to += after.length;
  const cut = splice(rest, from, to);
  const danglingComma = comma === undefined && previous ? commaAfter(text, previous) : undefined;
  return danglingComma === undefined ? cut : splice(cut, danglingComma, danglingComma + 1);
}

/** Sets the value at `path`, or removes it when `value` is undefined. An index past a list's end appends. */
export function setValue(text: string, path: JsonPath, value: unknown): string {
  const node = find(text, path);
  if (node && value === undefined) return remove(text, node);
  if (node?.type === "object" && isRecord(value)) {
    // An object is updated one property at a time, so that the comments inside it are kept.
    const keys = new Set([...Object.keys(value), ...Object.keys(getNodeValue(node) as object)]);
    const own = (key: string): unknown => (Object.hasOwn(value, key) ? value[key] : undefined);
    return [...keys].reduce((edited, key) => setValue(edited, [...path, key], own(key)), text);
  }
  if (node) {
    const unchanged = inline(getNodeValue(node)) === inline(value);
    return unchanged ? text : splice(text, node.offset, endOf(node), inline(value));
  }
  const key = path.at(-1);
  if (value === undefined || key === undefined) return text;
  const parent = find(text, path.slice(0, -1));
  if (parent?.type !== (typeof key === "number" ? "array" : "object")) {
    return setValue(text, path.slice(0, -1), typeof key === "number" ? [value] : { [key]: value });
  }
  return append(text, parent, typeof key === "number" ? inline(value) : `${inline(key)}: ${inline(value)}`);
}

export function renameKey(text: string, path: JsonPath, name: string): string {
  const key = find(text, path)?.parent?.children?.[0];
  return key ? splice(text, key.offset, endOf(key), inline(name)) : text;
}

/** Replaces each string value that is a key of `replacements`. It works on text with syntax errors too. */
export function replaceStrings(text: string, replacements: ReadonlyMap<unknown, string>): string {
  let edited = text;
  visit(text, {
    onLiteralValue(value: unknown, offset: number, length: number): void {
      const from = offset + edited.length - text.length;
      if (replacements.has(value))
        edited = splice(edited, from, from + length, inline(replacements.get(value)));
    },
  });
  return edited;
}

/** Exchanges the item at `index` of a list with the one after it. */
export function swapItems(text: string, list: JsonPath, index: number): string {
  const [first, second] = find(text, list)?.children?.slice(index, index + 2) ?? [];
  if (!first || !second) return text;
  const between = text.slice(endOf(first), second.offset);
  return splice(text, first.offset, endOf(second), textOf(text, second) + between + textOf(text, first));
}

/** Puts `item` at `index` of a list, before the item that is there now. */
export function insertItem(text: string, list: JsonPath, index: number, item: unknown): string {
  const next = find(text, [...list, index]);
  if (!next) return setValue(text, [...list, index], item);
  const before = text.slice(lineStart(text, next.offset), next.offset);
  const gap = before.trim() === "" ? `\n${before}` : " ";
  return splice(text, next.offset, next.offset, `${inline(item)},${gap}`);
}

/** The value at `path`, to give to `setValue` or `insertItem`. */
export function excerpt(text: string, path: JsonPath): unknown {
  const node = find(text, path);
  return node && new Excerpt(textOf(text, node));
}
