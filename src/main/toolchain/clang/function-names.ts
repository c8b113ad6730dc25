import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import { unsignedLeb128 } from "../../../compiler/wasm/leb128.ts";
import { encodeName, sectionsOf, withPayload } from "../base/module-sections.ts";

const FUNCTION_NAMES = 1;

/** The linker's wrappers that run constructors, and libc++'s tags and inner namespace. */
const NOISE = / ?\(?\.command_export\)?$|\[abi:\w+\]|(?<=\bstd::)__\d::/g;

/** What clang, or flags.ts, calls a `main`. */
const MAIN = /^__(original_main|main_argc_argv|main_void|kernel_main|start_main)\b/;

/** The linker has demangled the name section. This makes its names those that the user knows. */
export function withPlainNames(bytes: Uint8Array): Uint8Array {
  const section = sectionsOf(bytes).find(({ customName }) => customName === "name");
  if (!section) return bytes;
  const reader = new ByteReader(bytes, section.start, section.end);
  while (!reader.done) {
    const before = bytes.subarray(section.start, reader.offset);
    const [id, part] = [reader.byte(), reader.sized()];
    if (id !== FUNCTION_NAMES) continue;
    const names = part.list(() => [
      ...unsignedLeb128(part.unsigned()),
      ...encodeName(part.name().replace(NOISE, "").replace(MAIN, "main")),
    ]);
    const list = [...unsignedLeb128(names.length), ...names.flat()];
    // The names of the data segments follow, and tell the compiler which formats are constant.
    const after = bytes.subarray(reader.offset, section.end);
    const renamed = [FUNCTION_NAMES, ...unsignedLeb128(list.length), ...list];
    return withPayload(bytes, section, [...before, ...renamed, ...after]);
  }
  return bytes;
}
