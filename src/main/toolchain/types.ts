import type {
  Defines,
  KernelLanguage,
  LineTable,
  SourceDiagnostic,
  ToolPaths,
} from "../../protocol/source.ts";

export interface BuildRequest {
  /** The extension chooses the language. */
  readonly path: string;
  /** Unsaved text, used in place of the file's. */
  readonly text?: string;
  readonly defines?: Defines;
  /** Ends the toolchain; the build then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly tools?: ToolPaths;
  /** When given, a kernel that includes a file for which this is false is refused, and nothing of that file is shown. */
  readonly mayRead?: (path: string) => boolean | Promise<boolean>;
}

export interface BuiltKernel {
  readonly language: KernelLanguage;
  readonly format: "wasm" | "spirv";
  readonly bytes: Uint8Array;
  /** Paths are absolute wherever the file is known. Empty for SPIR-V. */
  readonly lines: LineTable;
  /** By export, where the source or its debug information names them. */
  readonly parameterNames: Readonly<Record<string, readonly string[]>>;
  readonly warnings: readonly SourceDiagnostic[];
  /** The user's files that the build read, the kernel first: the ones to watch. */
  readonly inputs: readonly string[];
}

/** A kernel that cannot be built. The fault is the input's or the machine's, so users see no stack trace. */
export class BuildError extends Error {
  override readonly name: string = "BuildError";

  constructor(readonly diagnostics: readonly SourceDiagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join("\n"));
  }
}

export function buildError(message: string, help?: string): BuildError {
  return new BuildError([{ severity: "error", message, help }]);
}

function formatDiagnostic({ location, message, help }: SourceDiagnostic): string {
  const place = location ? [location.file, location.line, location.column].filter(Boolean).join(":") : "";
  return `${place && `${place}: `}${message}${help ? `\n  help: ${help}` : ""}`;
}

/** A kernel's text, ready for a toolchain. */
export interface Source extends BuildRequest {
  readonly text: string;
  readonly defines: Defines;
}

/** What a toolchain makes of a source. */
export type Product = Omit<BuiltKernel, "language" | "format">;
