// The imports that toolchains expect of any host. A kernel has three standard streams, which are a terminal, and no
// arguments, environment or files. It has no clock and no random numbers either, and is never given made-up ones.

import type { ImportName } from "../wasm/module.ts";

/** Descriptors below this are the standard streams. */
export const STREAM_COUNT = 3;
export const BAD_DESCRIPTOR = 8;
const CANNOT_SEEK = 70;
const CHARACTER_DEVICE = 2;
const RIGHT_TO_WRITE = 1 << 6;

/** A call whose outcome never varies. */
export interface FixedAnswer {
  readonly kind: "answer";
  /** Its result, if it has one. */
  readonly errno: number;
  /** Its first parameter is a descriptor, and it gives `BAD_DESCRIPTOR` for any but a standard stream. */
  readonly takesStream?: boolean;
  /** By parameter, the words that it stores where that points. */
  readonly stores?: readonly (readonly number[])[];
}

export type SystemImport =
  | FixedAnswer
  /** WASI's `fd_write`: (descriptor, list of (address, length), their count, where the total goes). */
  | { readonly kind: "write" }
  /** AssemblyScript's `console.log`: a line of UTF-16, whose length in bytes is in the word before it. */
  | { readonly kind: "log" }
  | { readonly kind: "exit" }
  /** Nothing provides it, so a call traps. */
  | { readonly kind: "missing"; readonly name: string };

type Provided = Readonly<Record<string, readonly [signature: string, meaning: SystemImport]>>;

const SUCCESS: FixedAnswer = { kind: "answer", errno: 0 };
const ON_STREAM: FixedAnswer = { ...SUCCESS, takesStream: true };
const NO_STRINGS: FixedAnswer = { ...SUCCESS, stores: [[0], [0]] };
const NO_FOLDER: FixedAnswer = { kind: "answer", errno: BAD_DESCRIPTOR };
const NO_POSITION: FixedAnswer = { ...ON_STREAM, errno: CANNOT_SEEK };
const STREAM_STATUS = [CHARACTER_DEVICE, 0, RIGHT_TO_WRITE, 0, 0, 0];
const FILE_STATUS = Array.from({ length: 16 }, (_, word) => (word === 4 ? CHARACTER_DEVICE : 0));

const WASI: Provided = {
  fd_write: ["(i32, i32, i32, i32) -> i32", { kind: "write" }],
  proc_exit: ["(i32)", { kind: "exit" }],
  args_sizes_get: ["(i32, i32) -> i32", NO_STRINGS],
  args_get: ["(i32, i32) -> i32", SUCCESS],
  environ_sizes_get: ["(i32, i32) -> i32", NO_STRINGS],
  environ_get: ["(i32, i32) -> i32", SUCCESS],
  fd_fdstat_get: ["(i32, i32) -> i32", { ...ON_STREAM, stores: [[], STREAM_STATUS] }],
  fd_fdstat_set_flags: ["(i32, i32) -> i32", ON_STREAM],
  fd_filestat_get: ["(i32, i32) -> i32", { ...ON_STREAM, stores: [[], FILE_STATUS] }],
  fd_seek: ["(i32, i64, i32, i32) -> i32", NO_POSITION],
  fd_tell: ["(i32, i32) -> i32", NO_POSITION],
  fd_close: ["(i32) -> i32", ON_STREAM],
  fd_sync: ["(i32) -> i32", ON_STREAM],
  fd_datasync: ["(i32) -> i32", ON_STREAM],
  fd_prestat_get: ["(i32, i32) -> i32", NO_FOLDER],
  fd_prestat_dir_name: ["(i32, i32, i32) -> i32", NO_FOLDER],
  sched_yield: ["() -> i32", SUCCESS],
};

const ENVIRONMENT: Provided = {
  ...Object.fromEntries(
    ["log", "debug", "info", "warn", "error"].map((level) => [
      `console.${level}`,
      ["(i32)", { kind: "log" }],
    ]),
  ),
  emscripten_notify_memory_growth: ["(i32)", SUCCESS],
};

export function isWasi({ module }: ImportName): boolean {
  return module === "wasi_snapshot_preview1" || module === "wasi_unstable";
}

export function quoteImport({ module, name }: ImportName): string {
  return `"${module}" "${name}"`;
}

/** The meaning of a function from any module but `"spv"`. */
export function classifySystemImport(imported: ImportName, signature: string): SystemImport {
  const provided = isWasi(imported) ? WASI : imported.module === "env" ? ENVIRONMENT : {};
  const [expected, meaning] = Object.hasOwn(provided, imported.name) ? provided[imported.name]! : [];
  if (!meaning) return { kind: "missing", name: quoteImport(imported) };
  return signature === expected
    ? meaning
    : { kind: "missing", name: `${quoteImport(imported)} ${signature}` };
}
