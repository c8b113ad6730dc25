// This folder reads a halted invocation's variables, words them, and evaluates expressions on them. It never shows a
// value that it cannot be sure of: a byte that has not been written, or has no location, is missing.
import type { DataType, Member, NumberData, NumberName } from "../../../common/data-type.ts";
import type { ValueType } from "../../../compiler/wasm/module.ts";
import { type ElementType, layoutOf } from "../../../experiment/data/element-type.ts";
import { isFloat, NUMBER_FORMATS, type Scalar, viewOf } from "../../../experiment/data/number-types.ts";
import type { DebugValue } from "../../../protocol/debug.ts";
import { littleEndian } from "../../toolchain/debug-info/dwarf/locations.ts";

export type Missing = NonNullable<DebugValue["missing"]>;

/** A value of some type, whose bytes are read when they are needed. */
export interface Datum {
  readonly type: DataType;
  /** An address of the kernel's, if it is in memory. */
  readonly address?: number;
  readonly bits?: Member["bits"];
  read(offset: number, length: number): Uint8Array | Missing;
}

export interface Named {
  readonly name: string;
  readonly datum: Datum;
}

export const POINTER_BYTES = 4;

export function numberType(number: NumberName, name: string = number): NumberData {
  return { kind: "number", number, name, bytes: NUMBER_FORMATS[number].bytes };
}

export function arrayOf(element: DataType, count: number): DataType {
  return { kind: "array", element, count, stride: element.bytes, bytes: count * element.bytes };
}

/** A vector has no type of lane, so it is shown as each of the usual ones. */
const VECTOR: DataType = {
  kind: "union",
  name: "v128",
  bytes: 16,
  members: (["i32", "f32"] as const).map((lane) => ({
    name: `${lane}x4`,
    offset: 0,
    type: arrayOf(numberType(lane), 4),
  })),
};

export function wasmType(type: ValueType): DataType {
  if (type === "v128") return VECTOR;
  return type === "funcref" || type === "externref" ? numberType("u32", type) : numberType(type);
}

