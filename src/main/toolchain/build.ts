import { resolve } from "node:path";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { KERNEL_EXTENSIONS, languageOf, NO_LINES, type WatView } from "../../protocol/source.ts";
import { runBuiltIn } from "./built-in.ts";
import { normalizeText, readInput, readInputText } from "./read-input.ts";
import type { BuildRequest, BuiltKernel, Product } from "./types.ts";

/** Turns a kernel's file into WebAssembly or SPIR-V. Whatever the user can put right is a `ScoriaError`. */
export async function buildKernel(request: BuildRequest): Promise<BuiltKernel> {
  const path = resolve(request.path);
  const language = languageOf(path);
  if (!language) {
    const help = `a kernel's name ends in ${Object.keys(KERNEL_EXTENSIONS).join(", ")}`;
    throw new ScoriaError({ file: path, message: "this is not a kind of kernel that Scoria knows", help });
  }
  let product: Product;
  if (language === "wasm" || language === "spirv") product = { bytes: await readInput(path) };
  else {
    const text = request.text === undefined ? await readInputText(path) : normalizeText(request.text);
    product = await runBuiltIn("assembleWat", [text, path], request.signal);
  }
  const format = language === "glsl" || language === "spirv" ? "spirv" : "wasm";
  return { language, format, lines: NO_LINES, parameterNames: {}, warnings: [], inputs: [path], ...product };
}

/** Any module as WebAssembly text, with the line of each instruction. */
export function watView(bytes: Uint8Array, signal?: AbortSignal): Promise<WatView> {
  return runBuiltIn("disassembleWasm", [bytes], signal);
}
