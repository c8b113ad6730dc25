// This folder holds what every language's build shares: these types, line tables, defines and input files.
import type { DataType, NumberData, PointerData } from "../../../common/data-type.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type {
  Defines,
  KernelLanguage,
  LineTable,
  ShaderTarget,
  ToolPaths,
} from "../../../protocol/source.ts";

export interface BuildRequest {
  /** The extension chooses the language. */
  readonly path: string;
  /** Unsaved text, used in place of the file's. */
  readonly text?: string;
  readonly defines?: Defines;
  /** HLSL and CUDA are built for one entry. If HLSL lacks this one, that is `main` or else its first. */
  readonly entry?: string;
  /** The CUDA variables that the step gives buffers. */
  readonly bound?: readonly string[];
  /** The version that GLSL is built for. The newest by default. */
  readonly vulkan?: ShaderTarget;
  /** Ends the toolchain; the build then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly tools?: ToolPaths;
  /** Called when no earlier build will do. */
  readonly onMiss?: () => void;
  /** Runs the toolchain even when the result is cached, or is a prebuilt example. */
  readonly fresh?: boolean;
  /** Runs the toolchain even when the result is cached, to see what that costs. A prebuilt example is still used. */
  readonly isCold?: boolean;
  /** Keeps the module's DWARF, for the debugger. An `unoptimised` build keeps its variables and its lines too. */
  readonly debug?: "unoptimised" | "optimised";
  /** When given, a kernel that includes a file for which this is false is refused, and nothing of that file is shown. */
  readonly mayRead?: (path: string) => boolean | Promise<boolean>;
}

/** What a CUDA file shows of how its kernel is meant to be launched. */
export interface LaunchHints {
  readonly block?: readonly number[];
  readonly usesGridSize?: boolean;
}

/** What the source says of one parameter of the WebAssembly. */
export interface DeclaredParameter {
  /** Empty if it has none. */
  readonly name: string;
  /** A pointer's target holds no further targets. */
  readonly type?: NumberData | PointerData;
  /** It is the length of the Rust slice that starts at the parameter before it. */
  readonly isLength?: boolean;
  /** It points to a struct that the source takes by value. */
  readonly isCopy?: boolean;
}

/** A variable that a WebAssembly local holds. */
export interface DeclaredLocal {
  readonly index: number;
  readonly name: string;
  readonly type: DataType;
  /** The first and last lines of its scope, unless that is the whole function. */
  readonly lines?: readonly [number, number];
}

export interface BuiltKernel {
  readonly language: KernelLanguage;
  readonly format: "wasm" | "spirv";
  readonly bytes: Uint8Array;
  /** Paths are absolute wherever the file is known. Empty for a `.spv` file. */
  readonly lines: LineTable;
  /** Those of an HLSL source, of which `bytes` holds one. */
  readonly entries?: readonly string[];
  /** By export, where the source or its debug information describes them. */
  readonly signatures: Readonly<Record<string, readonly DeclaredParameter[]>>;
  /** By function name, for an unoptimised build with no DWARF. */
  readonly locals?: ReadonlyMap<string, readonly DeclaredLocal[]>;
  readonly hints?: LaunchHints;
  readonly warnings: readonly Diagnostic[];
  /** The user's files that the build read, the kernel first: the ones to watch. */
  readonly inputs: readonly string[];
}

/** A kernel's text, ready for a toolchain. */
export interface Source extends BuildRequest {
  readonly text: string;
  readonly defines: Defines;
}

/** What a toolchain makes of a source. */
export type Product = Pick<BuiltKernel, "bytes"> & Partial<Omit<BuiltKernel, "language" | "format">>;
