import type { DataType, NumberData, PointerData } from "../../../common/data-type.ts";
import type { Scalar } from "../../../experiment/data/number-types.ts";
import { formatValue } from "../../../experiment/data/values.ts";
import type { BufferElement, DebugValue } from "../../../protocol/debug.ts";
import {
  arrayOf,
  type Datum,
  findPart,
  memberName,
  memberOf,
  type Named,
  numberType,
  partOf,
  scalarOf,
  sliceOf,
  typeName,
  variantOf,
} from "./datum.ts";
import type { OuterNames } from "./names.ts";

/** The parts of a value, which may be too many to list. */
interface Parts {
  readonly count: number;
  at(index: number): Named;
}

const NO_PARTS: Parts = listOf([]);
const LONGEST_SUMMARY = 100;
const DEEPEST_SUMMARY = 3;
const LONGEST_STRING = 200;

function listOf(parts: readonly Named[]): Parts {
  return { count: parts.length, at: (index) => parts[index]! };
}

/** Puts values into words, and takes them apart. */
export class Wording {
  constructor(readonly names: OuterNames) {}

  value({ name, datum: given }: Named, path: readonly string[]): DebugValue {
    const datum = this.throughReference(given);
    const { kind } = datum.type;
    const pointer = sliceOf(datum)?.pointer ?? (kind === "pointer" ? datum : undefined);
    const scalar = pointer || kind === "number" ? scalarOf(pointer ?? datum) : undefined;
    const text = this.text(datum);
    return {
      name,
      type: typeName(given.type),
      text,
      ...(isMissing(text) && { missing: text }),
      ...(kind === "number" && typeof scalar !== "string" && { number: Number(scalar) }),
      ...(pointer && typeof scalar === "number" && { element: this.elementAt(scalar) }),
      children: isMissing(text) ? 0 : this.parts(datum).count,
      path,
    };
  }

  /** A reference stands for what it refers to. */
  throughReference(datum: Datum): Datum {
    const { type } = datum;
    if (type.kind !== "pointer" || !type.isReference || !type.target) return datum;
    const address = scalarOf(datum);
    if (typeof address === "string") return { type: type.target, read: () => address };
    return this.names.around.memory.at(Number(address), type.target);
  }

  text(datum: Datum, depth: number = 0): string {
    const { type } = datum;
    if (type.kind === "opaque") return type.bytes > 0 ? `(${type.bytes} bytes)` : "unreadable";
    if (type.kind === "number" || type.kind === "pointer") {
      const value = scalarOf(datum);
      if (typeof value === "string") return value;
      return type.kind === "number" ? numberText(value, type) : this.pointerText(Number(value), type);
    }
    const slice = sliceOf(datum);
    if (slice) {
      const address = scalarOf(slice.pointer);
      if (typeof slice.length === "string" || typeof address === "string") return String(slice.length);
      if (/^&(mut )?str$/.test(type.name ?? "")) return this.quote(Number(address), Number(slice.length));
      return `${this.text(slice.pointer)}, length ${slice.length}`;
    }
    const variant = variantOf(datum);
    if (typeof variant === "string") return variant;
    const parts = this.parts(datum);
    const label = variant?.name ?? "";
    if (parts.count === 0) return label || "{}";
    return label + this.summary(parts, depth, type.kind === "array");
  }

  parts(given: Datum): Parts {
    const datum = this.throughReference(given);
    const { type } = datum;
    if (type.kind === "array") {
      const at = (index: number): Named => ({
        name: `[${index}]`,
        datum: partOf(datum, index * type.stride, type.element),
      });
      return { count: type.count, at };
    }
    if (type.kind === "pointer") return this.pointedParts(datum, type);
    if (type.kind !== "struct" && type.kind !== "union") return NO_PARTS;
    const slice = sliceOf(datum);
    if (slice)
      return this.pointedParts(slice.pointer, slice.pointer.type as PointerData, Number(slice.length) || 0);
    const variant = variantOf(datum);
    if (variant) return typeof variant === "string" ? NO_PARTS : this.parts(memberOf(datum, variant));
    const members = type.members.filter((member) => member.type.bytes > 0 || member.type.kind === "array");
    return listOf(members.map((member) => ({ name: memberName(member), datum: memberOf(datum, member) })));
  }

  /** The part of a buffer or a variable that is at an address and has at most `bytes`, such as `out[3]` or `ray.origin.x`. */
  nameAt(address: number, bytes: number): { name: string; type: DataType; rest: number } | undefined {
    const { memory } = this.names.around;
    const region = memory.regionAt(address);
    if (region?.buffer !== undefined)
      return this.nameInBuffer(region.buffer, address - region.address, bytes);
    const owner = this.names.ownerOf(address);
    if (!owner) return undefined;
    const { path, ...part } = findPart(owner.datum.type, address - owner.datum.address!, bytes);
    return { name: owner.name + path, ...part };
  }

