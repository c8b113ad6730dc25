import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { type Diagnostic, ScoriaError } from "../../../protocol/diagnostic.ts";
import { type ConstantSyntax, setConstants } from "../base/defines.ts";
import { HEADERS } from "../base/headers.ts";
import { checkInputs, readDependencies, sourcesAmong } from "../base/inputs.ts";
import { withoutDebugSections } from "../base/module-sections.ts";
import { TextPositions } from "../base/text-positions.ts";
import type { Product, Source } from "../base/types.ts";
import { dwarfInfo } from "../debug-info/debug-info.ts";
import { RUST_TARGET } from "../host/tool-catalog.ts";
import { findTool } from "../host/tools.ts";
import { withBuildFolder } from "../host/build-folder.ts";
import { isError, warningsOf } from "./outcome.ts";
import { readRustDiagnostics } from "./rust-diagnostics.ts";

const RUST_HEADERS = join(HEADERS, "rust");

// prettier-ignore
const FLAGS = [
  "-", "--crate-name=kernel", "--crate-type=cdylib", "--edition=2021", `--target=${RUST_TARGET}`,
  "--emit=link,dep-info", "--error-format=json", `--remap-path-prefix=${RUST_HEADERS}=scoria`,
  "-Copt-level=2", "-Cpanic=abort", "-Ccodegen-units=1", "-Cdebuginfo=2",
  // Without atomics, `fetch_add` would quietly become a load and a store.
  "-Ctarget-feature=+atomics,+bulk-memory,+nontrapping-fptoint,+sign-ext",
  // Rust cannot mark a barrier as convergent, so the passes that copy calls into branches are turned off.
  "-Cllvm-args=-jump-threading-threshold=0 -simplifycfg-max-small-block-size=0",
  "-Clink-arg=--demangle",
];

/** Arithmetic must wrap as it does in the optimised build. */
const UNOPTIMISED = ["-Copt-level=0", "-Cdebug-assertions=off", "-Coverflow-checks=off"];

const PANIC_HANDLER = `#[panic_handler]
fn scoria_panic(_: &core::panic::PanicInfo) -> ! { core::arch::wasm32::unreachable() }`;

/** What can come before a crate's first item: space, comments and inner attributes. */
const PREAMBLE = /\s+|\/\/.*\r?\n|\/\*[^]*?\*\/|#!\[(?:"(?:\\.|[^"\\])*"|[^"\]])*\]/gy;

/** A program's start, which returns nothing or a `Result`. */
const MAIN = /^(pub )?fn main\s*\(\s*\)\s*(\{|->\s*[\w:]*Result\b)/m;

/** Output that goes past print.rs to the standard library, outside a comment. */
const DISCARDED_OUTPUT = /\b(?:std::(?:e?print(?:ln)?|dbg)\b|std(?:out|err)\(\)(?!\s*\.flush\b))(?<!\/\/.*)/g;

const CONSTANTS: ConstantSyntax = {
  find: (name) =>
    new RegExp(
      `^(((?!//).)*[;{}\\]])?[ \\t]*(pub\\S* +)?const\\s+${name}\\s*:(?<type>[^=;]+)=\\s*(?<value>[^;]+)`,
      "gm",
    ),
  literal: (value, type) => (type === "f32" || type === "f64" ? `${Number(value)}${type}` : String(value)),
  declare(name: string, value: number | boolean): string {
    const integer = Number(value) < 0 ? "i32" : "u32";
    const type = typeof value === "boolean" ? "bool" : Number.isInteger(value) ? integer : "f32";
    return `#[allow(dead_code, non_upper_case_globals)] const ${name}: ${type} = ${value};`;
  },
};

export function buildRust(source: Source): Promise<Product> {
  return withBuildFolder(source.signal, async (buildFolder) => {
    const { path, text, mayRead } = source;
    const rustc = await findTool("rustc", buildFolder, source.tools);
    const input = withHeader(anchorIncludes(setConstants(text, source.defines, CONSTANTS), dirname(path)));
    const flags = source.debug === "unoptimised" ? [...FLAGS, ...UNOPTIMISED] : FLAGS;
    const result = await buildFolder.run(rustc, [...flags, "--out-dir", buildFolder.path], {
      input,
      cwd: dirname(path),
    });

    const dependencies = await readDependencies(buildFolder.file("kernel.d"), dirname(path));
    const inputs = await checkInputs(source, dependencies ?? [], [RUST_HEADERS]);
    const diagnostics = readRustDiagnostics(result.output, source);
    if (mayRead && !dependencies && mayReadFiles(text)) throw withoutMessages(path, diagnostics);
    const warnings = [...warningsOf("rustc", path, result, diagnostics), ...discardedOutput(source)];
    const bytes = await readFile(buildFolder.file("kernel.wasm"));
    return {
      bytes: source.debug ? new Uint8Array(bytes) : withoutDebugSections(bytes),
      ...dwarfInfo(bytes, sourcesAmong(inputs)),
      warnings,
      inputs,
    };
  });
}

/** rustc reads the kernel from its standard input, where `include!` and its kin take only absolute paths. */
function anchorIncludes(text: string, folder: string): string {
  return text.replace(
    /\b(include(?:_str|_bytes)?!\s*\(\s*)"([^"\\\n]+)"/g,
    (_, call: string, file: string) => call + JSON.stringify(resolve(folder, file)),
  );
}

