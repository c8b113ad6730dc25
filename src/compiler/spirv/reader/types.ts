import { CompileError } from "../../base/errors.ts";
import type { MappedElement } from "../../base/options.ts";
import type { Annotations } from "./annotations.ts";
import type { Constant } from "./constants.ts";
import type { SpirvInstruction } from "./parse.ts";

export type ScalarType = Exclude<MappedElement, "raw">;

export interface Scalar {
  readonly name: string;
  readonly offset: number;
  readonly type: ScalarType;
  /** For a pointer, the id of the type that it points to. */
  readonly pointee?: number;
}

interface Member {
  readonly name: string;
  readonly offset: number;
  readonly type: SpirvType;
}

/** A type as it lies in memory. */
export interface SpirvType {
  /** Up to the end of its last number. An array of unknown length counts nothing. */
  readonly bytes: number;
  /** The type of its numbers, if they all have one. */
  readonly scalar?: ScalarType;
  readonly pointee?: Scalar["pointee"];
  readonly holdsPointer?: boolean;
  readonly name?: string;
  readonly members?: readonly Member[];
  readonly form?: "vector" | "matrix";
  /** Of a vector, a matrix or an array. */
  readonly items?: { readonly type: SpirvType; readonly count: number; readonly stride: number };
}

export const MOST_PARTS = 4096;
const DEEPEST_MATRIX = 8;

/** The types that can be held in memory, by id. Each is declared before its uses. */
export function layOutTypes(
  instructions: readonly SpirvInstruction[],
  annotations: Annotations,
  constants: ReadonlyMap<number, Constant>,
): Map<number, SpirvType> {
  const types = new Map<number, SpirvType>();
  const typeOf = (id: number): SpirvType => types.get(id) ?? { bytes: 0 };

  /** A matrix's strides are given by the struct that holds it, even through an array. */
  function memberType(struct: number, index: number, type: SpirvType, depth: number = 0): SpirvType {
    const stride = annotations.decoration("MatrixStride", struct, index);
    const { items } = type;
    if (stride === undefined || !items || type.form === "vector" || depth > DEEPEST_MATRIX) return type;
    if (!type.form)
      return repeated(memberType(struct, index, items.type, depth + 1), items.count, items.stride);
    const rows = items.type.items;
    if (!rows) return type;
    const rowMajor = annotations.decoration("RowMajor", struct, index) !== undefined;
    const column = repeated(rows.type, rows.count, rowMajor ? stride : rows.stride);
    return {
      ...repeated({ ...column, form: "vector" }, items.count, rowMajor ? rows.stride : stride),
      form: "matrix",
    };
  }

  function struct(id: number, memberIds: Uint32Array): SpirvType {
    let bytes = 0;
    const members = Array.from(memberIds, (memberId, index) => {
      const type = memberType(id, index, typeOf(memberId));
      const offset = annotations.decoration("Offset", id, index) ?? bytes;
      bytes = Math.max(bytes, offset + type.bytes);
      return { name: annotations.name(id, index) || `member${index}`, offset, type };
    });
    const scalar = members[0]?.type.scalar;
    return {
      bytes,
      name: annotations.name(id),
      members,
      holdsPointer: members.some(({ type }) => type.holdsPointer),
      scalar: members.every(({ type }) => type.scalar === scalar) ? scalar : undefined,
    };
  }

  // A block can hold a pointer whose type is declared later, as a list's node does.
  for (const { name, result, operands } of instructions) {
    if (name === "OpTypePointer")
      types.set(result, { bytes: 8, scalar: "u64", pointee: operands[1], holdsPointer: true });
  }
  for (const { name, result, operands } of instructions) {
    const [first = 0, second = 0] = operands;
    const stride = (): number | undefined => annotations.decoration("ArrayStride", result);
    let type: SpirvType | undefined;
    if (name === "OpTypeBool") type = { bytes: 4, scalar: "u32" };
    else if (name === "OpTypeInt") type = number(second ? "i" : "u", first);
    else if (name === "OpTypeFloat") type = number("f", first);
    else if (name === "OpTypeVector") type = { ...repeated(typeOf(first), second), form: "vector" };
    else if (name === "OpTypeMatrix") type = { ...repeated(typeOf(first), second), form: "matrix" };
    else if (name === "OpTypeArray")
      type = repeated(typeOf(first), Math.max(0, arrayLength(constants.get(second)) ?? 0), stride());
    else if (name === "OpTypeRuntimeArray") type = repeated(typeOf(first), 0, stride());
    else if (name === "OpTypeStruct") type = struct(result, operands);
    if (type) types.set(result, type);
  }
  return types;
}

/** Negative if specialization has made it so, and `undefined` if it cannot be worked out. */
export function arrayLength({ bits, signed = 0n }: Constant = {}): number | undefined {
  // A narrow length with its top bit set is far more likely unsigned than negative.
  return bits === undefined ? undefined : Number(bits < 2n ** 16n ? bits : signed);
}

function number(letter: string, width: number): SpirvType | undefined {
  const scalar = `${letter}${width}`;
  return /^([iu]8|[iuf](16|32|64))$/.test(scalar)
    ? { bytes: width / 8, scalar: scalar as ScalarType }
    : undefined;
}

function repeated(type: SpirvType, count: number, stride: number = type.bytes): SpirvType {
  return {
    bytes: count && (count - 1) * stride + type.bytes,
    scalar: type.scalar,
    holdsPointer: type.holdsPointer,
    items: { type, count, stride },
  };
}

/** Every number in a block, in the order of its declaration. */
export function scalarsOf(block: SpirvType): Scalar[] {
  const scalars: Scalar[] = [];
  const pending: Member[] = [{ name: "", offset: 0, type: block }];
  for (let parts = 0, next = pending.pop(); next; next = pending.pop()) {
    const { name, offset, type } = next;
    const { members = [], items } = type;
    parts += members.length + (items?.count ?? 0);
    if (parts > MOST_PARTS) throw new CompileError(`the push constants have more than ${MOST_PARTS} parts`);
    if (!type.members && !items && type.scalar)
      scalars.push({ name, offset, type: type.scalar, ...(type.holdsPointer && { pointee: type.pointee }) });
    for (const member of members.toReversed()) {
      pending.push({
        ...member,
        name: name ? `${name}.${member.name}` : member.name,
        offset: offset + member.offset,
      });
    }
    for (let index = (items?.count ?? 0) - 1; index >= 0; index--) {
      const item = type.form === "vector" && index < 4 ? `.${"xyzw"[index]}` : `[${index}]`;
      pending.push({ name: name + item, offset: offset + index * items!.stride, type: items!.type });
    }
  }
  return scalars;
}