  nameInBuffer(buffer: string, byte: number, bytes: number): { name: string; type: DataType; rest: number } {
    const element = this.names.around.memory.elementOf(buffer);
    const index = Math.floor(byte / element.bytes);
    const { path, ...part } = findPart(element, byte - index * element.bytes, bytes);
    return { name: `${buffer}[${index}]${path}`, ...part };
  }

  private elementAt(address: number): BufferElement | undefined {
    const { memory } = this.names.around;
    const { buffer, address: start = 0, byteLength = 0 } = memory.regionAt(address) ?? {};
    if (buffer === undefined || address < start || address >= start + byteLength) return undefined;
    return { buffer, index: Math.floor((address - start) / memory.elementOf(buffer).bytes) };
  }

  private pointerText(address: number, { target }: PointerData): string {
    if (address === 0) return "null";
    const region = this.names.around.memory.regionAt(address);
    if (!region && target?.kind === "number" && target.name === "char") return this.quote(address);
    // A pointer to the start of a buffer's element is to all of it, whatever its own type.
    const found = this.nameAt(address, region?.buffer === undefined ? target?.bytes || 1 : Infinity);
    const byte = address - (region?.address ?? 0);
    const outside = region && (byte < 0 || byte >= region.byteLength) ? " (out of bounds)" : "";
    if (!found) return region ? `byte ${byte} of workgroup memory${outside}` : `0x${address.toString(16)}`;
    return `${region ? "" : "&"}${found.name}${found.rest ? ` + ${found.rest} bytes` : ""}${outside}`;
  }

  /** A pointer into a buffer or workgroup memory leads to all the elements from there on. */
  private pointedParts(pointer: Datum, { target }: PointerData, length?: number): Parts {
    const { memory } = this.names.around;
    const address = scalarOf(pointer);
    if (typeof address !== "number" || address === 0 || !target?.bytes || target.kind === "opaque")
      return NO_PARTS;
    const region = memory.regionAt(address);
    if (region || length !== undefined) {
      const room = region ? Math.floor((region.address + region.byteLength - address) / target.bytes) : 0;
      return this.parts(memory.at(address, arrayOf(target, length ?? Math.max(0, room))));
    }
    const datum = memory.at(address, target);
    return target.kind === "number" || target.kind === "pointer"
      ? listOf([{ name: "[0]", datum }])
      : this.parts(datum);
  }

  private summary(parts: Parts, depth: number, isList: boolean): string {
    const isTuple = !isList && parts.at(0).name === "0";
    const [open, close] = isList ? "[]" : isTuple ? "()" : "{}";
    if (depth >= DEEPEST_SUMMARY) return `${open}…${close}`;
    const items: { name: string; text: string }[] = [];
    for (let length = 0; items.length < parts.count && length < LONGEST_SUMMARY >> depth;) {
      const { name, datum } = parts.at(items.length);
      const text = this.text(this.throughReference(datum), depth + 1);
      items.push({ name, text });
      length += 2 + (isMissing(text) ? 1 : text.length) + (isList ? 0 : name.length);
    }
    const [first, isCut] = [items[0]!.text, items.length < parts.count];
    if (isMissing(first) && !isCut && items.every(({ text }) => text === first)) return first;
    const listed = items.map(({ name, text }) => {
      const shown = isMissing(text) ? "?" : text;
      return isList || isTuple || name.startsWith("[") ? shown : `${name}: ${shown}`;
    });
    return `${open}${[...listed, ...(isCut ? ["…"] : [])].join(", ")}${close}`;
  }

  /** Without a length, the text ends at a zero. */
  private quote(address: number, length?: number): string {
    const characters = this.names.around.memory.at(address, numberType("u8"));
    const bytes: number[] = [];
    while (bytes.length < Math.min(length ?? Infinity, LONGEST_STRING)) {
      const next = characters.read(bytes.length, 1);
      if (typeof next === "string") return bytes.length > 0 ? next : `0x${address.toString(16)}`;
      if (next[0] === 0 && length === undefined) break;
      bytes.push(next[0]!);
    }
    return JSON.stringify(Buffer.from(bytes).toString()) + (bytes.length === LONGEST_STRING ? "…" : "");
  }
}

export function isMissing(text: string): text is NonNullable<DebugValue["missing"]> {
  return text === "not yet set" || text === "optimised out" || text === "unreadable";
}

function numberText(value: Scalar, { number, meaning, enumerators, name }: NumberData): string {
  const digits = formatValue(value, number);
  if (meaning === "boolean" && value <= 1) return String(value > 0);
  if (name === "char" && value >= 32 && value < 127)
    return `${digits} '${String.fromCharCode(Number(value))}'`;
  return enumerators?.find((each) => each.value === Number(value))?.name ?? digits;
}
