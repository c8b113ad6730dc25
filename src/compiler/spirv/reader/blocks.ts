import type { DataType, ScalarType } from "./types.ts";

/** What a shader expects of the buffer behind a descriptor or an address. */
export interface Block {
  /** What the block needs apart from an array of unknown length. */
  readonly minimumBytes: number;
  /** The type of its numbers, if they all have one. */
  readonly element?: ScalarType;
  /** Where its array of unknown length lies. */
  readonly array?: { readonly offset: number; readonly stride: number };
  /** The addresses that it holds, up to a limit. Of the array, only those in the first element. */
  readonly pointers?: readonly { readonly name: string; readonly offset: number; readonly target: Block }[];
}

const MOST_POINTERS = 64;
const DEEPEST_POINTER = 3;

function* pointersIn(type: DataType, name: string, offset: number): Generator<[string, number, number]> {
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
  type: DataType,
  types: ReadonlyMap<number, DataType>,
  outer: readonly DataType[] = [],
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
    element: type.scalar,
    ...(items?.count === 0 && { array: { offset: last!.offset, stride: items.stride } }),
    ...(type.holdsPointer && { pointers }),
  };
}
