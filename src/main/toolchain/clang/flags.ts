import { join } from "node:path";
import { defineFlags } from "../base/defines.ts";
import { HEADERS } from "../base/headers.ts";
import type { Source } from "../base/types.ts";
import type { Clang } from "./clang.ts";
import { kernelSymbols } from "./exports.ts";
import type { Library } from "./library.ts";

export const C_HEADERS: string = join(HEADERS, "c");

const PREBUILT = join(HEADERS, "..", "objects");

/** What every kernel is linked with, without the C library or with it. `npm run generate:examples` builds them. */
export const SUPPORT = {
  freestanding: { source: join(C_HEADERS, "support.c"), object: join(PREBUILT, "support.o") },
  hosted: { source: join(C_HEADERS, "runtime", "runtime.c"), object: join(PREBUILT, "runtime.o") },
} as const;

/** One way to build a kernel. */
export interface Mode {
  readonly standard: "gnu17" | "gnu++17" | "gnu++20";
  /** Without one, the build is freestanding. */
  readonly library?: Library;
}

/** The extra KiB stands for the one that the linker otherwise leaves free, so a heap starts at the same place in its page. */
const STACK_BYTES = 2 ** 20 + 1024;

// prettier-ignore
const COMPILE = [
  "--target=wasm32", "-c", "-O2", "-nostdlibinc",
  "-matomics", "-mbulk-memory", "-mnontrapping-fptoint", "-msign-ext", "-fno-math-errno",
  // Every variable is an invocation's own already.
  "-D_Thread_local=", "-D__thread=",
  // clang has no _Float16 for WebAssembly. __fp16 is the same in memory, and computes in float.
  "-D_Float16=__fp16",
  // A GPU's lanes are its vectors.
  "-fno-vectorize", "-fno-slp-vectorize",
  // Any helper may hold a barrier, so its calls must not be copied into divergent branches.
  "-Xclang", "-fconvergent-functions",
  "-Werror=implicit-function-declaration", "-Werror=return-type", "-Wuninitialized",
  // These are errors only in newer clangs, and a kernel should build with any.
  "-Wno-unknown-warning-option", "-Wno-error=int-conversion", "-Wno-error=implicit-int",
  "-Wno-error=incompatible-pointer-types", "-Wno-error=incompatible-function-pointer-types",
  "-fno-color-diagnostics", "-fno-caret-diagnostics", "-fno-crash-diagnostics",
];

const HOSTED = ["-D__wasi__", "-DSCORIA_LIBC", "-D_WASI_EMULATED_SIGNAL", "-D_WASI_EMULATED_PROCESS_CLOCKS"];

// prettier-ignore
const CPP = [
  // `throw` and `try` compile, and runtime.c makes a throw trap. Libraries that ask are told that there are no exceptions.
  "-fignore-exceptions", "-U__cpp_exceptions", "-U__EXCEPTIONS", "-D_LIBCPP_NO_EXCEPTIONS=",
  "-Wno-builtin-macro-redefined",
  "-fno-threadsafe-statics", "-ftls-model=local-exec",
  "-include", join(C_HEADERS, "runtime", "prelude.h"),
  // GCC lets these pass, so much published code has them.
  "-Wno-register", "-Wno-error=c++11-narrowing",
];

/** A `main` that is declared as a kernel, and not as a program's start. */
const KERNEL_MAIN =
  /^(?![ \t]*(?:\/\/|\*|(?:int\s+)?main\s*\(\s*(?:(?:void)?\s*\)|int\b[^,)]*,[^,)]*\bchar\b[^,)]*\*[^,)]*[*[])))[\w "*\t]*\bmain\s*\(/m;

/**
 * In `int v; if (lane == 0) v = …; v = shuffle(v, 0);` the other lanes pass a value that was never set. From version 14,
 * clang takes that to be impossible, and so drops the `if`.
 */
function allowUnsetArguments(major: number): string[] {
  if (major < 14) return [];
  return ["-Xclang", major === 14 ? "-disable-noundef-analysis" : "-no-enable-noundef-analysis"];
}

export function compileFlags({ major }: Clang, { standard, library }: Mode): string[] {
  const cppHeaders = library?.cppHeaders;
  return [
    ...COMPILE,
    ...allowUnsetArguments(major),
    ...["-Xclang", `-f${major < 16 ? "allow" : "native"}-half-arguments-and-returns`],
    ...["-x", cppHeaders ? "c++" : "c", `-std=${standard}`],
    // Each folder's headers wrap those of the next.
    ...(cppHeaders ? [...CPP, "-isystem", cppHeaders] : []),
    ...["-isystem", C_HEADERS],
    ...(library ? [...HOSTED, "-idirafter", library.cHeaders] : ["-ffreestanding"]),
  ];
}

export function sourceFlags({ library }: Mode, { text, defines, mayRead, debug }: Source): string[] {
  return [
    // A maths function must stay a call, whichever header comes first, for the debugger to see it make a NaN.
    ...(debug === "unoptimised" ? ["-O0", "-fstandalone-debug", "-DSPV_LIBRARY=static inline"] : []),
    ...defineFlags(defines),
    // Many projects include their own headers in angle brackets, and build with `-I.`.
    ...["-idirafter", "."],
    // With a library, clang allows `main` only the standard's parameters.
    ...(library && KERNEL_MAIN.test(text) ? ["-Dmain=__kernel_main"] : []),
    // A kernel that chooses its exports keeps its choice.
    ...(/\b(export_name|visibility)\s*\(/.test(text) ? [] : ["-fvisibility=default"]),
    ...(/wasm_simd128\.h|vector_size|ext_vector_type/.test(text) ? ["-msimd128"] : []),
    // The assembler can include files, and does not list them.
    ...(mayRead ? ["-fno-gnu-inline-asm"] : []),
  ];
}

/** What follows the kernel's `object` file. */
export function linkFlags({ library }: Mode, { text }: Source, object: Buffer): string[] {
  // Below the stack there is no memory, so an overflow traps.
  const stack = ["--stack-first", "-z", `stack-size=${STACK_BYTES}`];
  const common = [
    "--no-entry",
    "--fatal-warnings",
    ...(library || object.includes("__stack_pointer") ? stack : []),
  ];
  if (!library) return [...common, "--export-dynamic", SUPPORT.freestanding.object];
  // This one makes every printf and scanf compute in 128 bits.
  const wide = /\blong\s+double\b|\bstr?told\b/.test(text) ? ["c-printscan-long-double"] : [];
  const archives = [...wide, "c", "wasi-emulated-signal", "wasi-emulated-process-clocks"];
  return [
    ...common,
    ...kernelSymbols(object, text).map((symbol) => `--export=${symbol}`),
    SUPPORT.hosted.object,
    ...archives.map((name) => join(library.archives, `lib${name}.a`)),
    ...library.otherArchives,
  ];
}
