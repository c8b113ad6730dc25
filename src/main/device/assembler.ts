import { put } from "../../compiler/spirv/module-writer.ts";
import { Op } from "../../compiler/spirv/format/numbers.ts";

/** An instruction written by hand. Each operand is a word, or the name of an id. */
export type AssemblyLine = readonly [keyof typeof Op, ...(number | string)[]];

/** Packs hand-written SPIR-V, and gives each name an id when it first appears. */
export class SpirvAssembler {
  private readonly ids = new Map<string, number>();

  /** `bound` is the lowest id that is free. */
  constructor(public bound: number = 1) {}

  idOf(name: string): number {
    if (!this.ids.has(name)) this.ids.set(name, this.bound++);
    return this.ids.get(name)!;
  }

  assemble(lines: readonly AssemblyLine[]): number[] {
    const words: number[] = [];
    for (const [name, ...operands] of lines)
      put(
        words,
        Op[name],
        operands.map((operand) => (typeof operand === "string" ? this.idOf(operand) : operand)),
      );
    return words;
  }
}
