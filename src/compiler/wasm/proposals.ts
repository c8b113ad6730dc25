import type { CompileError } from "../base/errors.ts";
import type { ByteReader } from "./byte-reader.ts";

/** WebAssembly's later proposals, each with the way to build a module without it. */
const ADVICE = {
  "exception handling": "build without exceptions (clang: -fno-exceptions; rustc: -C panic=abort)",
  "garbage collection": "use a toolchain that keeps its data in linear memory",
  "typed function references": "build for WebAssembly 2.0, which calls through tables",
  memory64: "build for wasm32",
  "multiple memories": "link with one memory, and pass other data as buffers",
  "custom page sizes": "link with the default page size of 64 KiB",
  "relaxed SIMD": "build with plain SIMD (clang: -msimd128 without -mrelaxed-simd)",
  "wide arithmetic": "build without the wide-arithmetic target feature",
  "stack switching": "build without continuations",
  "component model": "build a core module (rustc: --target wasm32-unknown-unknown)",
} as const;

export type Proposal = keyof typeof ADVICE;

export function unsupported(
  reader: ByteReader,
  offset: number,
  what: string,
  proposal: Proposal,
): CompileError {
  return reader.refuse(
    `${what} needs the ${proposal} proposal, which is not supported`,
    offset,
    ADVICE[proposal],
  );
}

const LATER_INSTRUCTIONS: Readonly<Record<number, readonly [string, Proposal]>> = {
  0x06: ["try", "exception handling"],
  0x07: ["catch", "exception handling"],
  0x08: ["throw", "exception handling"],
  0x09: ["rethrow", "exception handling"],
  0x0a: ["throw_ref", "exception handling"],
  0x14: ["call_ref", "typed function references"],
  0x15: ["return_call_ref", "typed function references"],
  0x18: ["delegate", "exception handling"],
  0x19: ["catch_all", "exception handling"],
  0x1f: ["try_table", "exception handling"],
  0xd3: ["ref.eq", "garbage collection"],
  0xd4: ["ref.as_non_null", "typed function references"],
  0xd5: ["br_on_null", "typed function references"],
  0xd6: ["br_on_non_null", "typed function references"],
};

export function unknownInstruction(
  reader: ByteReader,
  offset: number,
  prefix: number,
  code: number,
): CompileError {
  const named = prefix === 0 ? LATER_INSTRUCTIONS[code] : undefined;
  if (named) return unsupported(reader, offset, ...named);
  const what = `opcode ${(prefix ? [prefix, code] : [code]).map(hexadecimal).join(" ")}`;
  const proposal = proposalOfOpcode(prefix, code);
  return proposal ? unsupported(reader, offset, what, proposal) : reader.malformed(`unknown ${what}`, offset);
}

function proposalOfOpcode(prefix: number, code: number): Proposal | undefined {
  if (prefix === 0xfb) return "garbage collection";
  if (prefix === 0xfc && code >= 0x13 && code <= 0x16) return "wide arithmetic";
  if (prefix === 0xfd && code >= 0x100 && code <= 0x113) return "relaxed SIMD";
  if (prefix === 0 && code >= 0xe0 && code <= 0xe6) return "stack switching";
  return undefined;
}

export function unknownType(reader: ByteReader, offset: number, code: number): CompileError {
  const refuse = (what: string, proposal: Proposal): CompileError =>
    unsupported(reader, offset, what, proposal);
  if (code === 0x63 || code === 0x64) return refuse("a typed reference", "typed function references");
  if (code === 0x69 || code === 0x74) return refuse("exnref", "exception handling");
  if (code >= 0x6a && code <= 0x73) return refuse("a reference to the heap", "garbage collection");
  if (code >= 0x4e && code <= 0x50) return refuse("a subtype or recursive type", "garbage collection");
  if (code === 0x5e || code === 0x5f) return refuse("a struct or array type", "garbage collection");
  return reader.malformed(`unknown type ${hexadecimal(code)}`, offset);
}

function hexadecimal(value: number): string {
  return `0x${value.toString(16).padStart(2, "0")}`;
}
