import type { NumberType } from "./values.ts";

/** Text that leaves `types` on the stack. The shrinker may swap it for anything else that does. */
export interface Code {
  readonly types: readonly NumberType[];
  readonly parts: readonly Part[];
}

export type Part = string | number | Code | readonly Part[];

/** A template tag: code(["i32"])`(i32.eqz ${operand})`. */
export function code(types: readonly NumberType[]): (text: TemplateStringsArray, ...holes: Part[]) => Code {
  return (text, ...holes) => ({ types, parts: fragment(text, ...holes) });
}

export const statement = code([]);

/** Text that the shrinker must keep, such as the mask on an address, around code that it may change. */
export function fragment(text: TemplateStringsArray, ...holes: Part[]): Part[] {
  return text.flatMap((piece, index) => [piece, holes[index] ?? ""]);
}

export function print(part: Part): string {
  if (typeof part !== "object") return String(part);
  return ("parts" in part ? part.parts : part).map(print).join("");
}
