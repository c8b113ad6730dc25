import { readFile, writeFile } from "node:fs/promises";
import { dirname, sep } from "node:path";
import { type Diagnostic, ScoriaError } from "../../../protocol/diagnostic.ts";
import { sourcesAmong } from "../base/inputs.ts";
import { withoutDebugSections } from "../base/module-sections.ts";
import type { Product, Source } from "../base/types.ts";
import type { Clang } from "../clang/clang.ts";
import { readDiagnostics, undefinedSymbols } from "../clang/diagnostics.ts";
import { renameExports } from "../clang/exports.ts";
import { C_HEADERS, compileFlags, linkFlags, type Mode, sourceFlags } from "../clang/flags.ts";
import { type Dialect, replacedFunctions } from "../clang/library.ts";
import { checkIncludes } from "../clang/includes.ts";
import { sharedSection } from "../clang/shared-variables.ts";
import { findToolchain, LIBRARY_HELP, type Toolchain } from "../clang/toolchain.ts";
import { dwarfInfo } from "../debug-info/debug-info.ts";
import { type BuildFolder, withBuildFolder } from "../host/build-folder.ts";
import { warningsOf } from "./outcome.ts";

/** What a freestanding build says when it lacks a part of the C library. */
const NEEDS_LIBRARY = /file not found|(undeclared|implicit).* function '(?!spv_)|never defined/;

/** Builds C or C++ in the first mode that works. */
export function buildC(source: Source, dialect: Dialect): Promise<Product> {
  return withBuildFolder(source.signal, async (buildFolder) => {
    const toolchain = await findToolchain(dialect, buildFolder, source.tools);
    let errors: readonly Diagnostic[] = [];
    for (const mode of modesOf(dialect, toolchain)) {
      try {
        return await buildIn(mode, toolchain.clang, source, buildFolder);
      } catch (error) {
        if (!(error instanceof ScoriaError)) throw error;
        // A later mode can add errors of its own, as when the library declares a name that the kernel has.
        const isRepeated = ({ line, column }: Diagnostic): boolean =>
          error.diagnostics.some((later) => later.line === line && later.column === column);
        const onlyAdds =
          errors.length > 0 && errors.length < error.diagnostics.length && errors.every(isRepeated);
        if (!onlyAdds) errors = error.diagnostics;
      }
    }
    const lacksLibrary = ({ message }: Diagnostic): boolean =>
      !toolchain.library && NEEDS_LIBRARY.test(message);
    const help = `no C library was found. If this is a part of it, ${LIBRARY_HELP}`;
    throw new ScoriaError(errors.map((error) => (lacksLibrary(error) ? { ...error, help } : error)));
  });
}

/**
 * C is first built without the library, so that a kernel that needs none gets none of its code, and may use its names.
 * C++20 comes second because its headers are slower to read, and it drops parts of C++17.
 */
function modesOf(dialect: Dialect, { library }: Toolchain): Mode[] {
  if (dialect === "cpp") return (["gnu++17", "gnu++20"] as const).map((standard) => ({ standard, library }));
  return [{ standard: "gnu17" }, ...(library ? [{ standard: "gnu17", library } as const] : [])];
}

async function buildIn(mode: Mode, clang: Clang, source: Source, buildFolder: BuildFolder): Promise<Product> {
  const [object, module] = [buildFolder.file("kernel.o"), buildFolder.file("kernel.wasm")];
  await mode.library?.prepare?.();
  const { warnings, inputs } = await compile(mode, clang, source, buildFolder, object);
  // With a library, clang assumes what these do, and would put an instruction in place of a call of the kernel's `sqrt`.
  const replaced = mode.library ? replacedFunctions(mode.library, await readFile(object)) : [];
  if (replaced.length > 0) await compile(mode, clang, source, buildFolder, object, replaced);

  const objectBytes = await readFile(object);
  const link = async (): Promise<Buffer> => {
    const linked = await clang.link(buildFolder, [object, ...linkFlags(mode, source, objectBytes)], module);
    warningsOf("wasm-ld", source.path, linked, undefinedSymbols(linked.output, source));
    return readFile(module);
  };
  const made = await link();
  const { bytes, symbols } = mode.library ? renameExports(made) : { bytes: made, symbols: undefined };
  const debugInfo = dwarfInfo(bytes, sourcesAmong(inputs), symbols);
  const shared = await sharedSection(
    objectBytes,
    made,
    async (changed) => {
      await writeFile(object, changed);
      return link();
    },
    source,
  );
  const kept = new Uint8Array(Buffer.concat([source.debug ? bytes : withoutDebugSections(bytes), shared]));
  return { bytes: kept, ...debugInfo, warnings, inputs };
}

async function compile(
  mode: Mode,
  clang: Clang,
  source: Source,
  buildFolder: BuildFolder,
  object: string,
  notBuiltIn: readonly string[] = [],
): Promise<{ warnings: Diagnostic[]; inputs: string[] }> {
  const { path, text } = source;
  // An earlier mode's list of files must not pass for this one's.
  const rule = buildFolder.file(`${mode.standard}${mode.library ? "-hosted" : ""}.d`);
  const args = [...compileFlags(clang, mode), ...sourceFlags(mode, source), "-g", "-MD", "-MF", rule];
  args.push(...notBuiltIn.map((name) => `-fno-builtin-${name}`));
  const options = { input: text, cwd: dirname(path) };
  const compiled = await clang.compile(buildFolder, [...args, "-", "-o", object], options);

  const { cHeaders = [], cppHeaders = [] } = mode.library ?? {};
  const ownFolders = [C_HEADERS, clang.headers, cHeaders, cppHeaders].flat();
  const { inputs, output } = await checkIncludes(source, rule, compiled, ownFolders);
  const isLibrary = (file: string): boolean => ownFolders.some((folder) => file.startsWith(folder + sep));
  const diagnostics = readDiagnostics(output, source, isLibrary);
  return { warnings: warningsOf("clang", path, { ...compiled, output }, diagnostics), inputs };
}
