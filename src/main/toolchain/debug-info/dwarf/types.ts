import { sectionsOf } from "../../base/module-sections.ts";
import { numberOf } from "./forms.ts";
import { ReadBudget, sectionsByName } from "./reader.ts";
import { type DebugEntry, readUnits, TAG, type Unit } from "./units.ts";

/** How a value lies in memory. A union, or a struct with bit fields, is `other`. */
export type DataType = { readonly bytes: number } & (
  | { readonly kind: "integer" | "float" | "other"; readonly isSigned?: boolean }
  /** A function, since a type can point to itself. */
  | { readonly kind: "pointer"; target(): DataType }
  | { readonly kind: "array"; readonly element: DataType; readonly count: number }
  | { readonly kind: "struct"; readonly name: string; readonly members: readonly Member[] }
);

export interface Member {
  /** Empty for a base class. */
  readonly name: string;
  readonly offset: number;
  readonly type: DataType;
}

// prettier-ignore
const TYPE_TAG = {
  array: 0x01, class: 0x02, enumeration: 0x04, member: 0x0d, pointer: 0x0f, typedef: 0x16, union: 0x17, base: 0x1c,
  bounds: 0x21, scalar: 0x24, const: 0x26, volatile: 0x35, restrict: 0x37,
} as const;
const TAGS: ReadonlySet<number> = new Set([...Object.values(TAG), ...Object.values(TYPE_TAG)]);
const FLOAT_ENCODING = 4;
const SIGNED_ENCODINGS = [5, 6];
const POINTER_BYTES = 4;

/** The types of the parameters of the function called `name`, in a module that Scoria has just built. */
export function readParameterTypes(bytes: Uint8Array, name: string): DataType[] | undefined {
  for (const unit of readUnits(sectionsByName(bytes, sectionsOf(bytes)), new ReadBudget(Infinity), TAGS)) {
    const reader = new TypeReader(unit);
    const found = reader.entries.find(
      (entry) => entry.tag === TAG.subprogram && unit.text(entry.name) === name,
    );
    if (found) return reader.childrenOf(found, TAG.parameter).map((parameter) => reader.typeOf(parameter));
  }
  return undefined;
}

class TypeReader {
  readonly entries: readonly DebugEntry[];

  constructor(private readonly unit: Unit) {
    this.entries = [...unit.entries.values()];
  }

  childrenOf(parent: DebugEntry, ...tags: number[]): DebugEntry[] {
    const later = this.entries.slice(this.entries.indexOf(parent) + 1);
    const end = later.findIndex(({ depth }) => depth <= parent.depth);
    return later
      .slice(0, end < 0 ? undefined : end)
      .filter(({ depth, tag }) => depth === parent.depth + 1 && tags.includes(tag));
  }

  typeOf(user: DebugEntry): DataType {
    const entry = this.unit.follow(user.type);
    if (!entry) return { kind: "other", bytes: 0 };
    const bytes = numberOf(entry.bytes) ?? 0;
    switch (entry.tag) {
      case TYPE_TAG.union:
        return { kind: "other", bytes };
      case TYPE_TAG.pointer:
        return { kind: "pointer", bytes: POINTER_BYTES, target: () => this.typeOf(entry) };
      case TYPE_TAG.scalar:
      case TYPE_TAG.enumeration: {
        const encoding = numberOf(entry.encoding) ?? 0;
        const kind = encoding === FLOAT_ENCODING ? "float" : "integer";
        return { kind, bytes, isSigned: SIGNED_ENCODINGS.includes(encoding) };
      }
      case TYPE_TAG.array:
        return this.childrenOf(entry, TYPE_TAG.bounds).reduceRight<DataType>((element, bounds) => {
          const count = numberOf(bounds.count) ?? 0;
          return { kind: "array", element, count, bytes: count * element.bytes };
        }, this.typeOf(entry));
      case TAG.structure:
      case TYPE_TAG.class:
        return this.structOf(entry, bytes);
      default:
        return this.typeOf(entry);
    }
  }

  private structOf(entry: DebugEntry, bytes: number): DataType {
    const { unit } = this;
    const fields = this.childrenOf(entry, TYPE_TAG.member, TYPE_TAG.base).filter(({ external }) => !external);
    if (fields.some(({ bits, offset }) => bits || offset?.kind !== "number")) return { kind: "other", bytes };
    const members = fields.map((field) => ({
      name: unit.text(field.name),
      offset: numberOf(field.offset)!,
      type: this.typeOf(field),
    }));
    return { kind: "struct", name: unit.text(entry.name), members, bytes };
  }
}
