import { enumerant } from "../format/grammar.ts";
import { readString, type SpirvInstruction } from "./parse.ts";

/** The names and decorations of ids, and of structs' members. */
export class Annotations {
  private readonly names = new Map<string, string>();
  private readonly decorations = new Map<string, number>();

  constructor(instructions: readonly SpirvInstruction[]) {
    for (const { name, operands } of instructions) {
      const [, ofMember, kind] = /^Op(Member)?(Name|Decorate)$/.exec(name) ?? [];
      if (!kind) continue;
      const target = `${operands[0]} ${ofMember && operands[1]}`;
      const next = ofMember ? 2 : 1;
      // glslang names a constant again for each `const` that equals it. The first name is its own.
      if (kind === "Name") this.names.set(target, this.names.get(target) || readString(operands, next)[0]);
      else
        this.decorations.set(
          `${target} ${enumerant("Decoration", operands[next]).name}`,
          operands[next + 1] ?? 0,
        );
    }
  }

  name(id: number, member?: number): string {
    return this.names.get(`${id} ${member}`) ?? "";
  }

  /** The decoration's first operand, 0 if it has none, or `undefined` if it is not there. */
  decoration(name: string, id: number, member?: number): number | undefined {
    return this.decorations.get(`${id} ${member} ${name}`);
  }
}
