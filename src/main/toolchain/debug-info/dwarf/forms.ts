import { DwarfReader, type DwarfSections } from "./reader.ts";

/** An attribute as it is stored. Most must be looked up in another section, so that waits until they are used. */
export type Attribute =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "block"; readonly bytes: Uint8Array }
  /** `exact` is there for a number too long for `value` to hold. */
  | { readonly kind: Exclude<Kind, "block">; readonly value: number; readonly exact?: bigint };

type Kind =
  | "number"
  | "address"
  | "address-index"
  | "unit-reference"
  | "reference"
  | "str"
  | "line_str"
  | "string-index"
  | "list-index"
  | "section-offset"
  | "block";

/** Bytes, or how they are counted. A block's size is that of its length. */
type Size = number | "unsigned" | "signed";

const STRING = 0x08;
const FLAG_PRESENT = 0x19;
const INDIRECT = 0x16;
export const IMPLICIT_CONSTANT = 0x21;
/** A JavaScript number holds any value that is stored in this many bytes. */
const EXACT_BYTES = 6;

/** DWARF 5, table 7.6, for 32-bit addresses. */
// prettier-ignore
const FORMS: Readonly<Record<number, readonly [Kind, Size]>> = {
  0x01: ["address", 4], 0x1b: ["address-index", "unsigned"], 0x1f01: ["address-index", "unsigned"],
  0x29: ["address-index", 1], 0x2a: ["address-index", 2], 0x2b: ["address-index", 3], 0x2c: ["address-index", 4],
  0x0a: ["block", 1], 0x03: ["block", 2], 0x04: ["block", 4], 0x09: ["block", "unsigned"], 0x18: ["block", "unsigned"],
  0x0b: ["number", 1], 0x05: ["number", 2], 0x06: ["number", 4], 0x07: ["number", 8], 0x1e: ["number", 16],
  0x0d: ["number", "signed"], 0x0f: ["number", "unsigned"], 0x0c: ["number", 1],
  0x17: ["section-offset", 4], 0x1c: ["number", 4], 0x1d: ["number", 4], 0x20: ["number", 8], 0x24: ["number", 8],
  0x11: ["unit-reference", 1], 0x12: ["unit-reference", 2], 0x13: ["unit-reference", 4],
  0x14: ["unit-reference", 8], 0x15: ["unit-reference", "unsigned"], 0x10: ["reference", 4],
  0x0e: ["str", 4], 0x1f: ["line_str", 4], 0x1a: ["string-index", "unsigned"], 0x1f02: ["string-index", "unsigned"],
  0x25: ["string-index", 1], 0x26: ["string-index", 2], 0x27: ["string-index", 3], 0x28: ["string-index", 4],
  0x22: ["list-index", "unsigned"], 0x23: ["list-index", "unsigned"],
};

export function readAttribute(reader: DwarfReader, form: number): Attribute {
  while (form === INDIRECT) form = reader.variable();
  if (form === STRING) return { kind: "text", text: reader.text() };
  if (form === FLAG_PRESENT) return { kind: "number", value: 1 };
  const layout = FORMS[form];
  if (!layout) throw reader.malformed(`attribute form ${form} is unknown`);
  const [kind, size] = layout;
  const start = reader.offset;
  const value = typeof size === "number" ? reader.fixed(size) : reader.variable(size === "signed");
  if (kind === "block") return { kind, bytes: reader.take(value) };
  if (reader.offset - start <= EXACT_BYTES) return { kind, value };
  const digits = reader.bytes.subarray(start, reader.offset);
  const width = typeof size === "number" ? 8 : 7;
  const whole = digits.reduceRight((sum, digit) => (sum << BigInt(width)) | BigInt(digit % 2 ** width), 0n);
  return { kind, value, exact: size === "signed" ? BigInt.asIntN(width * digits.length, whole) : whole };
}

export function numberOf(attribute: Attribute | undefined): number | undefined {
  return attribute && "value" in attribute ? attribute.value : undefined;
}

/** A constant with all its bits. */
export function bigintOf(attribute: Attribute | undefined): bigint | undefined {
  return attribute?.kind === "number" ? (attribute.exact ?? BigInt(attribute.value)) : undefined;
}

/** Item `index` of a table of 32-bit numbers that starts at `base`. */
export function tableItem(section: Uint8Array, base: number, index: number): number {
  return new DwarfReader(section, base + 4 * index).fixed(4);
}

export function textOf(
  sections: DwarfSections,
  attribute: Attribute | undefined,
  stringBase: number = 0,
): string {
  switch (attribute?.kind) {
    case "text":
      return attribute.text;
    case "str":
    case "line_str":
      return new DwarfReader(sections(attribute.kind), attribute.value).text();
    case "string-index":
      return new DwarfReader(
        sections("str"),
        tableItem(sections("str_offsets"), stringBase, attribute.value),
      ).text();
    default:
      return "";
  }
}
