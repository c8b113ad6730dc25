// Turns a type that a kernel declares into a buffer's `type`, with every number where the kernel has it.
import { alignUp } from "../../common/align-up.ts";
import type { ArrayData, DataType, Member, StructData } from "../../common/data-type.ts";
import { type ElementType, type Field, layoutOf, STRUCT_RULES, type StructRules } from "./element-type.ts";
import { DataError } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import { NUMBER_FORMATS, type NumberType } from "./number-types.ts";
import { findBuiltinType } from "./struct-member-types.ts";

/** A number of a kernel's type. */
export interface DeclaredField extends Field {
  /** It stands for a union, bit fields or a pointer, so its type says nothing of its values. */
  readonly isRaw?: boolean;
  /** A truth value, an enum or an address, which not every number is a valid value of. */
  readonly isRestricted?: boolean;
  /** For a truth value or an enum: a valid value to start from. */
  readonly first?: number;
}

// prettier-ignore
const SPELLINGS: Readonly<Record<NumberType, string>> = {
  i8: "int8_t", u8: "uint8_t", i16: "int16_t", u16: "uint16_t", i32: "int", u32: "uint32_t", i64: "int64_t",
  u64: "uint64_t", f16: "half", bf16: "bfloat16", f32: "float", f64: "double",
};
const VECTOR_PREFIXES: Readonly<Partial<Record<NumberType, string>>> = {
  f32: "",
  f64: "d",
  i32: "i",
  u32: "u",
};
const RESERVED = /^(pub|const|volatile|(high|medium|low)p|struct|enum|union|typedef)$/;
/** The name of the numbers that stand in for what a declaration cannot say. */
const RAW = "(raw)";

/** Every number in `type`, as `layoutOf` would name it. Undefined if there are none, or too many for a struct. */
export function declaredFields(type: DataType): DeclaredField[] | undefined {
  const count = countNumbers(type);
  return count > 0 && count <= DATA_LIMITS.structValues ? flatten(declarable(type), "", 0) : undefined;
}

/**
 * The type of a buffer whose elements are `stride` apart, or any distance if that is undefined. A vector or an array becomes a field called `name`. Of
 * `rules`, the first that fits is used. Undefined if no declaration fits, as for a packed struct.
 */
export function declareType(
  given: DataType,
  stride: number | undefined,
  name: string,
  rules: readonly StructRules[] = STRUCT_RULES,
): ElementType | undefined {
  if (!declaredFields(given)) return undefined;
  const type = declarable(given);
  if (type.kind === "number" && type.bytes === (stride ?? type.bytes)) return type.number;
  const struct = { ...asStruct(type, stride ?? type.bytes, name), bytes: stride ?? alignUp(type.bytes, 8) };
  const wanted = JSON.stringify([stride, flatten(struct, "", 0).map(({ type, offset }) => [type, offset])]);
  for (const isExplicit of [false, true]) {
    for (const layout of rules) {
      const candidate = {
        struct: writeElement(struct, isExplicit, layout),
        ...(layout !== "c" && { layout }),
      };
      try {
        const found = layoutOf(candidate);
        if (
          JSON.stringify([stride && found.stride, found.fields.map(({ type, offset }) => [type, offset])]) ===
          wanted
        )
          return candidate;
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
      }
    }
  }
  return undefined;
}

function countNumbers(type: DataType): number {
  if (type.kind === "array") return type.count * countNumbers(type.element);
  if (type.kind === "struct") return type.members.reduce((sum, member) => sum + countNumbers(member.type), 0);
  return type.kind === "number" || type.kind === "pointer" ? 1 : type.bytes / rawUnit(type.bytes, 0);
}

function asStruct(type: DataType, stride: number, name: string): StructData {
  if (type.kind === "struct") return type;
  const members =
    isVector(type) && type.count * type.stride === stride
      ? partsOfArray(type).map((part) => ({ ...part, name: part.name.slice(1) }))
      : [{ name: identifier(name) || "value", offset: 0, type }];
  return { kind: "struct", bytes: stride, members };
}

/** The same bytes as only numbers, arrays and structs, with names that a declaration can have. */
function declarable(type: DataType, offset: number = 0): DataType {
  if (type.kind === "number") return type;
  if (type.kind === "array") return { ...type, element: declarable(type.element, offset | type.stride) };
  if (type.kind === "pointer")
    return { kind: "number", number: type.bytes === 8 ? "u64" : "u32", bytes: type.bytes, name: RAW };
  if (type.kind !== "struct") return raw(type.bytes, offset);
  const names = new Set<string>();
  const members = membersOf(type, 0).flatMap((member, index) => {
    const part = declarable(member.type, offset | member.offset);
    if (countNumbers(part) === 0) return [];
    let name = identifier(member.name) || `field${index}`;
    while (names.has(name)) name += "_";
    names.add(name);
    return { name, offset: member.offset, type: part };
  });
  return { ...type, members };
}

