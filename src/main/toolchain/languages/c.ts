import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { defineFlags } from "../base/defines.ts";
import { HEADERS } from "../base/headers.ts";
import { checkInputs, readDependencies, sourcesAmong } from "../base/inputs.ts";
import type { SourceFinder } from "../base/line-table.ts";
import { withoutDebugSections } from "../base/module-sections.ts";
import { TextPositions } from "../base/text-positions.ts";
import type { Product, Source } from "../base/types.ts";
import { dwarfInfo } from "../debug-info/debug-info.ts";
import { findTool } from "../host/tools.ts";
import { type ToolResult, withBuildFolder, type BuildFolder } from "../host/build-folder.ts";
import { warningsOf } from "./outcome.ts";

const C_HEADERS = join(HEADERS, "c");

// prettier-ignore
const COMPILE = [
  "--target=wasm32", "-c", "-O2", "-std=gnu17", "-ffreestanding", "-nostdlibinc", "-isystem", C_HEADERS,
  "-matomics", "-mbulk-memory", "-mnontrapping-fptoint", "-msign-ext", "-fno-math-errno",
  // Each invocation has its own memory, so every variable is already thread-local.
  "-D_Thread_local=", "-D__thread=",
  // The GPU already runs invocations in SIMD lanes, so vectorising one invocation gains nothing.
  "-fno-vectorize", "-fno-slp-vectorize",
  // Any helper may hold a barrier, so its calls must not be copied into divergent branches.
  "-Xclang", "-fconvergent-functions",
  "-Werror=implicit-function-declaration", "-Werror=return-type", "-Wuninitialized",
  "-fno-color-diagnostics", "-fno-caret-diagnostics", "-fno-crash-diagnostics",
];

// With no -O, because clang would then run any wasm-opt that it finds.
const LINK = ["--target=wasm32", "-nostdlib", "-Wl,--no-entry,--export-dynamic,--fatal-warnings"];

export function buildC(source: Source): Promise<Product> {
  return withBuildFolder(source.signal, async (buildFolder) => {
    const { path, text } = source;
    const clang = await findTool("clang", buildFolder, source.tools);
    const [object, rule] = [buildFolder.file("kernel.o"), buildFolder.file("kernel.d")];
    const args = [...COMPILE, ...flagsFor(source), "-g", "-MD", "-MF", rule, "-x", "c", "-", "-o", object];
    const compiled = await buildFolder.run(clang, args, { input: text, cwd: dirname(path) });

    const dependencies = await readDependencies(rule, dirname(path));
    const inputs = await checkInputs(source, dependencies ?? [], [
      C_HEADERS,
      await builtInHeaders(clang, buildFolder),
    ]);
    // After a missing header, clang does not list the files that it read, and its messages could quote a
    // forbidden one.
    const output =
      dependencies || !source.mayRead
        ? compiled.output
        : (/^.*file not found.*$/m.exec(compiled.output)?.[0] ?? "");
    const find: SourceFinder = sourcesAmong(inputs);
    const warnings = warningsOf("clang", path, { ...compiled, output }, readDiagnostics(output, source));

    const linked = await link(clang, buildFolder);
    warningsOf("wasm-ld", path, linked, undefinedSymbols(linked.output, source));
    const bytes = await readFile(buildFolder.file("kernel.wasm"));
    return { bytes: withoutDebugSections(bytes), ...dwarfInfo(bytes, find), warnings, inputs };
  });
}

function flagsFor({ text, defines, mayRead }: Source): string[] {
  return [
    ...defineFlags(defines),
    // A kernel that chooses its exports keeps its choice.
    ...(/\b(export_name|visibility)\s*\(/.test(text) ? [] : ["-fvisibility=default"]),
    ...(/wasm_simd128\.h|vector_size|ext_vector_type/.test(text) ? ["-msimd128"] : []),
    // The assembler can include files, and does not list them.
    ...(mayRead ? ["-fno-gnu-inline-asm"] : []),
  ];
}

const headerFolders = new Map<string, string>();

/** Where <stdint.h> and its like are. */
async function builtInHeaders(clang: string, buildFolder: BuildFolder): Promise<string> {
  const folder =
    headerFolders.get(clang) ??
    resolve((await buildFolder.run(clang, ["-print-resource-dir"])).output, "include");
  headerFolders.set(clang, folder);
  return folder;
}

async function link(clang: string, buildFolder: BuildFolder): Promise<ToolResult> {
  const args = [...LINK, "-o", "kernel.wasm", "kernel.o"];
  const alone = await buildFolder.run(clang, args);
  if (alone.ok) return alone;
  const support = await buildFolder.run(clang, [...COMPILE, join(C_HEADERS, "support.c"), "-o", "support.o"]);
  return support.ok ? buildFolder.run(clang, [...args, "support.o"]) : support;
}

function readDiagnostics(output: string, { path, text }: Source): Diagnostic[] {
  const positions = new TextPositions(text);
  const diagnostics: (Diagnostic & { details: string[] })[] = [];
  for (const match of output.matchAll(/^(.+?):(\d+):(\d+): (?:fatal )?(error|warning|note): (.*)$/gm)) {
    const [, name = "", line, column, severity, message = ""] = match;
    const place =
      name === "<stdin>"
        ? { file: path, ...positions.at(positions.offsetOf(Number(line), Number(column))) }
        : { file: resolve(dirname(path), name), line: Number(line), column: Number(column) };
    if (severity === "note")
      diagnostics.at(-1)?.details.push(`line ${place.line} of ${place.file}: ${message}`);
    else
      diagnostics.push({
        ...place,
        severity: severity === "error" ? "error" : "warning",
        message,
        details: [],
        help: helpFor(message),
      });
  }
  return diagnostics;
}

function helpFor(message: string): string | undefined {
  if (/'(stdio|unistd|time|pthread)\.h' file not found|function 'printf'/.test(message)) {
    return "a kernel has no operating system; to print a number, use spv_print from scoria.h";
  }
  const name = /(?:declaration of|undeclared) (?:library )?function '(\w+)'/.exec(message)?.[1] ?? "";
  if (name.startsWith("spv_")) return 'add #include "scoria.h", and see it for the names';
  if (/^(a?(sin|cos|tan)h?|atan2|exp2?|log(2|10)?|pow)$/.test(name))
    return `devices compute this on floats: use ${name}f from <math.h>`;
  return undefined;
}

function undefinedSymbols(output: string, { path, text }: Source): Diagnostic[] {
  const names = new Set(Array.from(output.matchAll(/undefined symbol: (\w+)/g), ([, name]) => name));
  return [...names].map((name) => {
    const use = text.search(new RegExp(`\\b${name}\\b`));
    return {
      file: path,
      ...(use < 0 ? {} : new TextPositions(text).at(use)),
      message: `"${name}" is used but never defined`,
      help: "a kernel is one file with what it includes; of the C library it has parts of <math.h>, <string.h> and <stdlib.h>",
    };
  });
}
