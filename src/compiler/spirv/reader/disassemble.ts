import { nameIds } from "./id-names.ts";
import { indexByResult, readOperands } from "./operands.ts";
import { parseInstructions, versionOf } from "./parse.ts";

export interface Disassembly {
  /** One instruction to a line, in the syntax of the SPIR-V assembler. */
  readonly text: string;
  /** For each line, its instruction's word offset, or -1 for a comment or a blank line. */
  readonly wordOffsets: Int32Array;
}

const RESULT_COLUMNS = 15;

export function disassemble(words: Uint32Array): Disassembly {
  const instructions = parseInstructions(words);
  const definitions = indexByResult(instructions);
  const nameOf = nameIds(instructions, definitions);
  const lines = [`; SPIR-V ${versionOf(words).join(".")}, ${words.length} words`];
  const wordOffsets = [-1];
  for (const instruction of instructions) {
    const { name, type, result, offset } = instruction;
    if (name === "OpFunction") {
      lines.push("");
      wordOffsets.push(-1);
    }
    const operands = [...(type ? [{ id: type }] : []), ...readOperands(instruction, definitions)];
    const texts = operands.map((operand) => ("id" in operand ? `%${nameOf(operand.id)}` : operand.text));
    lines.push((result ? `%${nameOf(result)} = ` : "").padStart(RESULT_COLUMNS) + [name, ...texts].join(" "));
    wordOffsets.push(offset);
  }
  return { text: lines.join("\n"), wordOffsets: Int32Array.from(wordOffsets) };
}