/** A base class's fields count as the struct's own, and each run of bit fields becomes its bytes. */
function membersOf({ members }: StructData, base: number): Member[] {
  const found: Member[] = [];
  for (const { name, type, bits, offset: own } of members) {
    const [offset, last] = [base + own, found.at(-1)];
    if (bits) {
      const start = last?.bits ? found.pop()! : { name, offset };
      const bytes = offset + Math.ceil((bits.first + bits.count) / 8) - start.offset;
      found.push({ ...start, bits, type: { kind: "opaque", bytes: Math.max(0, bytes) } });
    } else if (!name && type.kind === "struct") found.push(...membersOf(type, offset));
    else found.push({ name, offset, type });
  }
  return found;
}

function rawUnit(bytes: number, offset: number): number {
  return [4, 2].find((unit) => (bytes | offset) % unit === 0) ?? 1;
}

function raw(bytes: number, offset: number): DataType {
  const stride = rawUnit(bytes, offset);
  const element = {
    kind: "number",
    number: `u${8 * stride}` as NumberType,
    bytes: stride,
    name: RAW,
  } as const;
  return bytes === stride ? element : { kind: "array", element, count: bytes / stride, stride, bytes };
}

function identifier(name: string): string {
  return name
    .replace(/\W/g, "")
    .replace(/^_*(?=\d)/, "_")
    .replace(RESERVED, "$&_");
}

function isVector(type: DataType): type is ArrayData & { element: { number: NumberType } } {
  return (
    type.kind === "array" &&
    !!type.isVector &&
    type.element.kind === "number" &&
    type.count > 1 &&
    type.count <= 4
  );
}

function partsOfArray(type: ArrayData): Member[] {
  const hasLanes: boolean = isVector(type);
  return Array.from({ length: type.count }, (_, index) => ({
    name: hasLanes ? `.${"xyzw"[index]}` : `[${index}]`,
    offset: index * type.stride,
    type: type.element,
  }));
}

function flatten(type: DataType, name: string, offset: number): DeclaredField[] {
  if (type.kind === "number") {
    const isRaw = type.name === RAW;
    const isRestricted = isRaw || type.meaning === "boolean" || type.enumerators !== undefined;
    const first = type.meaning === "boolean" ? 1 : type.enumerators?.[0]?.value;
    return [
      {
        name: name.replace(/^\./, ""),
        type: type.number,
        offset,
        ...(isRaw && { isRaw }),
        ...(isRestricted && { isRestricted }),
        ...(first !== undefined && { first }),
      },
    ];
  }
  const parts =
    type.kind === "array"
      ? partsOfArray(type)
      : (type as StructData).members.map((member) => ({ ...member, name: `.${member.name}` }));
  return parts.flatMap((part) => flatten(part.type, name + part.name, offset + part.offset));
}

/** With `isExplicit`, it gives each offset and size, where otherwise the layout's rules must find them. */
function writeElement(struct: StructData, isExplicit: boolean, rules: StructRules): string {
  const name = identifier(struct.name?.replace(/<.*/s, "") ?? "");
  const tag = findBuiltinType(name) ? "" : name;
  const write = (type: StructData, tag: string): string =>
    ["struct", isExplicit && `layout(size = ${type.bytes})`, tag, `{ ${fields(type)} }`]
      .filter(Boolean)
      .join(" ");
  const fields = ({ members }: StructData): string => {
    const lines: [type: string, ...declarators: string[]][] = [];
    for (const member of members) {
      const { base, suffix, qualifiers } = spell(member.type, rules);
      const all = [...(isExplicit ? [`offset = ${member.offset}`] : []), ...qualifiers];
      const type =
        (all.length > 0 ? `layout(${all.join(", ")}) ` : "") +
        (typeof base === "string" ? base : write(base, ""));
      if (lines.at(-1)?.[0] === type) lines.at(-1)!.push(member.name + suffix);
      else lines.push([type, member.name + suffix]);
    }
    return lines.map(([type, ...declarators]) => `${type} ${declarators.join(", ")};`).join(" ");
  };
  return tag || isExplicit ? `${write(struct, tag)};` : fields(struct);
}

/** A field's type, as what stands before its name and after it. */
function spell(
  type: DataType,
  rules: StructRules,
): { base: string | StructData; suffix: string; qualifiers: string[] } {
  const plain = { suffix: "", qualifiers: [] };
  const prefix = (number: NumberType): string => VECTOR_PREFIXES[number] ?? number;
  if (type.kind === "number") {
    const isBoolean = type.meaning === "boolean" && type.bytes === 1 && rules === "c";
    return {
      ...plain,
      base: isBoolean ? "bool" : type.number === "u32" && rules !== "c" ? "uint" : SPELLINGS[type.number],
    };
  }
  if (type.kind !== "array") return { ...plain, base: type as StructData };
  const { element, count, stride, isMatrix } = type;
  if (isVector(type)) return { ...plain, base: `${prefix(type.element.number)}vec${count}` };
  if (isMatrix && isVector(element)) {
    const base = `${prefix(element.element.number)}mat${count}${element.count === count ? "" : `x${element.count}`}`;
    const isRowMajor = stride === NUMBER_FORMATS[element.element.number].bytes;
    return { ...plain, base, qualifiers: isRowMajor ? ["row_major"] : [] };
  }
  const inner = spell(element.kind === "struct" ? { ...element, bytes: stride } : element, rules);
  return { ...inner, suffix: `[${count}]${inner.suffix}` };
}
