import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Bundle, unpack } from "./bundled.ts";
import type { Clang } from "./clang.ts";
import { FLAG, readSymbols } from "./symbols.ts";

export type Dialect = "c" | "cpp";

/** wasi-libc, with libc++ for C++, and the functions that clang emits calls to. */
export interface Library {
  /** Where it comes from, for people to read. */
  readonly origin: string;
  readonly cHeaders: string;
  readonly cppHeaders?: string;
  /** The folder that has libc.a. */
  readonly archives: string;
  /** libc++ and its ABI, then clang's builtins. */
  readonly otherArchives: readonly string[];
  /** Makes the files above exist. */
  prepare?(): Promise<void>;
}

const TARGETS = ["wasm32-wasip1", "wasm32-wasi"];

/** Debian's, then Arch's and Alpine's, Fedora's and Homebrew's. */
// prettier-ignore
const SYSROOTS = [
  "/usr", "/usr/share/wasi-sysroot", "/usr/wasm32-wasi", "/opt/homebrew/share/wasi-sysroot", "/usr/local/share/wasi-sysroot",
];

/** The headers of libc++ work with clangs up to this many releases older. */
const LIBCXX_REACH = 2;

/** A complete library on this machine that fits `clang`. With `chosen`, only that sysroot is tried. */
export function installedLibrary(clang: Clang, dialect: Dialect, chosen?: string): Library | undefined {
  const prefix = dirname(dirname(realpathSync(clang.path)));
  const roots = chosen ? [resolve(chosen)] : [join(prefix, "share", "wasi-sysroot"), ...SYSROOTS];
  for (const root of roots) {
    for (const target of TARGETS) {
      const cHeaders = folderWith("stdio.h", join(root, "include", target), ...flat(root, "include"));
      const archives = folderWith("libc.a", join(root, "lib", target));
      const builtins = builtinsOf(clang, root, target);
      if (!cHeaders || !archives || !builtins) continue;
      const library = { origin: archives, cHeaders, archives, otherArchives: [builtins] };
      if (dialect === "c") return library;

      // Debian keeps a libc++ beside each clang.
      for (const base of [prefix, root]) {
        const includes = [join(base, "include", target), ...(base === root ? flat(root, "include") : [])];
        const cppHeaders = folderWith("__config", ...includes.map((folder) => join(folder, "c++", "v1")));
        const folder = folderWith("libc++abi.a", join(base, "lib", target));
        if (!cppHeaders || !folder || libcxxMajor(cppHeaders) > clang.major + LIBCXX_REACH) continue;
        return { ...library, cppHeaders, otherArchives: [...cppArchives(folder), builtins] };
      }
    }
  }
  return undefined;
}

/** The folders whose contents change when a library outside clang's own folder is installed or updated. */
export function possibleLibraryFolders(chosen?: string): string[] {
  return (chosen ? [resolve(chosen)] : SYSROOTS).flatMap((root) =>
    TARGETS.flatMap((target) => [join(root, "include", target), join(root, "lib", target)]),
  );
}

/** Any clang can use the bundled C library, but only a recent one its libc++. */
export function bundledLibrary(bundle: Bundle, clang: Clang, dialect: Dialect): Library | undefined {
  const isCpp = dialect === "cpp";
  if (isCpp && parseInt(bundle.version) > clang.major + LIBCXX_REACH) return undefined;
  const { root } = bundle;
  const archives = join(root, "lib", "wasm32-wasip1");
  const builtins = join(root, "lib", "wasm32-unknown-wasip1", "libclang_rt.builtins.a");
  return {
    origin: "the bundled library",
    cHeaders: join(root, "include", "wasm32-wasip1"),
    cppHeaders: isCpp ? join(root, "include", "c++", "v1") : undefined,
    archives,
    otherArchives: [...(isCpp ? cppArchives(archives) : []), builtins],
    prepare: () => unpack(bundle),
  };
}

/** The library's functions that a kernel's `object` file defines for itself. */
export function replacedFunctions({ archives }: Library, object: Uint8Array): string[] {
  const archive = readFileSync(join(archives, "libc.a"));
  // An archive starts with an index of its symbols, whose size is in decimal at the end of the first member's header.
  const index = archive.subarray(0, 68 + parseInt(archive.toString("latin1", 56, 66)));
  return readSymbols(object)
    .filter(({ definesFunction, flags }) => definesFunction && !(flags & FLAG.local))
    .map(({ name }) => name)
    .filter((name) => name !== "main" && index.includes(`\0${name}\0`));
}

function folderWith(file: string, ...folders: string[]): string | undefined {
  return folders.find((folder) => existsSync(join(folder, file)));
}

/** A sysroot for one target need not have a folder for it. In /usr, that would be the machine's own library. */
function flat(root: string, name: string): string[] {
  return existsSync(join(root, "include", "linux")) || root === "/usr" ? [] : [join(root, name)];
}

function cppArchives(folder: string): string[] {
  return [join(folder, "libc++.a"), join(folder, "libc++abi.a")];
}

function builtinsOf({ headers }: Clang, root: string, target: string): string | undefined {
  const system = target.replace("wasm32-", "");
  // Homebrew has them in wasi-runtimes, beside the sysroot.
  return [dirname(headers), root, join(dirname(root), "wasi-runtimes")]
    .flatMap((folder) => [
      join(folder, "lib", `wasm32-unknown-${system}`, "libclang_rt.builtins.a"),
      ...[system, "wasi"].map((name) => join(folder, "lib", name, "libclang_rt.builtins-wasm32.a")),
    ])
    .find((file) => existsSync(file));
}

/** The version is 14000 up to libc++ 14, and later 210104. */
function libcxxMajor(headers: string): number {
  const config = readFileSync(join(headers, "__config"), "utf8");
  return Number(/define _LIBCPP_VERSION (\d\d)/.exec(config)?.[1] ?? Infinity);
}
