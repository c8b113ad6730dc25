import type { DataType } from "../../../common/data-type.ts";
import { MOST_PARTS, type ScalarType, type SpirvType } from "./types.ts";

/** What a shader expects of the buffer behind a descriptor or an address. */
export interface Block {
  /** What the block needs apart from an array of unknown length. */
  readonly minimumBytes: number;
  /** Its fields. Absent if the shader views it in several ways. */
  readonly layout?: DataType;
  /** The type of its numbers, if they all have one. */
  readonly element?: ScalarType;
  /** Where its array of unknown length lies. */
  readonly array?: { readonly offset: number; readonly stride: number };
  /** The addresses that it holds, up to a limit. Of the array, only those in the first element. */
  readonly pointers?: readonly { readonly name: string; readonly offset: number; readonly target: Block }[];
}

const MOST_POINTERS = 64;
const DEEPEST_POINTER = 3;
const DEEPEST_TYPE = 32;

/** What lies past the limits on depth and on parts is opaque. */
function toDataType(whole: SpirvType): DataType {
  let parts = 0;
  const convert = (type: SpirvType, depth: number): DataType => {
    const { bytes, name, members, items, scalar, form } = type;
    if (++parts > MOST_PARTS || depth > DEEPEST_TYPE) return { kind: "opaque", bytes };
    if (members) {
      const converted = members.map((member) => ({ ...member, type: convert(member.type, depth + 1) }));
      return { kind: "struct", bytes, name: name || undefined, members: converted };
    }
    if (items) {
      const marks = { isVector: form === "vector", isMatrix: form === "matrix" };
      return {
        kind: "array",
        bytes,
        count: items.count,
        stride: items.stride,
        element: convert(items.type, depth + 1),
        ...marks,
      };
    }
    if (type.holdsPointer) return { kind: "pointer", bytes };
    return scalar ? { kind: "number", bytes, number: scalar } : { kind: "opaque", bytes };
  };
  return convert(whole, 0);
}

function* pointersIn(type: SpirvType, name: string, offset: number): Generator<[string, number, number]> {
  if (!type.holdsPointer) return;
  if (type.pointee !== undefined) yield [name, offset, type.pointee];
  for (const member of type.members ?? [])
    yield* pointersIn(member.type, member.name, offset + member.offset);
  const { items } = type;
  for (let index = 0; items && index < Math.max(1, items.count); index++)
    yield* pointersIn(items.type, name, offset + index * items.stride);
}

/** `outer` holds the blocks that point to this one. A pointer back to one of them, as in a list, is left out. */
export function describeBlock(
  type: SpirvType,
  types: ReadonlyMap<number, SpirvType>,
  outer: readonly SpirvType[] = [],
): Block {
  const last = type.members?.at(-1);
  const items = last?.type.items;
  const pointers: NonNullable<Block["pointers"]>[number][] = [];
  const path = [...outer, type];
  let seen = 0;
  for (const [name, offset, pointee] of path.length > DEEPEST_POINTER ? [] : pointersIn(type, "", 0)) {
    if (++seen > MOST_POINTERS / 4 ** outer.length) break;
    const target = types.get(pointee);
    if (target && !path.includes(target))
      pointers.push({ name, offset, target: describeBlock(target, types, path) });
  }
  return {
    minimumBytes: type.bytes,
    layout: toDataType(type),
    element: type.scalar,
    ...(items?.count === 0 && { array: { offset: last!.offset, stride: items.stride } }),
    ...(type.holdsPointer && { pointers }),
  };
}