function discardedOutput({ path, text }: Source): Diagnostic[] {
  return Array.from(text.matchAll(DISCARDED_OUTPUT), ({ 0: name, index }) => ({
    severity: "warning",
    file: path,
    ...new TextPositions(text).at(index),
    message: `the standard library discards what ${name} prints in WebAssembly`,
    help: "use print! or println!, with no path before it",
  }));
}

function module(name: string, file: string): string {
  return `#[path = ${JSON.stringify(join(RUST_HEADERS, file))}] mod ${name};`;
}

/** A macro must come before its uses, and after the crate's own attributes. This adds no line. */
function withPrintMacros(text: string): string {
  const mayPrint = /\b(e?print(ln)?|dbg|include)\s*!|\bmod\s+\w+\s*;/.test(text);
  if (!mayPrint || /\buse\s+(::)?std::[^;]*\b(e?print(ln)?|dbg)\b/.test(text)) return text;
  let end = 0;
  for (const { 0: part, index } of text.matchAll(PREAMBLE))
    if (/^(#|\/\/!|\/\*!)/.test(part)) end = index + part.length;
  return `${text.slice(0, end)}#[macro_use] ${module("scoria_print", "print.rs")}${text.slice(end)}`;
}

/** The other additions go last, so that the user's lines keep their numbers. */
function withHeader(text: string): string {
  const hasStd = !/^[ \t]*#!\[no_std\]/m.test(text);
  const needsHeap = (hasStd || /\bextern crate alloc\b/.test(text)) && !text.includes("#[global_allocator]");
  return [
    // The usual handler is `loop {}`, which would hang the device where a trap reports the line.
    withPrintMacros(text).replaceAll("#[panic_handler]", "#[allow(unused)]"),
    /^[ \t]*(pub )?mod scoria\b/m.test(text) ? "" : module("scoria", "scoria.rs"),
    needsHeap ? module("scoria_allocator", "allocator.rs") : "",
    MAIN.test(text) && !/\b(no_mangle|export_name)\b/.test(text)
      ? module("scoria_program", "program.rs")
      : "",
    hasStd ? "" : PANIC_HANDLER,
  ].join("\n");
}

/** Whether the source might read files. It errs towards yes, since a macro can assemble the call from pieces. */
function mayReadFiles(text: string): boolean {
  const code = text.replace(/^[ \t]*\/\/[^"*\n]*$/gm, "");
  return /\binclude(_str|_bytes)?\b/.test(code) || /\bmod\b(?! \w+ \{)/.test(code);
}

/** For a build that stopped before listing its files, whose messages could quote one that may not be read. */
function withoutMessages(file: string, diagnostics: readonly Diagnostic[]): ScoriaError {
  const { line, column } =
    diagnostics.find((diagnostic) => isError(diagnostic) && diagnostic.file === file) ?? {};
  return new ScoriaError({
    file,
    line,
    column,
    message: "the kernel, or a file that it includes, has an error",
    help: "its message could quote a file outside the served folder; `scoria compile` shows it",
  });
}
