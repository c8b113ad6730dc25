import type { ByteReader } from "./byte-reader.ts";
import type { FunctionType, ValueType } from "./module.ts";
import { unknownType } from "./proposals.ts";

export const VALUE_TYPE_CODES: Readonly<Record<ValueType, number>> = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
  v128: 0x7b,
  funcref: 0x70,
  externref: 0x6f,
};
export const FUNCTION_TYPE_CODE = 0x60;
export const EMPTY_BLOCK_CODE = 0x40;

const BY_CODE = new Map(Object.entries(VALUE_TYPE_CODES).map(([type, code]) => [code, type as ValueType]));
const EMPTY_BLOCK: FunctionType = { params: [], results: [] };

export function readValueType(reader: ByteReader): ValueType {
  const code = reader.byte();
  const type = BY_CODE.get(code);
  if (!type) throw unknownType(reader, reader.offset - 1, code);
  return type;
}

export function readReferenceType(reader: ByteReader): "funcref" | "externref" {
  const type = readValueType(reader);
  if (type === "funcref" || type === "externref") return type;
  throw reader.malformed(`${type} is not a reference type`, reader.offset - 1);
}

export function readFunctionType(reader: ByteReader): FunctionType {
  const code = reader.byte();
  if (code !== FUNCTION_TYPE_CODE) throw unknownType(reader, reader.offset - 1, code);
  const params = reader.list(() => readValueType(reader));
  return { params, results: reader.list(() => readValueType(reader)) };
}

export function readTypeUse(reader: ByteReader, types: readonly FunctionType[]): FunctionType {
  const offset = reader.offset;
  const index = reader.unsigned();
  const type = types[index];
  if (!type) throw reader.refuse(`invalid WebAssembly: there is no type ${index}`, offset);
  return type;
}

export function readBlockType(reader: ByteReader, types: readonly FunctionType[]): FunctionType {
  const code = reader.peek();
  if (code < EMPTY_BLOCK_CODE || code >= 0x80) return readTypeUse(reader, types);
  if (code !== EMPTY_BLOCK_CODE) return { params: [], results: [readValueType(reader)] };
  reader.byte();
  return EMPTY_BLOCK;
}
