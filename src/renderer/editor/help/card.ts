import type { ApiItem } from "../../../protocol/kernel-api.ts";

const MOST_OVERLOADS = 4;

/**
 * An item's signatures and its description. `argument` marks a parameter, counted from 0, and leaves the
 * description out, which would cover the code being written.
 */
export function card({ signatures, doc }: ApiItem, argument?: number): HTMLElement {
  const root = document.createElement("div");
  root.className = "help";
  const add = (parent: HTMLElement, tag: string, text: string): HTMLElement =>
    parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));

  for (const signature of signatures.slice(0, MOST_OVERLOADS)) {
    const [, head, list, tail] = /^(.*?\()(.+)(\).*)$/.exec(signature) ?? [];
    const line = add(root, "pre", argument === undefined || !list ? signature : head!);
    if (argument === undefined || !list) continue;
    for (const [index, parameter] of list.split(", ").entries()) {
      if (index > 0) line.append(", ");
      add(line, index === argument ? "b" : "span", parameter);
    }
    line.append(tail!);
  }
  if (signatures.length > MOST_OVERLOADS) add(root, "pre", `and ${signatures.length - MOST_OVERLOADS} more`);
  if (doc && argument === undefined) {
    const paragraph = add(root, "p", "");
    doc.split("`").forEach((part, index) => add(paragraph, index % 2 ? "code" : "span", part));
  }
  return root;
}
