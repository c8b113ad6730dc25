// Lines up a function's parameters in its source with those of its WebAssembly, which has only numbers.
import type { DataType, Member } from "../../../common/data-type.ts";
import type { ValueType } from "../../../compiler/wasm/module.ts";
import type { DeclaredParameter } from "../base/types.ts";
import type { TypeReader } from "./dwarf/types.ts";
import { childrenOf, type DebugEntry, nameOf, TAG } from "./dwarf/units.ts";

const RUST_SLICE = /^(&|&mut |\*const |\*mut )(\[.*]|str)$/;

/** Library types that only wrap a value, such as `Cell<T>`, `AtomicU32`, `std::atomic` and `std::array`. */
const WRAPPER = /^(_|Atomic|atomic|Align\d|(\w*Cell|MaybeUninit|ManuallyDrop|MaybeDangling|NonNull|array)<)/;

const storedForms = new WeakMap<DataType, DataType>();

/** One for each of `wanted`, or `undefined` if the source's parameters cannot be made to fit them. */
export function readSignature(
  subprogram: DebugEntry,
  wanted: readonly ValueType[],
  types: TypeReader,
): DeclaredParameter[] | undefined {
  const declared = childrenOf(subprogram, TAG.parameter);
  const result = types.typeOf(subprogram);
  // A struct is returned through a first parameter, unless it is small.
  const leads: DeclaredParameter[][] = [[]];
  if (result.kind !== "number" && result.bytes > 0)
    leads.push([{ name: "result", type: { kind: "pointer", bytes: 4, target: result } }]);
  const found = leads
    .flatMap((lead) =>
      [false, true].map((splitsPairs) => [
        ...lead,
        ...declared.flatMap((parameter) => lower(nameOf(parameter), types.typeOf(parameter), splitsPairs)),
      ]),
    )
    .find((list) => list.length === wanted.length && list.every(({ type }, at) => fits(type, wanted[at]!)));
  return found && storable(found);
}

/** A pointer in a buffer leads nowhere, so its target is dropped. What is left has no cycles, and can be JSON. */
export function storable(parameters: readonly DeclaredParameter[]): DeclaredParameter[] {
  return parameters.map(({ type, ...rest }) => ({
    ...rest,
    type: type?.kind === "pointer" ? { ...type, target: type.target && storedForm(type.target) } : type,
  }));
}

function storedForm(given: DataType): DataType {
  let type = storedForms.get(given);
  if (type) return type;
  type = unwrapped(given);
  if (type.kind === "pointer") type = { kind: "pointer", bytes: type.bytes };
  else if (type.kind === "array") type = { ...type, element: storedForm(type.element) };
  else if (type.kind === "struct" || type.kind === "union")
    type = { ...type, members: type.members.map((each) => ({ ...each, type: storedForm(each.type) })) };
  storedForms.set(given, type);
  return type;
}

/** Rust's own calling convention passes a struct of two numbers as those two. */
function lower(name: string, given: DataType, splitsPairs: boolean): DeclaredParameter[] {
  const type = unwrapped(given);
  if (type.kind === "pointer" || type.kind === "number") return [{ name, type }];
  if (type.kind === "array" && type.isVector && type.bytes === 16) return [{ name }];
  const members = type.kind === "struct" ? sizedMembers(type.members) : [];
  const [address, length] = members.map((member) => member.type);
  if (RUST_SLICE.test(type.name ?? "") && address?.kind === "pointer" && length?.kind === "number") {
    return [
      { name, type: { ...address, name: undefined, isReadOnly: !/^\Wmut /.test(type.name!) } },
      { name: `${name}.len`, type: length, isLength: true },
    ];
  }
  if (type.kind === "struct" && members.length === 0) return [];
  if (
    members.every((member) => ["number", "pointer"].includes(unwrapped(member.type).kind) && !member.bits)
  ) {
    if (members.length === 1) return lower(name, members[0]!.type, splitsPairs);
    if (members.length === 2 && splitsPairs)
      return members
        .toSorted((a, b) => a.offset - b.offset)
        .flatMap((member) => lower(`${name}.${member.name.replace(/^__/, "")}`, member.type, true));
  }
  // A small value may be passed as an integer or by its address.
  if (type.bytes <= 4) return [{ name }];
  return [{ name, type: { kind: "pointer", bytes: 4, target: type, isReadOnly: true }, isCopy: true }];
}

function sizedMembers(members: readonly Member[]): Member[] {
  return members.filter(({ type }) => type.bytes > 0);
}

function unwrapped(type: DataType): DataType {
  if (type.kind !== "struct" && type.kind !== "union") return type;
  const [only, ...others] = sizedMembers(type.members);
  if (!only || others.length > 0 || only.bits || only.type.bytes !== type.bytes) return type;
  // A base class has no name, and a Rust tuple's first field is `__0`.
  return WRAPPER.test(type.name ?? "") || /^(__|$)/.test(only.name) ? unwrapped(only.type) : type;
}

function fits(type: DataType | undefined, wanted: ValueType): boolean {
  if (type?.kind !== "number") return !type || wanted === "i32";
  // A 16-bit float is passed as its bits or as an f32, by the compiler's age.
  if (type.bytes < 4) return wanted === "i32" || type.number.includes("f");
  return wanted === type.number.replace("u", "i");
}
