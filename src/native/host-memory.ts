import koffi from "koffi";

// Electron forbids views of outside memory, so mapped memory is only ever copied.
const library = koffi.load(process.platform === "win32" ? "msvcrt.dll" : null);

export const copyMemory = library.func("memcpy", "void", ["void *", "const void *", "size_t"]) as (
  target: bigint | Uint8Array,
  source: bigint | Uint8Array,
  byteLength: number,
) => void;
