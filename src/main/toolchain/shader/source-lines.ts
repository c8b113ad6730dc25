import { Op } from "../../../compiler/spirv/format/numbers.ts";
import { readOperands } from "../../../compiler/spirv/reader/operands.ts";
import { HEADER_WORDS, parseInstructions, readString } from "../../../compiler/spirv/reader/parse.ts";
import { type LineRow, packLineTable } from "../base/line-table.ts";
import type { Product } from "../base/types.ts";
import { unescapeString } from "./strings.ts";

const DEBUG_ONLY = /^Op(Line|NoLine|Source|SourceContinued|ModuleProcessed)$/;

/** Moves a module's source lines into a line table, and drops the rest of what `-g` added. */
export function takeSourceLines(
  words: Uint32Array,
  pathOf: (name: string) => string,
): Pick<Product, "bytes" | "lines"> {
  const instructions = parseInstructions(words);
  const strings = new Map(
    instructions
      .filter(({ name }) => name === "OpString")
      .map(({ result, operands }) => [result, unescapeString(readString(operands, 0)[0])]),
  );
  // The other strings are the names of files.
  const formats = new Set(
    instructions
      .filter(({ name }) => name === "OpExtInst")
      .flatMap((instruction) => readOperands(instruction, new Map()))
      .flatMap((operand) => ("id" in operand ? operand.id : [])),
  );
  const kept = new Uint32Array(words.length);
  kept.set(words.subarray(0, HEADER_WORDS));
  let length = HEADER_WORDS;
  const rows: LineRow[] = [];
  for (const { name, offset, result, operands } of instructions) {
    if (name === "OpLine") {
      const [file = 0, line = 0] = operands;
      rows.push({ offset: 4 * length, location: { file: pathOf(strings.get(file) ?? ""), line, column: 0 } });
    }
    if (name === "OpNoLine" || name === "OpFunctionEnd") rows.push({ offset: 4 * length });
    if (DEBUG_ONLY.test(name) || (name === "OpString" && !formats.has(result))) continue;
    const own =
      name === "OpString"
        ? stringInstruction(result, strings.get(result)!)
        : words.subarray(offset, offset + (words[offset]! >>> 16));
    kept.set(own, length);
    length += own.length;
  }
  return { bytes: new Uint8Array(kept.slice(0, length).buffer), lines: packLineTable(rows) };
}

function stringInstruction(id: number, text: string): Uint32Array {
  const words = new Uint32Array(3 + (Buffer.byteLength(text) >> 2));
  words.set([(words.length << 16) | Op.String, id]);
  Buffer.from(words.buffer).write(text, 8);
  return words;
}
