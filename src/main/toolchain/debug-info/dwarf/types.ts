import type { DataType, Member, NumberData, NumberName } from "../../../../common/data-type.ts";
import { partsOf } from "../../../../common/data-type.ts";
import { type Attribute, bigintOf, numberOf } from "./forms.ts";
import { DwarfReader } from "./reader.ts";
import { childrenOf, type DebugEntry, holderOf, nameOf, TAG } from "./units.ts";

const VOID: DataType = { kind: "opaque", bytes: 0 };
const POINTER_BYTES = 4;
const DEEPEST_TYPE = 64;
const MOST_PARTS = 65_536;
const QUALIFIERS: readonly number[] = [TAG.const, TAG.volatile, TAG.restrict, TAG.atomic];
const PLUS_CONSTANT = 0x23;

/** DWARF 5, table 7.11. */
// prettier-ignore
const ENCODINGS: Readonly<Record<number, readonly [letter: string, meaning?: NumberData["meaning"]]>> = {
  1: ["u"], 2: ["u", "boolean"], 4: ["f"], 5: ["i"], 6: ["i", "character"], 7: ["u"], 8: ["u", "character"],
  0x10: ["u", "character"],
};
const COMPLEX_ENCODING = 3;

/** The structs that stand for 16-bit floats in CUDA and in Rust's `half` crate. */
const SMALL_FLOATS: ReadonlyMap<string, NumberName> = new Map([
  ["__half", "f16"],
  ["f16", "f16"],
  ["__nv_bfloat16", "bf16"],
  ["__bf16", "bf16"],
  ["bf16", "bf16"],
]);

/**
 * Reads each type once. Whatever the input, a type that it gives is safe to walk: its members lie inside it, and
 * without following pointers it is at most 64 deep and has at most 65,536 parts, an array's element counted once.
 * One that would break these rules is opaque.
 */
export class TypeReader {
  private readonly known: Map<DebugEntry, DataType> = new Map();
  private readonly extents: Map<DataType, { depth: number; parts: number }> = new Map();
  private readonly unresolved: [pointer: { target?: DataType }, entry: DebugEntry][] = [];

  /** The type of a variable, a parameter or a member, or what a function returns. Damage is a `CompileError`. */
  typeOf(user: DebugEntry): DataType {
    const type = this.usedBy(holderOf(user, "type") ?? user, 0);
    // Targets wait until the type around their pointer is whole, since they may be that type.
    for (let next = this.unresolved.pop(); next; next = this.unresolved.pop()) {
      const target = this.usedBy(next[1], 0);
      if (target !== VOID) next[0].target = target;
    }
    return type;
  }

  private usedBy(user: DebugEntry, depth: number): DataType {
    const entry = user.unit.follow(user.type);
    if (!entry || depth > DEEPEST_TYPE) return VOID;
    if (!this.known.has(entry)) {
      // Only a damaged type holds itself, and it then finds this.
      this.known.set(entry, VOID);
      this.known.set(entry, this.bounded(this.read(entry, depth + 1)));
    }
    return this.known.get(entry)!;
  }

  private bounded(type: DataType): DataType {
    if (this.extents.has(type)) return type;
    const extent = { depth: 1, parts: 1 };
    for (const part of partsOf(type)) {
      const { depth = 1, parts = 1 } = this.extents.get(part) ?? {};
      extent.depth = Math.max(extent.depth, depth + 1);
      extent.parts += parts;
    }
    if (!(type.bytes >= 0 && type.bytes < 2 ** 32)) return VOID;
    if (extent.depth > DEEPEST_TYPE || extent.parts > MOST_PARTS) return opaque(type.bytes, type.name);
    this.extents.set(type, extent);
    return type;
  }

  private read(entry: DebugEntry, depth: number): DataType {
    const [bytes, name] = [numberOf(entry.bytes) ?? 0, nameOf(entry) || undefined];
    if (QUALIFIERS.includes(entry.tag)) return this.usedBy(entry, depth);
    switch (entry.tag) {
      case TAG.typedef: {
        const type = this.usedBy(entry, depth);
        if (type === VOID || type.kind === "pointer") return type;
        const renamed = { ...type, name };
        this.extents.set(renamed, this.extents.get(type) ?? { depth: 1, parts: 1 });
        return renamed;
      }
      case TAG.scalar:
        return scalar(numberOf(entry.encoding) ?? 0, bytes, name);
      case TAG.enumeration:
        return enumeration(entry, this.usedBy(entry, depth), bytes, name);
      case TAG.pointer:
      case TAG.reference:
      case TAG.rvalueReference: {
        const isReadOnly = pointsToConstant(entry) || /^(&(?!mut )|\*const )/.test(name ?? "");
        const pointer: DataType = {
          kind: "pointer",
          bytes: POINTER_BYTES,
          name,
          isReadOnly,
          ...(entry.tag !== TAG.pointer && { isReference: true }),
        };
        this.unresolved.push([pointer, entry]);
        return pointer;
      }
      case TAG.array:
        return this.array(entry, depth);
      case TAG.structure:
      case TAG.class:
      case TAG.union:
        return entry.declaration ? opaque(0, name) : this.record(entry, bytes, name, depth);
      default:
        return opaque(bytes, name);
    }
  }

