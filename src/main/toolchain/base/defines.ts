import { DEFINE_NAME, DEFINE_TEXT, isConstantId } from "../../../experiment/defines.ts";
import { type Diagnostic, ScoriaError } from "../../../protocol/diagnostic.ts";
import { type Defines, isShaderLanguage, type KernelLanguage } from "../../../protocol/source.ts";
import type { Product, Source } from "./types.ts";

/** These have no preprocessor, so their defines replace the values of constants. */
const WITHOUT_MACROS: readonly KernelLanguage[] = ["wat", "rust", "assemblyscript"];

/** Refuses defines that could inject code or a compiler flag, and those that the language cannot use. */
export function checkDefines(file: string, defines: Defines, language: KernelLanguage): void {
  for (const [name, value] of Object.entries(defines)) {
    const help = objectionTo(name, value, language);
    if (help)
      throw new ScoriaError({
        file,
        message: `${JSON.stringify(name.slice(0, 64))} cannot be a define`,
        help,
      });
  }
}

function objectionTo(name: string, value: Defines[string], language: KernelLanguage): string | undefined {
  const isText = typeof value === "string";
  const isPlain = isText ? DEFINE_TEXT.test(value) : typeof value === "boolean" || Number.isFinite(value);
  if (!DEFINE_NAME.test(name) || !isPlain)
    return "a define is a name of letters, digits and underscores, with a finite number, true, false, a name or a type";
  if (isConstantId(name) && !isShaderLanguage(language))
    return "only a shader's specialization constants have ids";
  if (isText && WITHOUT_MACROS.includes(language))
    return "this language has no macros: give a number, true or false";
  return undefined;
}

/** For the preprocessors of C, GLSL and HLSL. */
export function defineFlags(defines: Defines): string[] {
  return Object.entries(defines)
    .filter(([name]) => !isConstantId(name))
    .map(([name, value]) => `-D${name}=${typeof value === "string" ? value : Number(value)}`);
}

/** How a language without a preprocessor writes its constants. */
export interface ConstantSyntax {
  /** Matches each declaration, from its start to the end of its value, with the groups `type` and `value`. */
  find(name: string): RegExp;
  literal(value: number | boolean, type: string | undefined): string;
  /** For a name that the kernel does not declare. */
  declare(name: string, value: number | boolean): string;
}

/** Gives the kernel's constants the defines' values. Every line stays where it was. */
export function setConstants(text: string, defines: Defines, syntax: ConstantSyntax): string {
  for (const [name, value] of Object.entries(defines)) {
    if (typeof value === "string") throw new TypeError(`the text of define ${name} needs a preprocessor`);
    let declared = false;
    text = text.replace(syntax.find(name), (declaration: string, ...rest: unknown[]) => {
      const { value: old, type } = rest.at(-1) as { value: string; type?: string };
      declared = true;
      return (
        declaration.slice(0, -old.length) + syntax.literal(value, type?.trim()) + old.replace(/[^\n]/g, "")
      );
    });
    if (!declared) text += `\n${syntax.declare(name, value)}`;
  }
  return text;
}

/** A define that a kernel in one file never mentions is most likely misspelt. <assert.h> reads NDEBUG, and a CUDA entry may use any. */
export function unusedDefines(
  { path, text, defines, entry = "" }: Source,
  { inputs = [] }: Product,
): Diagnostic[] {
  return Object.keys(defines)
    .filter((name) => !isConstantId(name))
    .filter(
      (name) =>
        inputs.length <= 1 && name !== "NDEBUG" && !new RegExp(`\\b${name}\\b`).test(`${text} ${entry}`),
    )
    .map((name) => ({
      file: path,
      severity: "warning",
      message: `the kernel does not use the define ${name}`,
    }));
}
