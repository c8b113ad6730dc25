import { StreamLanguage } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import type { KernelLanguage } from "../../protocol/source.ts";

export type TextLanguage = KernelLanguage | "json";

const SPIRV_TOKENS: readonly (readonly [RegExp, string])[] = [
  [/^;.*/, "comment"],
  [/^"(\\.|[^"])*"/, "string"],
  [/^%[\w.]+/, "variableName"],
  [/^Op\w+/, "keyword"],
  [/^-?\d[\w.+-]*/, "number"],
  [/^\w+/, "typeName"],
];

const spirv = StreamLanguage.define({
  token(stream): string | null {
    const token = SPIRV_TOKENS.find(([pattern]) => stream.match(pattern));
    if (!token) stream.next();
    return token?.[1] ?? null;
  },
});

async function glsl(): Promise<Extension> {
  const { clike } = await import("@codemirror/legacy-modes/mode/clike");
  const words = (list: string): Record<string, boolean> =>
    Object.fromEntries(list.split(" ").map((word) => [word, true]));
  const keywords = words(
    "layout buffer uniform shared const in out inout readonly writeonly restrict coherent volatile precise " +
      "struct if else for while do switch case default break continue return",
  );
  const directive = (stream: { match(pattern: RegExp): unknown }): string => (
    stream.match(/^\s*\w*/),
    "meta"
  );
  const types = (word: string): boolean =>
    /^(void|bool|double|(u?int|float)(\d+_t)?|[biud]?vec[234]|d?mat[234](x[234])?)$/.test(word);
  return StreamLanguage.define(
    clike({ name: "glsl", keywords, types, atoms: words("true false"), hooks: { "#": directive } }),
  );
}

async function wat(): Promise<Extension> {
  return (await import("@codemirror/lang-wast")).wast();
}

async function cpp(): Promise<Extension> {
  return (await import("@codemirror/lang-cpp")).cpp();
}

const LOADERS: Readonly<Record<TextLanguage, () => Promise<Extension>>> = {
  wat,
  wasm: wat,
  c: cpp,
  cpp,
  rust: async () => (await import("@codemirror/lang-rust")).rust(),
  assemblyscript: async () => (await import("@codemirror/lang-javascript")).javascript({ typescript: true }),
  // The JSON grammar has no comments, and experiments do.
  json: async () => StreamLanguage.define((await import("@codemirror/legacy-modes/mode/javascript")).json),
  glsl,
  spirv: async () => spirv,
};

export function loadLanguage(language: TextLanguage): Promise<Extension> {
  return LOADERS[language]();
}
