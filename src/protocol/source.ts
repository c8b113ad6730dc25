export type KernelLanguage =
  "wasm" | "wat" | "c" | "cpp" | "cuda" | "rust" | "assemblyscript" | "glsl" | "hlsl" | "spirv";

export const KERNEL_EXTENSIONS: Readonly<Record<string, KernelLanguage>> = {
  ".wasm": "wasm",
  ".wat": "wat",
  ".wast": "wat",
  ".c": "c",
  ".cpp": "cpp",
  ".cc": "cpp",
  ".cxx": "cpp",
  ".cu": "cuda",
  ".rs": "rust",
  ".ts": "assemblyscript",
  ".comp": "glsl",
  ".glsl": "glsl",
  ".csh": "glsl",
  ".hlsl": "hlsl",
  ".compute": "hlsl",
  ".spv": "spirv",
};

export const LANGUAGE_NAMES: Readonly<Record<KernelLanguage, string>> = {
  wasm: "Wasm",
  wat: "WAT",
  c: "C",
  cpp: "C++",
  cuda: "CUDA",
  rust: "Rust",
  assemblyscript: "AssemblyScript",
  glsl: "GLSL",
  hlsl: "HLSL",
  spirv: "SPIR-V",
};

/** "blur" for blur.c, and for blur.comp.glsl. */
export function kernelStem(name: string): string {
  return name.replace(/(\.comp(?=\.[gh]lsl$))?\.\w+$/i, "");
}

/** The language that a kernel's file name stands for, in any letter case. */
export function languageOf(path: string): KernelLanguage | undefined {
  return KERNEL_EXTENSIONS[/\.\w+$/.exec(path)?.[0].toLowerCase() ?? ""];
}

/** Whether the language builds to SPIR-V, or is SPIR-V, so that it has no WebAssembly. */
export function isShaderLanguage(language: KernelLanguage | undefined): boolean {
  return language === "glsl" || language === "hlsl" || language === "spirv";
}

/** The versions of Vulkan that GLSL can be built for, oldest first. */
export const SHADER_TARGETS = ["1.1", "1.2", "1.3"] as const;
export type ShaderTarget = (typeof SHADER_TARGETS)[number];

/** Compile-time constants: numbers, truth values, and text that matches `DEFINE_TEXT`. */
export type Defines = Readonly<Record<string, number | boolean | string>>;

/** Lines and columns count from 1, and columns in UTF-16 code units. A column of 0 is unknown. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Where each byte of a module came from. */
export interface LineTable {
  readonly files: readonly string[];
  /**
   * Rows of four numbers, sorted by the first: module byte offset, index in `files`, line and column. A row applies
   * until the next one; line 0 marks bytes that have no source.
   */
  readonly rows: Uint32Array;
}

export const LINE_ROW_WIDTH = 4;

export const NO_LINES: LineTable = { files: [], rows: new Uint32Array() };

/** The source of the byte at `offset` in the module. */
export function locate({ files, rows }: LineTable, offset: number): SourceLocation | undefined {
  let low = 0;
  let high = rows.length / LINE_ROW_WIDTH;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rows[middle * LINE_ROW_WIDTH] ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  if (low === 0) return undefined;
  const [, index = 0, line = 0, column = 0] = rows.subarray((low - 1) * LINE_ROW_WIDTH);
  const file = files[index];
  return line === 0 || file === undefined ? undefined : { file, line, column };
}

/** The module's bytes that lines `first` to `last` of `file` became, as ranges that exclude their end. */
export function bytesOfLines(
  { files, rows }: LineTable,
  file: string,
  first: number,
  last: number = first,
): { start: number; end: number }[] {
  const index = files.indexOf(file);
  const ranges: { start: number; end: number }[] = [];
  for (let row = 0; row < rows.length; row += LINE_ROW_WIDTH) {
    const line = rows[row + 2] ?? 0;
    if (rows[row + 1] !== index || line === 0 || line < first || line > last) continue;
    const start = rows[row] ?? 0;
    ranges.push({ start, end: rows[row + LINE_ROW_WIDTH] ?? start + 1 });
  }
  return ranges;
}

/** A module as WebAssembly text. The table's only file is `WAT_VIEW_FILE`. */
export interface WatView {
  readonly text: string;
  readonly lines: LineTable;
}

export const WAT_VIEW_FILE = "module.wat";

export type ToolName = "clang" | "rustc" | "glslang";

/** Paths of the user's compilers. They come from the user's own settings, never from an experiment. */
export type ToolPaths = Readonly<Partial<Record<ToolName, string>>>;

export type ToolStatus = { readonly tool: ToolName } & (
  | {
      readonly found: true;
      readonly path: string;
      readonly version: string;
      readonly details?: readonly string[];
    }
  | { readonly found: false; readonly message: string; readonly help: string }
);
