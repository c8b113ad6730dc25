import { CompileError } from "../../base/errors.ts";
import { instructionForm } from "../format/grammar.ts";
import { MAGIC } from "../format/numbers.ts";

export interface SpirvInstruction {
  readonly name: string;
  /** In words, from the start of the module. */
  readonly offset: number;
  /** Ids, or 0 for none. */
  readonly type: number;
  readonly result: number;
  /** The words after those two, and their kinds in the grammar. */
  readonly operands: Uint32Array;
  readonly kinds: readonly string[];
}

const MAXIMUM_SPIRV_BYTES = 16 * 2 ** 20;

export const HEADER_WORDS = 5;
const UTF8 = new TextDecoder();

export function malformed(problem: string, offset?: number): CompileError {
  const where = offset === undefined ? "" : ` at word ${offset}`;
  return new CompileError(
    `malformed SPIR-V${where}: ${problem}`,
    undefined,
    "build it again, and check it with spirv-val",
  );
}

/** The words of a SPIR-V file of either byte order. */
export function spirvWords(bytes: Uint8Array): Uint32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const littleEndian = [true, false].find((order) => bytes.length >= 4 && view.getUint32(0, order) === MAGIC);
  if (littleEndian === undefined) {
    const help = "assemble SPIR-V text with spirv-as, and give GLSL or HLSL the extension .glsl or .hlsl";
    throw new CompileError(
      "this is not a SPIR-V binary: it does not begin with the magic number",
      undefined,
      help,
    );
  }
  if (bytes.length > MAXIMUM_SPIRV_BYTES) {
    throw new CompileError(`the shader has ${bytes.length} bytes; the limit is ${MAXIMUM_SPIRV_BYTES}`);
  }
  if (bytes.length % 4 !== 0) throw malformed(`its ${bytes.length} bytes are not whole words`);
  return new Uint32Array(bytes.length / 4).map((_, index) => view.getUint32(4 * index, littleEndian));
}

export function parseInstructions(words: Uint32Array): SpirvInstruction[] {
  if (words.length < HEADER_WORDS || words[0] !== MAGIC) throw malformed("it has no header");
  const instructions: SpirvInstruction[] = [];
  for (let offset = HEADER_WORDS; offset < words.length;) {
    const end = offset + (words[offset]! >>> 16);
    const { name, operands: kinds } = instructionForm(words[offset]! & 0xffff);
    let next = offset + 1;
    const type = kinds[0] === "type" ? words[next++]! : 0;
    const result = kinds.includes("result") ? words[next++]! : 0;
    if (next > end) throw malformed(`${name} is too short`, offset);
    if (end > words.length) throw malformed(`${name} runs past the end`, offset);
    const operands = words.subarray(next, end);
    instructions.push({ name, offset, type, result, operands, kinds: kinds.slice(next - offset - 1) });
    offset = end;
  }
  return instructions;
}

/** The string that begins at word `start`, and the index of the word after it. */
export function readString(words: Uint32Array, start: number): [text: string, end: number] {
  const { buffer, byteOffset, byteLength } = words.subarray(start);
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  const length = bytes.includes(0) ? bytes.indexOf(0) : bytes.length;
  return [UTF8.decode(bytes.subarray(0, length)), start + (length >> 2) + 1];
}

export function versionOf(words: Uint32Array): [major: number, minor: number] {
  return [(words[1]! >> 16) & 0xff, (words[1]! >> 8) & 0xff];
}
