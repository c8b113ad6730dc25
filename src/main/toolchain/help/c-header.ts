import { readFile } from "node:fs/promises";
import type { ApiItem } from "../../../protocol/kernel-api.ts";
import { Macros, readArguments } from "./c-macros.ts";

/** Only these are expanded. The others rename functions, and a kernel uses the first name. */
const DECLARING_MACRO = /^(SPV|__CUDA)_/;
const PRIVATE_NAME = /^(__cuda|_Static_assert)/;

/**
 * What a header declares outside any braces, with an item for each overload. It follows includes that `headers`
 * names. A `///` comment describes the lines below it, up to the next blank line. A macro is listed only if it has one.
 * `more` is read as if it followed the header.
 */
export async function readCHeader(
  file: string,
  headers: Readonly<Record<string, string>> = {},
  more: string = "",
  macros: Macros = new Macros(),
): Promise<ApiItem[]> {
  const lines = `${await readFile(file, "utf8")}\n${more}`.split(/\r?\n/);
  const items: ApiItem[] = [];
  const statements = new Statements();
  let doc: string | undefined;
  for (let index = 0; index < lines.length; index++) {
    const place = { file, line: index + 1 };
    const continuesDoc = lines[index - 1]?.startsWith("///");
    let line = lines[index]!;
    while (line.endsWith("\\")) line = line.slice(0, -1) + lines[++index];
    if (line.startsWith("///")) doc = `${continuesDoc ? `${doc} ` : ""}${line.slice(3).trim()}`;
    else if (line.trim() === "") doc = undefined;
    line = line.replace(/\/\*.*?\*\/|\/\/.*/g, "");

    const included = headers[/^#include "(.*)"/.exec(line)?.[1] ?? ""];
    const [, name, parameters, body = ""] = /^#define (\w+)(?:\((.*?)\))?(.*)/.exec(line) ?? [];
    if (included) items.push(...(await readCHeader(included, headers, "", macros)));
    if (name && DECLARING_MACRO.test(name)) macros.define(name, parameters, body);
    if (name && doc && continuesDoc) {
      const [kind, list] =
        parameters === undefined ? (["keyword", ""] as const) : (["function", `(${parameters})`] as const);
      items.push({ name, kind, signatures: [name + list], doc, place });
    }
    if (line.startsWith("#")) continue;
    for (const statement of statements.read(macros.expand(line)))
      items.push(...declared(statement).map((item) => ({ ...item, doc, place })));
  }
  return items.filter(({ name }) => !PRIVATE_NAME.test(name));
}

/** Cuts text into the statements that are outside all braces, without their bodies. */
class Statements {
  #depth = 0;
  #text = "";

  *read(line: string): Generator<string> {
    for (const character of `${line} `) {
      if (this.#depth === 0 && (character === ";" || character === "{")) {
        yield this.#text;
        this.#text = "";
      } else if (this.#depth === 0) this.#text += character;
      this.#depth += character === "{" ? 1 : character === "}" ? -1 : 0;
    }
  }
}

function declared(statement: string): ApiItem[] {
  const imported = /import_name\((.*?)\)/.exec(statement)?.[1]?.replace(/["\s]/g, "");
  const text = withoutAttributes(statement)
    .replace(/\b(static|inline|constexpr)\b|extern "C"|\[\[\w+\]\]|template <.*?>/g, "")
    .replace(/typename __cuda::identity<(\w+)>::type/g, "$1")
    .replace(/\s+/g, " ")
    .replace("(void)", "()")
    .trim();
  const type = /^struct (\w+)$/.exec(text)?.[1];
  if (type) return [{ name: type, kind: "type", signatures: [text] }];
  const index = /^__cuda_\w+ (\w+) =$/.exec(text)?.[1];
  if (index) {
    const axis = (name: string): ApiItem => ({ name, kind: "variable", signatures: [`unsigned ${name}`] });
    const whole: ApiItem = { name: index, kind: "variable", signatures: [`uint3 ${index}`] };
    return [whole, ...[..."xyz"].map((letter) => axis(`${index}.${letter}`))];
  }
  const constant = /^\w+ (\w+) = \w+$/.exec(text)?.[1];
  if (constant) return [{ name: constant, kind: "variable", signatures: [text] }];
  const name = /^[\w *]+?\b(\w+)\(.*\)$/.exec(text)?.[1];
  return name ? [{ name, kind: "function", signatures: [text], imported }] : [];
}

function withoutAttributes(text: string): string {
  const found = /\b(__attribute__|alignas)(?=\()/.exec(text);
  if (!found) return text;
  const rest = text.slice(found.index + found[0].length);
  return text.slice(0, found.index) + withoutAttributes(rest.slice(readArguments(rest)?.length));
}
