// Where a variable is: location lists, and the expressions in them (DWARF 5, sections 2.5 and 2.6). The operation that
// names a WebAssembly local or global is from the WebAssembly tool conventions.
import { CompileError } from "../../../../compiler/base/errors.ts";
import type { ByteRange } from "../../../../compiler/wasm/module.ts";
import { type Attribute, numberOf, tableItem } from "./forms.ts";
import { DwarfReader, type ReadBudget } from "./reader.ts";
import type { Unit } from "./units.ts";

/** An expression, and the addresses of the code where it holds. */
export interface Location extends ByteRange {
  readonly operations: readonly Operation[];
}

export interface Operation {
  readonly name: keyof typeof BINARY | keyof typeof UNARY | OtherName;
  readonly operand: bigint;
}

// prettier-ignore
type OtherName =
  | "constant" | "address" | "frame" | "local" | "global" | "load" | "pick" | "drop" | "swap" | "value" | "piece"
  | "unknown";

/** A part of a variable: in memory, or a value with no address, or else optimised out. */
export interface Piece {
  /** Absent if it is the whole variable. */
  readonly bytes?: number;
  readonly address?: number;
  readonly value?: bigint;
}

/** What an expression can ask of the running program. Each answer is absent if it is not known. */
export interface Machine {
  frameBase(): bigint | undefined;
  local(index: number): bigint | undefined;
  global(index: number): bigint | undefined;
  load(address: number, bytes: number): bigint | undefined;
  /** The address of a static variable that the linker put at `address`. */
  relocate(address: number): number;
}

const word = (value: bigint): bigint => BigInt.asUintN(32, value);
const signed = (value: bigint): bigint =>
  value >> 32n === 0n ? BigInt.asIntN(32, value) : BigInt.asIntN(64, value);

// prettier-ignore
const BINARY = {
  and: (a, b) => a & b, or: (a, b) => a | b, xor: (a, b) => a ^ b, plus: (a, b) => a + b, minus: (a, b) => a - b,
  mul: (a, b) => a * b, shl: (a, b) => a << (b & 63n), shr: (a, b) => a >> (b & 63n), shra: (a, b) => signed(a) >> (b & 63n),
} as const satisfies Record<string, (a: bigint, b: bigint) => bigint>;
const UNARY = { neg: (a) => -a, not: (a) => ~a } as const satisfies Record<string, (a: bigint) => bigint>;

/** DWARF 5, table 7.9: those whose operand is not in the code. */
// prettier-ignore
const PLAIN: Readonly<Record<number, readonly [Operation["name"], operand?: number]>> = {
  0x06: ["load", 4], 0x12: ["pick", 0], 0x13: ["drop"], 0x14: ["pick", 1], 0x16: ["swap"], 0x1a: ["and"], 0x1c: ["minus"],
  0x1e: ["mul"], 0x1f: ["neg"], 0x20: ["not"], 0x21: ["or"], 0x22: ["plus"], 0x24: ["shl"], 0x25: ["shr"], 0x26: ["shra"],
  0x27: ["xor"], 0x9f: ["value"],
};
/** The kinds of a WebAssembly location, of which 2 is the operand stack. */
const WASM_PLACES: readonly Operation["name"][] = ["local", "global", "unknown", "global"];
const LONGEST_VALUE = 16;
const NEW_BASE = 0xffffffff;

/** The attribute's one expression, or its list of them. Damage is a `CompileError`. */
export function readLocations(unit: Unit, attribute: Attribute | undefined, budget: ReadBudget): Location[] {
  const located = (start: number, end: number, bytes: Uint8Array): Location => {
    const reader = new DwarfReader(bytes);
    budget.spend(reader, bytes.length);
    return { start, end, operations: readOperations(reader, unit) };
  };
  if (attribute?.kind === "block") return [located(0, Infinity, attribute.bytes)];
  const offset = numberOf(attribute);
  if (offset === undefined) return [];
  const locations: Location[] = [];
  let base = unit.address(unit.root.low) ?? 0;
  if (unit.version < 5) {
    for (const reader = new DwarfReader(unit.sections("loc"), offset); ; budget.spend(reader)) {
      const [start, end] = [reader.fixed(4), reader.fixed(4)];
      if (start === 0 && end === 0) return locations;
      if (start === NEW_BASE) base = end;
      else locations.push(located(base + start, base + end, reader.take(reader.fixed(2))));
    }
  }

  const [section, table] = [unit.sections("loclists"), numberOf(unit.root.locationBase) ?? 0];
  const reader = new DwarfReader(
    section,
    attribute?.kind === "list-index" ? table + tableItem(section, table, offset) : offset,
  );
  const indexed = (): number => unit.addressAt(reader.variable());
  const add = (start: number, end: number): unknown =>
    locations.push(located(start, end, reader.take(reader.variable())));
  const addWithLength = (start: number): unknown => add(start, start + reader.variable());
  for (; ; budget.spend(reader)) {
    const kind = reader.byte();
    if (kind === 0) return locations;
    if (kind === 1) base = indexed();
    else if (kind === 2) add(indexed(), indexed());
    else if (kind === 3) addWithLength(indexed());
    else if (kind === 4) add(base + reader.variable(), base + reader.variable());
    else if (kind === 5) add(0, Infinity);
    else if (kind === 6) base = reader.fixed(4);
    else if (kind === 7) add(reader.fixed(4), reader.fixed(4));
    else if (kind === 8) addWithLength(reader.fixed(4));
    else throw reader.malformed(`location kind ${kind} is unknown`);
  }
}

