import { StreamLanguage } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import type { KernelLanguage } from "../../protocol/source.ts";

export type TextLanguage = KernelLanguage | "json" | "assembly";

const SPIRV_TOKENS: readonly (readonly [RegExp, string])[] = [
  [/^;.*/, "comment"],
  [/^"(\\.|[^"])*"/, "string"],
  [/^%[\w.]+/, "variableName"],
  [/^Op\w+/, "keyword"],
  [/^-?\d[\w.+-]*/, "number"],
  [/^\w+/, "typeName"],
];

const CUDA_WORDS: readonly (readonly [RegExp, string])[] = [
  [/^__[a-z_]+__$/, "keyword"],
  [/^(threadIdx|blockIdx|blockDim|gridDim|warpSize)$/, "atom"],
  [/^(dim3|(__)?half2?|(u?(char|short|int|long|longlong)|float|double)[1-4])$/, "type"],
];

/** These suit AMD's. Another driver's gets its numbers and comments coloured. */
const ASSEMBLY_TOKENS: readonly (readonly [RegExp, string])[] = [
  [/^(;|\/\/).*/, "comment"],
  [/^BB\d+:?/, "typeName"],
  [/^[a-z]+_\w+/, "keyword"],
  [/^-?\d[\w.]*/, "number"],
  [/^\w+/, "variableName"],
];

function languageOfTokens(tokens: readonly (readonly [RegExp, string])[]): Extension {
  return StreamLanguage.define({
    token(stream): string | null {
      const token = tokens.find(([pattern]) => stream.match(pattern));
      if (!token) stream.next();
      return token?.[1] ?? null;
    },
  });
}

const [spirv, assembly] = [languageOfTokens(SPIRV_TOKENS), languageOfTokens(ASSEMBLY_TOKENS)];

const SHADER_KEYWORDS =
  "const in out inout uniform precise struct if else for while do switch case default break continue return";

async function shader(name: string, ownKeywords: string, types: RegExp): Promise<Extension> {
  const { clike } = await import("@codemirror/legacy-modes/mode/clike");
  const words = (list: string): Record<string, boolean> =>
    Object.fromEntries(list.split(" ").map((word) => [word, true]));
  const directive = (stream: { match(pattern: RegExp): unknown }): string => (
    stream.match(/^\s*\w*/),
    "meta"
  );
  return StreamLanguage.define(
    clike({
      name,
      keywords: words(`${SHADER_KEYWORDS} ${ownKeywords}`),
      types: (word: string): boolean => types.test(word),
      atoms: words("true false"),
      hooks: { "#": directive },
    }),
  );
}

function glsl(): Promise<Extension> {
  return shader(
    "glsl",
    "layout buffer shared readonly writeonly restrict coherent volatile",
    /^(void|bool|double|(u?int|float)(\d+_t)?|([biud]|[fiu]\d+)?vec[234]|d?mat[234](x[234])?|[iu]?(image|sampler|texture)([123]D|Cube|Buffer)(Array)?|sampler)$/,
  );
}

function hlsl(): Promise<Extension> {
  return shader(
    "hlsl",
    "cbuffer register packoffset numthreads groupshared globallycoherent static typedef row_major column_major",
    /^(void|vector|matrix|(bool|half|double|u?int|float)(\d+_t)?([1-4](x[1-4])?)?|(RW|Append|Consume)?(Structured|ByteAddress|Constant)?Buffer|(RW)?Texture([123]D|Cube)(Array)?|SamplerState)$/,
  );
}

async function wat(): Promise<Extension> {
  return (await import("@codemirror/lang-wast")).wast();
}

async function cpp(): Promise<Extension> {
  return (await import("@codemirror/lang-cpp")).cpp();
}

/** C++'s grammar would stumble at every qualifier and launch. */
async function cuda(): Promise<Extension> {
  const { cpp: mode } = await import("@codemirror/legacy-modes/mode/clike");
  const token: typeof mode.token = (stream, state) => {
    const style = mode.token(stream, state);
    if (style === "comment" || style === "string") return style;
    return CUDA_WORDS.find(([pattern]) => pattern.test(stream.current()))?.[1] ?? style;
  };
  return StreamLanguage.define({ ...mode, name: "cuda", token });
}

const LOADERS: Readonly<Record<TextLanguage, () => Promise<Extension>>> = {
  wat,
  wasm: wat,
  c: cpp,
  cpp,
  cuda,
  rust: async () => (await import("@codemirror/lang-rust")).rust(),
  assemblyscript: async () => (await import("@codemirror/lang-javascript")).javascript({ typescript: true }),
  // The JSON grammar has no comments, and experiments do.
  json: async () => StreamLanguage.define((await import("@codemirror/legacy-modes/mode/javascript")).json),
  glsl,
  hlsl,
  spirv: async () => spirv,
  assembly: async () => assembly,
};

export function loadLanguage(language: TextLanguage): Promise<Extension> {
  return LOADERS[language]();
}
