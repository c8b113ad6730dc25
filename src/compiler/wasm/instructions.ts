import type { ByteReader } from "./byte-reader.ts";
import { MODULE_LIMITS } from "./limits.ts";
import type { FunctionType, WasmInstruction } from "./module.ts";
import { findOpcode, type Opcode } from "./opcodes.ts";
import { unknownInstruction, unsupported } from "./proposals.ts";
import { readBlockType, readReferenceType, readValueType } from "./value-types.ts";

const FIRST_PREFIX = 0xfb;
const LAST_PREFIX = 0xfe;

/** Reads up to and including the `end` that closes a function or a constant expression. */
export function readExpression(reader: ByteReader, types: readonly FunctionType[]): WasmInstruction[] {
  const instructions: WasmInstruction[] = [];
  for (let depth = 0; depth >= 0;) {
    const offset = reader.offset;
    if (instructions.length > MODULE_LIMITS.codeBytes) throw reader.malformed("an expression does not end");
    const opcode = readOpcode(reader);
    instructions.push(readImmediates(reader, opcode, offset, types));
    if (opcode.name === "end") depth--;
    else if (opcode.immediates === "block" && ++depth > MODULE_LIMITS.nesting) {
      const message = `blocks are nested more than ${MODULE_LIMITS.nesting} deep`;
      throw reader.refuse(message, offset, "split the function, or its largest switch");
    }
  }
  return instructions;
}

function readOpcode(reader: ByteReader): Opcode {
  const offset = reader.offset;
  const first = reader.byte();
  const prefix = first >= FIRST_PREFIX && first <= LAST_PREFIX ? first : 0;
  const code = prefix ? reader.unsigned() : first;
  const opcode = findOpcode(prefix, code);
  if (!opcode) throw unknownInstruction(reader, offset, prefix, code);
  return opcode;
}

function readImmediates(
  reader: ByteReader,
  { name, immediates }: Opcode,
  offset: number,
  types: readonly FunctionType[],
): WasmInstruction {
  let index = 0;
  let secondIndex = 0;
  let alignment = 0;
  let blockType: FunctionType | undefined;
  let labels: number[] | undefined;
  let bits: bigint | undefined;
  switch (immediates) {
    case "none":
      break;
    case "index":
      index = reader.unsigned();
      break;
    case "two-indices":
      index = reader.unsigned();
      secondIndex = reader.unsigned();
      break;
    case "access":
    case "access-lane":
      alignment = readAlignment(reader, name, offset);
      index = reader.unsigned();
      if (immediates === "access-lane") secondIndex = reader.byte();
      break;
    case "lane":
      secondIndex = reader.byte();
      break;
    case "block":
      blockType = readBlockType(reader, types);
      break;
    case "labels":
      labels = reader.list(() => reader.unsigned());
      labels.push(reader.unsigned());
      break;
    case "i32":
      bits = BigInt.asUintN(32, reader.signed(32));
      break;
    case "i64":
      bits = BigInt.asUintN(64, reader.signed(64));
      break;
    case "f32":
      bits = reader.littleEndian(4);
      break;
    case "f64":
      bits = reader.littleEndian(8);
      break;
    case "v128":
      bits = reader.littleEndian(16);
      break;
    case "value-types":
      blockType = { params: [], results: reader.list(() => readValueType(reader)) };
      break;
    case "reference-type":
      blockType = { params: [], results: [readReferenceType(reader)] };
      break;
  }
  // One literal for all instructions keeps every later loop over them monomorphic.
  return { name, offset, index, secondIndex, alignment, blockType, labels, bits };
}

function readAlignment(reader: ByteReader, name: string, offset: number): number {
  const flags = reader.unsigned();
  // From 64 to 127, the index of a memory follows.
  if (flags >>> 6 === 1 && reader.unsigned() !== 0) {
    throw unsupported(reader, offset, `${name} from a second memory`, "multiple memories");
  }
  return 1 << (flags & 31);
}
