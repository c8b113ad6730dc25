import { existsSync, readdirSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { ToolName } from "../../../protocol/source.ts";
import type { BuildFolder } from "./build-folder.ts";
import { homebrewFolders } from "./homebrew.ts";
import { inspectClang } from "./inspect-clang.ts";

/** The program to run, or what a candidate lacks. */
export type Probe = { readonly path: string } | { readonly lack: string };

export interface ToolDescription {
  readonly language: string;
  /** The environment variable that names it. */
  readonly variable: string;
  readonly fileName: RegExp;
  /** Searched after PATH, which a desktop app often inherits without these. */
  readonly folders: readonly (string | undefined)[];
  readonly install: Readonly<Record<"linux" | "darwin" | "win32", string>>;
  probe(path: string, buildFolder: BuildFolder): Promise<Probe>;
}

export const RUST_TARGET = "wasm32-unknown-unknown";

const { WASI_SDK_PATH, ProgramFiles, VULKAN_SDK, CARGO_HOME } = process.env;
const RUSTUP = `install Rust from https://rustup.rs and run \`rustup target add ${RUST_TARGET}\``;

const NO_RUST_TARGET: Probe = { lack: `has no ${RUST_TARGET} target` };

export const TOOLS: Readonly<Record<ToolName, ToolDescription>> = {
  clang: {
    language: "C, C++ and CUDA",
    variable: "SCORIA_CLANG",
    fileName: /^clang(-\d+)?(\.exe)?$/i,
    folders: [
      ...homebrewFolders("llvm"),
      WASI_SDK_PATH && join(WASI_SDK_PATH, "bin"),
      ProgramFiles && join(ProgramFiles, "LLVM", "bin"),
    ],
    install: {
      linux: "install clang and lld (`sudo apt install clang lld`)",
      darwin: "Apple's clang has no WebAssembly: run `brew install llvm lld`",
      win32: "run `winget install LLVM.LLVM`",
    },
    async probe(path: string, buildFolder: BuildFolder): Promise<Probe> {
      const facts = await inspectClang(path, buildFolder);
      return "lack" in facts ? facts : { path };
    },
  },
  rustc: {
    language: "Rust",
    variable: "SCORIA_RUSTC",
    fileName: /^rustc(\.exe)?$/i,
    folders: [
      join(CARGO_HOME ?? join(homedir(), ".cargo"), "bin"),
      ...homebrewFolders("rustup"),
      "/opt/homebrew/bin",
    ],
    install: {
      linux: `${RUSTUP}, or \`sudo apt install rustc libstd-rust-dev-wasm32 lld\``,
      darwin: RUSTUP,
      win32: RUSTUP,
    },
    async probe(path: string, buildFolder: BuildFolder): Promise<Probe> {
      const known = judgeRustcByFolders(path);
      if (known) return known;
      const { ok, output } = await buildFolder.run(path, [
        "--print=sysroot",
        "--print=target-libdir",
        "--target",
        RUST_TARGET,
      ]);
      const [sysroot = "", libraries = ""] = output.split("\n");
      if (!ok || !hasCore(libraries)) return NO_RUST_TARGET;
      // rustup's proxy would obey a rust-toolchain file beside a kernel, which can name any program to run.
      const real = join(sysroot, "bin", process.platform === "win32" ? "rustc.exe" : "rustc");
      return { path: existsSync(real) ? real : path };
    },
  },
  glslang: {
    language: "GLSL and HLSL",
    variable: "SCORIA_GLSLANG",
    fileName: /^glslang(Validator)?(\.exe)?$/i,
    folders: [VULKAN_SDK && join(VULKAN_SDK, "bin"), "/opt/homebrew/bin", "/usr/local/bin"],
    install: {
      linux: "install glslang (`sudo apt install glslang-tools`)",
      darwin: "run `brew install glslang`",
      win32: "install the Vulkan SDK (`winget install KhronosGroup.VulkanSDK`)",
    },
    async probe(path: string, buildFolder: BuildFolder): Promise<Probe> {
      const { output } = await buildFolder.run(path, ["--version"]);
      return /Glslang Version/i.test(output) ? { path } : { lack: "is not glslang" };
    },
  },
};

/** Each start of rustc costs a tenth of a second. Undefined if only rustc itself can tell. */
function judgeRustcByFolders(path: string): Probe | undefined {
  const hasTarget = (sysroot: string): boolean =>
    hasCore(join(sysroot, "lib", "rustlib", RUST_TARGET, "lib"));
  const real = realpathSync(path);
  const mayBeProxy = namesIn(dirname(real)).some((name) => name.startsWith("rustup"));
  if (!mayBeProxy) return hasTarget(dirname(dirname(real))) ? { path } : undefined;
  const toolchains = rustupToolchains();
  const isHopeless = toolchains.length > 0 && !toolchains.some(hasTarget) && !process.env.RUSTUP_TOOLCHAIN;
  return isHopeless && basename(real).startsWith("rustup") ? NO_RUST_TARGET : undefined;
}

function hasCore(libraries: string): boolean {
  return namesIn(libraries).some((name) => name.startsWith("libcore-"));
}

export function rustupHome(): string {
  return process.env.RUSTUP_HOME ?? join(homedir(), ".rustup");
}

/** The folders of the toolchains that rustup's proxy chooses among. */
export function rustupToolchains(): string[] {
  const folder = join(rustupHome(), "toolchains");
  return namesIn(folder).map((name) => join(folder, name));
}

/** Nothing, where the folder cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
