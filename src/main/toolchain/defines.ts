import { ScoriaError } from "../../protocol/diagnostic.ts";
import { DEFINE_NAME, type Defines } from "../../protocol/source.ts";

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
  /** Matches from the start of a declaration to the end of its value, with the groups `type` and `value`. */
  find(name: string): RegExp;
  literal(value: number | boolean, type: string | undefined): string;
  /** For a name that the kernel does not declare. */
  declare(name: string, value: number | boolean): string;
}

/** Gives the kernel's constants the defines' values. Every line stays where it was. */
export function setConstants(text: string, defines: Defines, syntax: ConstantSyntax): string {
  for (const [name, value] of Object.entries(defines)) {
    const match = syntax.find(name).exec(text);
    const old = match?.groups?.value;
    if (!match || old === undefined) {
      text += `\n${syntax.declare(name, value)}`;
      continue;
    }
    const end = match.index + match[0].length;
    const literal = syntax.literal(value, match.groups?.type?.trim());
    text = text.slice(0, end - old.length) + literal + old.replace(/[^\n]/g, "") + text.slice(end);
  }
  return text;
}
