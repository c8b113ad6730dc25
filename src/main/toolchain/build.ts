// This folder builds a kernel's source to WebAssembly or SPIR-V, with a line table that maps the result
// back to the source. This file picks the language by the file's extension, and reuses earlier builds.
import { resolve } from "node:path";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import {
  isShaderLanguage,
  KERNEL_EXTENSIONS,
  type KernelLanguage,
  languageOf,
  NO_LINES,
  type WatView,
} from "../../protocol/source.ts";
import { checkDefines, unusedDefines } from "./base/defines.ts";
import { normalizeText, readInput, readInputText } from "./base/read-input.ts";
import type { BuildRequest, BuiltKernel, Product, Source } from "./base/types.ts";
import { loadWasm } from "./languages/wasm.ts";

type TextLanguage = Exclude<KernelLanguage, "wasm" | "spirv">;

/** Each is loaded when it is first used. */
const TOOLCHAINS: Readonly<Record<TextLanguage, (source: Source) => Promise<Product>>> = {
  wat: async (source) => (await import("./languages/wat.ts")).buildWat(source),
  c: async (source) => (await import("./languages/c.ts")).buildC(source, "c"),
  cpp: async (source) => (await import("./languages/c.ts")).buildC(source, "cpp"),
  cuda: async (source) => (await import("./languages/cuda.ts")).buildCuda(source),
  rust: async (source) => (await import("./languages/rust.ts")).buildRust(source),
  assemblyscript: async (source) =>
    (await import("./languages/assemblyscript.ts")).buildAssemblyScript(source),
  glsl: async (source) => (await import("./languages/shader.ts")).buildShader(source, "glsl"),
  hlsl: async (source) => (await import("./languages/shader.ts")).buildShader(source, "hlsl"),
};

/** Turns a kernel's file into WebAssembly or SPIR-V. Whatever the user can put right is a `ScoriaError`. */
export async function buildKernel(request: BuildRequest): Promise<BuiltKernel> {
  const path = resolve(request.path);
  const language = languageOf(path);
  if (!language) {
    const help = `a kernel's name ends in ${Object.keys(KERNEL_EXTENSIONS).join(", ")}`;
    throw new ScoriaError({ file: path, message: "this is not a kind of kernel that Scoria knows", help });
  }
  const isBinary = language === "wasm" || language === "spirv";
  const product = await (isBinary
    ? loadBinary({ ...request, path }, language)
    : buildText({ ...request, path }, language));
  const format = isShaderLanguage(language) ? "spirv" : "wasm";
  return { language, format, lines: NO_LINES, signatures: {}, warnings: [], inputs: [path], ...product };
}

/** Any module as WebAssembly text, with the line of each instruction. */
export async function watView(bytes: Uint8Array, signal?: AbortSignal): Promise<WatView> {
  return (await import("./built-in/built-in.ts")).runBuiltIn(signal, "disassembleWasm", bytes);
}

async function loadBinary(request: BuildRequest, language: "wasm" | "spirv"): Promise<Product> {
  const { path: file, defines = {} } = request;
  // A shader's defines are specialization constants, which are set when its step is prepared.
  if (language === "wasm" && Object.keys(defines).length > 0) {
    const help = "remove them, or use the kernel's source";
    throw new ScoriaError({ file, message: "a kernel that is already compiled takes no defines", help });
  }
  return language === "wasm" ? loadWasm(request) : { bytes: await readInput(file) };
}

async function buildText(request: BuildRequest, language: TextLanguage): Promise<Product> {
  const { path, defines = {} } = request;
  checkDefines(path, defines, language);
  const text = request.text === undefined ? await readInputText(path) : normalizeText(request.text);
  const source = { ...request, text, defines };
  const product = await (request.fresh ? TOOLCHAINS[language](source) : reuseOrBuild(source, language));
  return { ...product, warnings: [...(product.warnings ?? []), ...unusedDefines(source, product)] };
}

async function reuseOrBuild(source: Source, language: TextLanguage): Promise<Product> {
  const [{ buildOnce }, { findPrebuilt }] = await Promise.all([
    import("./cache.ts"),
    import("./prebuilt.ts"),
  ]);
  return buildOnce(
    source,
    language,
    async () => (source.debug ? undefined : await findPrebuilt(source)) ?? TOOLCHAINS[language](source),
  );
}