  private array(entry: DebugEntry, depth: number): DataType {
    const whole = childrenOf(entry, TAG.bounds).reduceRight<DataType>(
      (element, { count: given, upperBound }) => {
        const count = Math.max(0, constantOf(given) ?? (constantOf(upperBound) ?? -1) + 1);
        const { bytes: stride } = element;
        return this.bounded({ kind: "array", element, count, stride, bytes: count * stride });
      },
      this.usedBy(entry, depth),
    );
    if (!entry.vector || whole.kind !== "array") return whole;
    // A vector of three has room for four.
    return { ...whole, isVector: true, bytes: Math.max(whole.bytes, numberOf(entry.bytes) ?? 0) };
  }

  private record(entry: DebugEntry, bytes: number, name: string | undefined, depth: number): DataType {
    const number = bytes === 2 && SMALL_FLOATS.get(name ?? "");
    if (number) return { kind: "number", number, bytes, name };
    const membersOf = (parent: DebugEntry): Member[] =>
      childrenOf(parent, TAG.member, TAG.baseClass)
        .filter(({ external, declaration }) => !external && !declaration)
        .map((field) => this.member(field, depth));
    const [choice] = childrenOf(entry, TAG.variantPart);
    const members = !choice
      ? membersOf(entry)
      : childrenOf(choice, TAG.variant).flatMap((variant) =>
          membersOf(variant).map((member) => ({ ...member, when: constantOf(variant.discriminantValue) })),
        );
    const [tag] = choice ? membersOf(choice).filter(({ type }) => type.kind === "number") : [];
    if (![...members, ...(tag ? [tag] : [])].every((member) => liesWithin(member, bytes)))
      return opaque(bytes, name);
    if (choice || entry.tag === TAG.union) return { kind: "union", members, bytes, name, tag };
    return { kind: "struct", members, bytes, name };
  }

  private member(field: DebugEntry, depth: number): Member {
    const member = { name: nameOf(field), offset: offsetOf(field.offset), type: this.usedBy(field, depth) };
    const count = numberOf(field.bits);
    if (count === undefined) return member;
    // Before DWARF 4, bits were counted from the top of a word, and the count could be negative.
    const fromTop = Number(BigInt.asIntN(32, bigintOf(field.highBit) ?? 0n));
    const wordBits = 8 * (numberOf(field.bytes) ?? member.type.bytes);
    const bit = numberOf(field.bitOffset) ?? 8 * member.offset + wordBits - fromTop - count;
    return { ...member, offset: Math.floor(bit / 8), bits: { first: bit % 8, count } };
  }
}

function opaque(bytes: number, name?: string): DataType {
  return { kind: "opaque", bytes, name };
}

function constantOf(attribute: Attribute | undefined): number | undefined {
  return attribute?.kind === "number" ? attribute.value : undefined;
}

/** NaN where it is computed as the program runs, as a virtual base's is. */
function offsetOf(attribute: Attribute | undefined): number {
  if (attribute?.kind !== "block") return numberOf(attribute) ?? 0;
  return attribute.bytes[0] === PLUS_CONSTANT ? new DwarfReader(attribute.bytes, 1).variable() : NaN;
}

function liesWithin({ offset, type, bits }: Member, bytes: number): boolean {
  const size = bits ? (bits.first + bits.count) / 8 : type.bytes;
  return offset >= 0 && size >= 0 && offset + size <= bytes;
}

function pointsToConstant(pointer: DebugEntry): boolean {
  let entry = pointer.unit.follow(pointer.type);
  for (let steps = 0; entry && steps < DEEPEST_TYPE; steps++, entry = entry.unit.follow(entry.type)) {
    if (entry.tag === TAG.const) return true;
    if (entry.tag !== TAG.typedef && entry.tag !== TAG.array && !QUALIFIERS.includes(entry.tag)) break;
  }
  return false;
}

function scalar(encoding: number, bytes: number, name?: string): DataType {
  if (encoding === COMPLEX_ENCODING && (bytes === 8 || bytes === 16)) {
    const type: DataType = { kind: "number", number: bytes === 8 ? "f32" : "f64", bytes: bytes / 2 };
    const members = ["re", "im"].map((part, index) => ({ name: part, offset: index * type.bytes, type }));
    return { kind: "struct", members, bytes, name };
  }
  const [letter = "", meaning] = ENCODINGS[encoding] ?? [];
  const number = name === "__bf16" && bytes === 2 ? "bf16" : `${letter}${8 * bytes}`;
  if (!/^([iu]8|[iuf](16|32|64)|bf16)$/.test(number)) return opaque(bytes, name);
  return { kind: "number", number: number as NumberName, bytes, name, ...(meaning && { meaning }) };
}

function enumeration(entry: DebugEntry, base: DataType, bytes: number, name?: string): DataType {
  const enumerators = childrenOf(entry, TAG.enumerator).map((each) => ({
    name: nameOf(each),
    value: numberOf(each.constant) ?? 0,
  }));
  const isSigned = enumerators.some(({ value }) => value < 0);
  const plain = base.kind === "number" ? base : scalar(isSigned ? 5 : 7, bytes);
  if (plain.kind !== "number") return opaque(bytes, name);
  return { kind: "number", number: plain.number, bytes: plain.bytes, name, enumerators };
}
