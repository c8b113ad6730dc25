import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import { DEFINE_NAME, type Defines } from "../../protocol/source.ts";
import type { Product, Source } from "./types.ts";

/** Refuses anything but a name with a number or a truth value, so that no define can carry code or a flag. */
export function checkDefines(file: string, defines: Defines): void {
  for (const [name, value] of Object.entries(defines)) {
    if (DEFINE_NAME.test(name) && (typeof value === "boolean" || Number.isFinite(value))) continue;
    throw new ScoriaError({
      file,
      message: `${JSON.stringify(name.slice(0, 64))} cannot be a define`,
      help: "a define is a name of letters, digits and underscores, with a finite number, true or false",
    });
  }
}

/** For the preprocessors of C and GLSL. */
export function defineFlags(defines: Defines): string[] {
  return Object.entries(defines).map(([name, value]) => `-D${name}=${Number(value)}`);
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

/** A define that a kernel in one file never mentions is most likely misspelt. <assert.h> reads NDEBUG. */
export function unusedDefines({ path, text, defines }: Source, { inputs = [] }: Product): Diagnostic[] {
  return Object.keys(defines)
    .filter((name) => inputs.length <= 1 && name !== "NDEBUG" && !new RegExp(`\\b${name}\\b`).test(text))
    .map((name) => ({
      file: path,
      severity: "warning",
      message: `the kernel does not use the define ${name}`,
    }));
}