/** An operation that is not known has operands of no known length, so it ends the list. */
function readOperations(reader: DwarfReader, unit: Unit): Operation[] {
  const operations: Operation[] = [];
  try {
    while (!reader.done && operations.at(-1)?.name !== "unknown")
      operations.push(...readOperation(reader, unit));
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    operations.push({ name: "unknown", operand: 0n });
  }
  return operations;
}

function readOperation(reader: DwarfReader, unit: Unit): Operation[] {
  const code = reader.byte();
  const one = (name: Operation["name"], operand: number | bigint = 0): Operation[] => [
    { name, operand: BigInt(operand) },
  ];
  if (PLAIN[code]) return one(...PLAIN[code]);
  if (code >= 0x30 && code < 0x50) return one("constant", code - 0x30);
  if (code >= 0x08 && code < 0x10) {
    const bytes = 2 ** ((code - 0x08) >> 1);
    const value = littleEndian(reader.take(bytes));
    return one("constant", code & 1 ? BigInt.asIntN(8 * bytes, value) : value);
  }
  switch (code) {
    case 0x03:
      return one("address", reader.fixed(4));
    case 0x10:
      return one("constant", readUnsigned(reader));
    case 0x11:
      return one("constant", reader.signed(64));
    case 0x15:
      return one("pick", reader.byte());
    case 0x23:
      return [...one("constant", readUnsigned(reader)), ...one("plus")];
    case 0x91:
      return one("frame", reader.signed(64));
    case 0x93:
      return one("piece", reader.unsigned());
    case 0x94:
      return one("load", Math.min(8, reader.byte()));
    case 0x9e:
      return constantValue(reader.take(reader.unsigned()));
    case 0xa1:
      return one("address", unit.addressAt(reader.unsigned()));
    case 0xed: {
      const kind = reader.byte();
      return one(WASM_PLACES[kind] ?? "unknown", kind === 3 ? reader.fixed(4) : reader.unsigned());
    }
    default:
      return one("unknown");
  }
}

function readUnsigned(reader: DwarfReader): bigint {
  for (let value = 0n, shift = 0n; shift < 70n; shift += 7n) {
    const byte = reader.byte();
    value |= BigInt(byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  throw reader.malformed("an integer is too large");
}

export function littleEndian(bytes: Uint8Array): bigint {
  return bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
}

/** The expression for a variable that always has this value. */
export function constantValue(value: bigint | Uint8Array): Operation[] {
  if (typeof value !== "bigint" && value.length > LONGEST_VALUE) return [{ name: "unknown", operand: 0n }];
  const operand = typeof value === "bigint" ? value : littleEndian(value);
  return [
    { name: "constant", operand },
    { name: "value", operand: 0n },
  ];
}

/** Never fails: whatever cannot be worked out is a piece that has been optimised out. */
export function evaluateLocation(operations: readonly Operation[], machine: Machine): Piece[] {
  const pieces: Piece[] = [];
  let stack: (bigint | undefined)[] = [];
  let isValue = false;
  const finish = (bytes?: number): void => {
    const top = stack.pop();
    pieces.push(
      top === undefined ? { bytes } : isValue ? { bytes, value: top } : { bytes, address: Number(word(top)) },
    );
    [stack, isValue] = [[], false];
  };
  const apply = (change: (value: bigint) => bigint | undefined): unknown => {
    const top = stack.pop();
    return stack.push(top === undefined ? undefined : change(top));
  };
  for (const { name, operand } of operations) {
    const index = Number(operand);
    if (name === "unknown") return [...pieces, {}];
    if (name === "piece") finish(index);
    else if (name === "value") isValue = true;
    else if (name === "constant") stack.push(operand);
    else if (name === "address") stack.push(BigInt(machine.relocate(index)));
    else if (name === "local" || name === "global") stack.push(machine[name](index));
    else if (name === "pick") stack.push(stack.at(-1 - index));
    else if (name === "drop") stack.pop();
    else if (name === "swap") stack.push(stack.pop(), stack.pop());
    else if (name === "load") apply((address) => machine.load(Number(word(address)), index));
    else if (name === "neg" || name === "not") apply(UNARY[name]);
    else if (name === "frame") {
      stack.push(machine.frameBase());
      apply((base) => base + operand);
    } else {
      const right = stack.pop();
      apply((left) => (right === undefined ? undefined : BigInt.asUintN(64, BINARY[name](left, right))));
    }
  }
  if (pieces.length === 0) finish();
  return pieces;
}
