/* eslint-disable no-control-regex -- the patterns match binary signatures */
import type { ByteReader } from "./byte-reader.ts";
import { MODULE_LIMITS } from "./limits.ts";
import { unsupported } from "./proposals.ts";

/** Files that get opened in place of a module, by their first bytes. */
const LOOKALIKES: readonly (readonly [start: RegExp, what: string, help: string])[] = [
  [/^$/, "empty", "build it again, and look for errors from the toolchain"],
  [/^(\xef\xbb\xbf)?\s*(\(|;;)/, "WebAssembly text", "give it the extension .wat"],
  [/^(\x03\x02#\x07|\x07#\x02\x03)/, "SPIR-V", "give it the extension .spv"],
  [/^(\x7fELF|MZ|\xcf\xfa\xed\xfe)/, "native code", "build it for wasm32 (clang: --target=wasm32)"],
  [/^BC\xc0\xde/, "LLVM bitcode", "link it into a module with wasm-ld"],
  [/^!<arch>/, "a static library", "link it into a module with wasm-ld"],
  [/^(\x1f\x8b|PK\x03\x04|\x28\xb5\x2f\xfd)/, "compressed", "unpack it first"],
  [/^AGFzbQ/, "a module in base64", "decode it first"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "fetch its contents with `git lfs pull`"],
  [/^\s*<(!doctype|html)/i, "a web page", "download the raw file instead"],
];

const MAGIC = "\0asm";
const COMPONENT_LAYER = 1;

export function readHeader(reader: ByteReader): void {
  const start = String.fromCharCode(...reader.bytes.subarray(0, 64));
  if (!start.startsWith(MAGIC)) {
    const [, what, help] = LOOKALIKES.find(([pattern]) => pattern.test(start)) ?? [];
    const reason = what ? `it is ${what}` : "it does not begin with \\0asm";
    throw reader.refuse(`this is not a WebAssembly binary: ${reason}`, 0, help);
  }
  if (reader.end > MODULE_LIMITS.moduleBytes) {
    const message = `the module has ${reader.end} bytes; the limit is ${MODULE_LIMITS.moduleBytes}`;
    throw reader.refuse(message, 0, "strip its debugging information, and pass large data as buffers");
  }
  reader.take(MAGIC.length);
  const version = Number(reader.littleEndian(4));
  if (version >>> 16 === COMPONENT_LAYER) throw unsupported(reader, 4, "a component", "component model");
  if (version !== 1) throw reader.malformed(`unknown version ${version}`, 4);
}