/** A buffer's element. Its fields are named by paths such as `position.x`, which become nested members. */
export function elementType(type: ElementType): DataType {
  const { fields, stride } = layoutOf(type);
  const nest = (
    parts: readonly { path: string[]; offset: number; type: NumberName }[],
    start: number,
    bytes?: number,
  ): DataType => {
    if (parts[0]!.path.length === 0) return numberType(parts[0]!.type);
    const members = [...new Set(parts.map(({ path }) => path[0]!))].map((name) => {
      const inner = parts.flatMap(({ path, ...rest }) =>
        path[0] === name ? { ...rest, path: path.slice(1) } : [],
      );
      return { name, offset: inner[0]!.offset - start, type: nest(inner, inner[0]!.offset) };
    });
    const end = Math.max(...members.map((member) => member.offset + member.type.bytes));
    return { kind: "struct", name: type === "rgba8" ? type : undefined, members, bytes: bytes ?? end };
  };
  return nest(
    fields.map((field) => ({ ...field, path: field.name.match(/\[\d+\]|[^.[]+/g) ?? [] })),
    0,
    stride,
  );
}

export function fromBytes(type: DataType, bytes: Uint8Array, address?: number): Datum {
  const read: Datum["read"] = (offset, length) =>
    offset >= 0 && offset + length <= bytes.length ? bytes.subarray(offset, offset + length) : "unreadable";
  return { type, address, read };
}

export function fromWords(type: DataType, words: readonly (number | undefined)[], first: number = 0): Datum {
  const bytes = Int32Array.from({ length: 4 }, (_, word) => words[first + word] ?? 0);
  return fromBytes(type, new Uint8Array(bytes.buffer));
}

export function fromNumber(type: DataType, value: Scalar): Datum {
  const bytes = new Uint8Array(type.bytes);
  const number = type.kind === "number" ? type.number : "u32";
  const fitted = typeof value === "bigint" && !isFloat(number) ? BigInt.asIntN(8 * type.bytes, value) : value;
  NUMBER_FORMATS[number].write(viewOf(bytes), 0, fitted);
  return fromBytes(type, bytes);
}

export function partOf(whole: Datum, offset: number, type: DataType, bits?: Member["bits"]): Datum {
  const address = whole.address === undefined ? undefined : whole.address + offset;
  return { type, address, bits, read: (start, length) => whole.read(offset + start, length) };
}

export const memberOf = (whole: Datum, { offset, type, bits }: Member): Datum =>
  partOf(whole, offset, type, bits);

/** The value of a number or a pointer. */
export function scalarOf({ type, bits, read }: Datum): Scalar | Missing {
  const format = NUMBER_FORMATS[type.kind === "number" ? type.number : "u32"];
  if (bits && !(bits.count > 0 && bits.count <= 64 && bits.first >= 0)) return "unreadable";
  const bytes = read(0, bits ? Math.ceil((bits.first + bits.count) / 8) : format.bytes);
  if (typeof bytes === "string") return bytes;
  if (!bits) return format.read(viewOf(bytes), 0);
  const field = (format.kind === "signed" ? BigInt.asIntN : BigInt.asUintN)(
    bits.count,
    littleEndian(bytes) >> BigInt(bits.first),
  );
  return format.bytes === 8 ? field : Number(field);
}

/** The member of a Rust enum that its tag chooses. */
export function variantOf(datum: Datum): Member | Missing | undefined {
  const { type } = datum;
  if (type.kind !== "union" || !type.tag) return undefined;
  const tag = scalarOf(memberOf(datum, type.tag));
  if (typeof tag === "string") return tag;
  const isTag = (when: number): boolean =>
    BigInt.asUintN(8 * type.tag!.type.bytes, BigInt(when) ^ BigInt(tag)) === 0n;
  return (
    type.members.find(({ when }) => when !== undefined && isTag(when)) ??
    type.members.find(({ when }) => when === undefined) ??
    "unreadable"
  );
}

/** A Rust slice or string, as its pointer and its length. */
export function sliceOf(datum: Datum): { pointer: Datum; length: Scalar | Missing } | undefined {
  const [pointer, length] = datum.type.kind === "struct" ? datum.type.members : [];
  if (pointer?.name !== "data_ptr" || pointer.type.kind !== "pointer" || length?.name !== "length")
    return undefined;
  return { pointer: memberOf(datum, pointer), length: scalarOf(memberOf(datum, length)) };
}

/** Rust numbers a tuple's members `__0` and so on. A base class has no name of its own. */
export function memberName({ name, type }: Member): string {
  return name.replace(/^__(?=\d+$)/, "") || (type.name ?? "(anonymous)");
}

export const joinName = (whole: string, part: string): string =>
  part.startsWith("[") ? whole + part : `${whole}.${part}`;

/** The outermost part of a type that begins at `offset` and has at most `bytes`, or else the number that holds that byte. */
export function findPart(
  type: DataType,
  offset: number,
  bytes: number,
): { path: string; type: DataType; rest: number } {
  for (let path = ""; ;) {
    if (offset === 0 && type.bytes <= bytes) return { path, type, rest: 0 };
    if (type.kind === "array" && type.stride > 0) {
      const index = Math.floor(offset / type.stride);
      [path, offset, type] = [`${path}[${index}]`, offset - index * type.stride, type.element];
      continue;
    }
    const start = offset;
    const member = (type.kind === "struct" ? type.members : []).find(
      (each) => !each.bits && each.offset <= start && start < each.offset + each.type.bytes,
    );
    if (!member) return { path, type, rest: offset };
    [path, offset, type] = [
      member.name ? joinName(path, memberName(member)) : path,
      offset - member.offset,
      member.type,
    ];
  }
}

export function typeName(type: DataType | undefined, depth: number = 0): string {
  if (!type || depth > 8) return "void";
  if (type.name) return type.name;
  if (type.kind === "number") return type.number;
  if (type.kind === "pointer") {
    const target = typeName(type.target, depth + 1);
    return `${type.isReadOnly ? "const " : ""}${target}${target.endsWith("*") ? "" : " "}${type.isReference ? "&" : "*"}`;
  }
  if (type.kind !== "array") return type.kind === "opaque" ? "unknown" : type.kind;
  const [, base, inner] = /^([^]*?)((?:\[\d*\])*)$/.exec(typeName(type.element, depth + 1))!;
  return `${base}[${type.count || ""}]${inner}`;
}
