import { readFile, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { type Diagnostic, ScoriaError } from "../../../protocol/diagnostic.ts";
import { sourcesAmong } from "../base/inputs.ts";
import { withoutDebugSections } from "../base/module-sections.ts";
import type { Product, Source } from "../base/types.ts";
import type { Clang } from "../clang/clang.ts";
import { readDiagnostics, undefinedSymbols } from "../clang/diagnostics.ts";
import { compileFlags, linkFlags, type Mode, sourceFlags } from "../clang/flags.ts";
import { withPlainNames } from "../clang/function-names.ts";
import { checkIncludes } from "../clang/includes.ts";
import { sharedSection } from "../clang/shared-variables.ts";
import { findToolchain } from "../clang/toolchain.ts";
import type { Declaration } from "../cuda/declarations.ts";
import { findInlinePtx } from "../cuda/dialect.ts";
import {
  directEntry,
  ENTRY_FILE,
  ENTRY_FUNCTION,
  findStoredPointers,
  flatEntry,
  listEntries,
} from "../cuda/entry.ts";
import { explain, warnOfMissing } from "../cuda/explain.ts";
import { withLockStep } from "../cuda/lock-step.ts";
import { preprocess, type Preprocessed } from "../cuda/preprocess.ts";
import { translateCuda, type TranslatedKernel } from "../cuda/translate.ts";
import { dwarfInfo, readParameterTypes } from "../debug-info/debug-info.ts";
import { storable } from "../debug-info/signature.ts";
import { type BuildFolder, type ToolResult, withBuildFolder } from "../host/build-folder.ts";
import { isError, warningsOf } from "./outcome.ts";

/** A name with template arguments. It becomes part of the source, so it may hold nothing else. */
const ENTRY = /^[\p{L}_$][\p{L}\d_$:]*\s*(<[\p{L}\d_$:<>, *+\-.()]*>)?$/u;

// prettier-ignore
const FLAGS = [
  "-g", "-fstandalone-debug", "-fdeclspec", "-fvisibility=hidden",
  // CUDA code reads floats as float4 and as int all the time, and nvcc lets it.
  "-fno-strict-aliasing",
  "-Wno-duplicate-decl-specifier", "-Wno-pass-failed", "-Wno-unused-command-line-argument", "-Wno-extern-c-compat",
  "-Wno-deprecated-volatile", "-Wno-c++20-extensions",
];

/** The optimiser would make one vote of two alike in the arms of a branch, and each arm would count the other's lanes. */
const KEEP_ARMS_APART = ["hoist", "sink"].flatMap((move) => ["-mllvm", `-simplifycfg-${move}-common=false`]);

/** Builds the one kernel of a CUDA file that the step names. */
export function buildCuda(source: Source): Promise<Product> {
  const { entry } = source;
  if (entry !== undefined && !ENTRY.test(entry)) {
    const help = 'write it as in C++, such as "scale" or "reduce<float, 256>"';
    throw new ScoriaError({
      file: source.path,
      message: `${JSON.stringify(entry)} is not a kernel's name`,
      help,
    });
  }
  return withBuildFolder(source.signal, async (buildFolder) => {
    const { clang, library } = await findToolchain("cpp", buildFolder, source.tools);
    await library?.prepare?.();
    const mode: Mode = { standard: "gnu++17", library };
    const expanded = await preprocess(clang, mode, source, buildFolder);
    const warnings = [
      ...warningsOf("clang", source.path, expanded.result, expanded.diagnostics),
      ...warnOfMissing(expanded.missing, source.path, source.text),
    ];
    const { kernel, others } = translateCuda(expanded, source, library!.cppHeaders!);
    const build = new CudaBuild(clang, mode, source, buildFolder, expanded, kernel);
    const product = await (kernel ? build.withKernel(kernel, others) : build.listOnly(others));
    return { ...product, warnings: [...warnings, ...(product.warnings ?? [])], inputs: expanded.inputs };
  });
}

class CudaBuild {
  private readonly object: string;

  constructor(
    private readonly clang: Clang,
    private readonly mode: Mode,
    private readonly source: Source,
    private readonly folder: BuildFolder,
    private readonly expanded: Preprocessed,
    private readonly kernel?: TranslatedKernel,
  ) {
    this.object = folder.file("kernel.o");
  }

  async listOnly(names: readonly string[]): Promise<Product> {
    await this.compile(listEntries(names));
    return { bytes: withoutDebugSections(await this.link()) };
  }

  async withKernel(kernel: TranslatedKernel, others: readonly string[]): Promise<Product> {
    const { name, expression } = kernel;
    let readOnly = kernel.mayBeReadOnly;
    const compileWith = (entry: string, flags: string[] = []): Promise<Diagnostic[]> =>
      this.compile(`${kernel.print(readOnly)}\n# 1 "${ENTRY_FILE}"\n${entry}${listEntries(others)}`, flags);

    let warnings: Diagnostic[] | undefined;
    while (!warnings) {
      const flags = readOnly.length > 0 ? ["-Werror=cast-qual"] : [];
      warnings = await compileWith(directEntry(name, expression), flags).catch((error: unknown) => {
        if (!(error instanceof ScoriaError) || readOnly.length === 0) throw error;
        readOnly = this.stillReadOnly(readOnly, error.diagnostics);
        return undefined;
      });
    }
    let linked = await this.link();
    const types = readParameterTypes(linked, ENTRY_FUNCTION) ?? [];
    const named = types.map((type, index) => ({
      name: kernel.parameterNames[index] || `argument${index + 1}`,
      type,
    }));
    const flat = flatEntry(name, expression, named);
    if (types.some(({ kind }) => kind !== "number" && kind !== "pointer")) {
      await compileWith(flat.code);
      linked = await this.link();
    }
    const parameters = storable(flat.parameters);

    const nested = findStoredPointers(parameters, kernel.place);
    if (nested.some(isError)) throw new ScoriaError(nested.filter(isError));

    const relink = async (changed: Uint8Array): Promise<Uint8Array> => {
      await writeFile(this.object, changed);
      return this.link();
    };
    const shared = await sharedSection(await readFile(this.object), linked, relink, this.source);
    const bytes = withPlainNames(linked);
    return {
      bytes: new Uint8Array(Buffer.concat([this.source.debug ? bytes : withoutDebugSections(bytes), shared])),
      lines: dwarfInfo(bytes, sourcesAmong(this.expanded.inputs)).lines,
      signatures: { [name]: parameters },
      warnings: [...kernel.warnings, ...warnings, ...nested],
      hints: {
        block: kernel.block,
        usesGridSize: kernel.usesGridSize,
      },
    };
  }

  /** Gives up the variables that are named on a line with an error, or else all of them. */
  private stillReadOnly(variables: readonly Declaration[], errors: readonly Diagnostic[]): Declaration[] {
    const blamed = new Set(errors.flatMap((error) => this.kernel!.wordsOn(error)));
    const innocent = variables.filter(({ names }) => !names.some((name) => blamed.has(name)));
    return innocent.length < variables.length ? innocent : [];
  }

  /** Returns the warnings. */
  private async compile(text: string, extraFlags: readonly string[] = []): Promise<Diagnostic[]> {
    const { clang, mode, source, folder, kernel, expanded } = this;
    const flags = [
      ...compileFlags(clang, mode),
      ...sourceFlags(mode, { ...source, defines: {} }),
      ...FLAGS,
      ...(kernel?.asksWhoIsActive ? KEEP_ARMS_APART : []),
      // It is usual for only one lane to set the value that a shuffle hands round.
      ...(kernel?.shuffles ? ["-Wno-sometimes-uninitialized"] : []),
      ...extraFlags,
    ];
    const run = (input: string, language: string, ...args: string[]): Promise<ToolResult> =>
      clang.compile(folder, [...flags, "-x", language, "-", ...args], { input, cwd: dirname(source.path) });

    const ir = folder.file("kernel.ll");
    const first = kernel?.usesVolatile
      ? ["-S", "-emit-llvm", "-Xclang", "-disable-llvm-passes", "-o", ir]
      : undefined;
    // A macro can expand to an `#include`, which clang obeys only now.
    const rule = folder.file("late.d");
    await rm(rule, { force: true });
    const listing = ["-dependency-file", rule, "-MT", "kernel", "-sys-header-deps"].flatMap((flag) => [
      "-Xclang",
      flag,
    ]);
    const result = await run(text, "c++-cpp-output", ...listing, ...(first ?? ["-o", this.object]));
    const compiled = { ...result, output: (await checkIncludes(source, rule, result, [])).output };
    const found = readDiagnostics(compiled.output, source, expanded.isLibrary);
    // The entry names the kernel more than once, so its first error says all.
    const isEcho = (each: Diagnostic, index: number): boolean =>
      Boolean(each.file?.endsWith(ENTRY_FILE)) && found.slice(0, index).some(isError);
    const diagnostics = found
      .filter((each, index) => !isEcho(each, index))
      .map((each) => (kernel ? explain(each, kernel, expanded.missing) : each));
    const warnings = warningsOf("clang", source.path, compiled, diagnostics);
    if (first) {
      const stepped = await run(withLockStep(await readFile(ir, "utf8")), "ir", "-o", this.object);
      warningsOf("clang", source.path, stepped, []);
    }
    return warnings;
  }

  private async link(): Promise<Buffer> {
    const { clang, mode, source, folder, object } = this;
    const module = folder.file("kernel.wasm");
    const flags = linkFlags(mode, { ...source, text: "" }, await readFile(object));
    const linked = await clang.link(folder, [object, ...flags], module);
    const ptx = findInlinePtx(linked.output, this.kernel?.inlinePtx ?? []);
    warningsOf(
      "wasm-ld",
      source.path,
      linked,
      ptx.length > 0 ? ptx : undefinedSymbols(linked.output, source),
    );
    return readFile(module);
  }
}
