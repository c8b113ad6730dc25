// How a value lies in memory, whatever language declared it. DWARF and SPIR-V reflection both give these types, and
// the proposals, the check of a buffer's type and the debugger all read them.

export type NumberName = `${"i" | "u"}${8 | 16 | 32 | 64}` | `f${16 | 32 | 64}` | "bf16";

interface Sized {
  readonly bytes: number;
  /** As the source spells it, where that is known. */
  readonly name?: string;
}

export interface NumberData extends Sized {
  readonly kind: "number";
  readonly number: NumberName;
  readonly meaning?: "boolean" | "character";
  /** The named values of an enum. */
  readonly enumerators?: readonly { readonly name: string; readonly value: number }[];
}

/** A pointer or a reference. */
export interface PointerData extends Sized {
  readonly kind: "pointer";
  /** It may lead back to a type that holds this pointer. Absent for `void *`, and where it is not known. */
  readonly target?: DataType;
  readonly isReadOnly?: boolean;
  /** One of C++'s, which stands for its target. */
  readonly isReference?: boolean;
}

export interface ArrayData extends Sized {
  readonly kind: "array";
  readonly element: DataType;
  /** 0 if the source leaves it open. */
  readonly count: number;
  readonly stride: number;
  readonly isVector?: boolean;
  /** Its elements are its columns. In a row-major one they interleave, so their own stride is the larger. */
  readonly isMatrix?: boolean;
}

export interface StructData extends Sized {
  readonly kind: "struct";
  /** In the order of their declaration, which in Rust need not be that of their offsets. */
  readonly members: readonly Member[];
}

/** A union, or a Rust enum with fields. */
export interface UnionData extends Sized {
  readonly kind: "union";
  readonly members: readonly Member[];
  /** The number that says which member is in use. */
  readonly tag?: Member;
}

/** What has no numbers to show: a function, a 128-bit number, a type that is only declared or is too intricate. */
export interface OpaqueData extends Sized {
  readonly kind: "opaque";
}

export interface Member {
  /** Empty for a base class, and for an anonymous struct or union. */
  readonly name: string;
  readonly offset: number;
  readonly type: DataType;
  /** For a bit field: its lowest bit, counted from `offset`, and how many it has. */
  readonly bits?: { readonly first: number; readonly count: number };
  /** In a union with a tag: the tag's value for this member. The member without one takes all other values. */
  readonly when?: number;
}

export type DataType = NumberData | PointerData | ArrayData | StructData | UnionData | OpaqueData;

/** The types that `type` holds in its own bytes. Unlike pointers, these never lead back to it. */
export function partsOf(type: DataType): DataType[] {
  if (type.kind === "array") return [type.element];
  return type.kind === "struct" || type.kind === "union" ? type.members.map((member) => member.type) : [];
}

export function holdsPointer(type: DataType): boolean {
  return type.kind === "pointer" || partsOf(type).some(holdsPointer);
}
