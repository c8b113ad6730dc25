import type { ByteReader } from "./byte-reader.ts";
import { readExpression } from "./instructions.ts";
import type { ByteRange, Initializer, WasmInstruction } from "./module.ts";

/** An expression of the extended-constant proposal, without its `end`, and its value. */
export interface FoldedExpression extends ByteRange {
  readonly type: "i32" | "i64";
  readonly bits: bigint;
}

const OPERATIONS: Readonly<Record<string, (left: bigint, right: bigint) => bigint>> = {
  add: (left, right) => left + right,
  sub: (left, right) => left - right,
  mul: (left, right) => left * right,
};

/** Reads a constant expression. One with arithmetic in it is folded, and added to `folded`. */
export function readInitializer(reader: ByteReader, folded: FoldedExpression[]): Initializer {
  const start = reader.offset;
  const instructions = readExpression(reader, []).slice(0, -1);
  const [only] = instructions;
  if (only && instructions.length === 1) {
    if (only.name === "global.get") return { kind: "global", index: only.index };
    if (only.name === "ref.func") return { kind: "function", index: only.index };
    if (only.name === "ref.null") return { kind: "null" };
    if (only.name.endsWith(".const")) return { kind: "bits", bits: only.bits! };
  }
  const type = instructions.at(-1)?.name.startsWith("i64.") ? "i64" : "i32";
  const bits = fold(reader, instructions, type, start);
  folded.push({ start, end: reader.offset - 1, type, bits });
  return { kind: "bits", bits };
}

function fold(
  reader: ByteReader,
  instructions: WasmInstruction[],
  type: "i32" | "i64",
  start: number,
): bigint {
  const stack: bigint[] = [];
  for (const { name, offset, bits } of instructions) {
    const operation = name.startsWith(`${type}.`) ? OPERATIONS[name.slice(4)] : undefined;
    if (name === `${type}.const`) {
      stack.push(bits!);
    } else if (operation && stack.length >= 2) {
      const right = stack.pop()!;
      stack.push(BigInt.asUintN(type === "i32" ? 32 : 64, operation(stack.pop()!, right)));
    } else if (name === "global.get") {
      const message = "an extended constant expression that reads a global is not supported";
      throw reader.refuse(message, offset, "link the module statically, without -fPIC or -shared");
    } else {
      throw reader.refuse(`invalid WebAssembly: ${name} does not fit in this constant expression`, offset);
    }
  }
  if (stack.length !== 1) {
    throw reader.refuse("invalid WebAssembly: a constant expression must give one value", start);
  }
  return stack[0]!;
}
