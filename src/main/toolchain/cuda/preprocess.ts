import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { defineFlags } from "../base/defines.ts";
import { HEADERS } from "../base/headers.ts";
import { readDependencies } from "../base/inputs.ts";
import type { Source } from "../base/types.ts";
import type { Clang } from "../clang/clang.ts";
import { readDiagnostics } from "../clang/diagnostics.ts";
import { C_HEADERS, compileFlags, type Mode, sourceFlags } from "../clang/flags.ts";
import { checkIncludes } from "../clang/includes.ts";
import type { BuildFolder, ToolResult } from "../host/build-folder.ts";
import { ENTRY_FILE } from "./entry.ts";

const CUDA_HEADERS = join(HEADERS, "cuda");

/** What these would declare is always there, or is refused by name where it is used, or is only for the host. */
// prettier-ignore
const EMPTY_HEADERS = [
  "cuda.h", "cuda_runtime.h", "cuda_runtime_api.h", "cuda_profiler_api.h", "device_launch_parameters.h",
  "device_functions.h", "device_atomic_functions.h", "math_functions.h", "vector_types.h", "vector_functions.h",
  "builtin_types.h", "driver_types.h", "host_defines.h",
  "iostream", "fstream", "iomanip", "thread", "mutex", "shared_mutex", "future", "condition_variable", "filesystem",
];

/** Device code counts on these for the 16-bit floats that they include. */
const WITH_SMALL_FLOATS = ["mma.h", "cublas_v2.h", "cublasLt.h"];

/** A missing header's name may start with this many `../`. */
const DEEPEST_CLIMB = 6;

export interface Preprocessed {
  readonly result: ToolResult;
  readonly diagnostics: readonly Diagnostic[];
  /** Empty if preprocessing failed. */
  readonly text: string;
  readonly inputs: string[];
  /** The headers that were not found, and so were taken to be empty. */
  readonly missing: readonly string[];
  readonly isLibrary: (file: string) => boolean;
}

/** Expands the file's includes and macros. The entry's name follows it, so that it may use the step's defines. */
export async function preprocess(
  clang: Clang,
  mode: Mode,
  source: Source,
  buildFolder: BuildFolder,
): Promise<Preprocessed> {
  const folder = dirname(source.path);
  const [standIns, absent] = [buildFolder.file("stand-ins"), buildFolder.file("absent")];
  const absentStart = join(absent, ...new Array<string>(DEEPEST_CLIMB).fill("in"));
  const [output, rule] = [buildFolder.file("kernel.ii"), buildFolder.file("kernel.d")];
  for (const each of [standIns, absentStart]) await mkdir(each, { recursive: true });
  await Promise.all(EMPTY_HEADERS.map((name) => writeFile(join(standIns, name), "")));
  await Promise.all(
    WITH_SMALL_FLOATS.map((name) => writeFile(join(standIns, name), "#include <cuda_bf16.h>\n")),
  );

  // The defines come after our header, where a name such as `T` or `width` would do harm. <assert.h> reads NDEBUG.
  const defines = buildFolder.file("defines.h");
  const macros = defineFlags(source.defines).map((flag) => flag.replace(/^-D(\w+)=/, "#define $1 "));
  await writeFile(defines, [...macros, "#include <assert.h>\n"].join("\n"));

  const flags = [
    ...["-isystem", standIns, "-isystem", CUDA_HEADERS],
    ...compileFlags(clang, mode),
    ...sourceFlags(mode, { ...source, defines: {} }),
    ...["-include", join(CUDA_HEADERS, "scoria-cuda.h"), "-include", defines],
    ...["-idirafter", absentStart, "-MF", rule],
  ];
  const input = `${source.text}\n\n#line 1 "${ENTRY_FILE}"\n${source.entry ?? ""}\n`;
  const run = (...args: string[]): Promise<ToolResult> =>
    clang.compile(buildFolder, [...flags, ...args, "-"], { input, cwd: folder });
  const expand = (): Promise<ToolResult> => run("-E", "-MD", "-o", output);

  let result = await expand();
  const missing: string[] = [];
  if (!result.ok && result.output.includes("file not found")) {
    await run("-M", "-MG");
    for (const file of (await readDependencies(rule, folder)) ?? []) {
      const substitute = resolve(absentStart, relative(folder, file));
      if (existsSync(file) || !substitute.startsWith(absent + sep)) continue;
      missing.push(relative(folder, file));
      await mkdir(dirname(substitute), { recursive: true });
      await writeFile(substitute, "");
    }
    result = await expand();
  }

  const { cHeaders = [], cppHeaders = [] } = mode.library ?? {};
  const ownFolders = [CUDA_HEADERS, C_HEADERS, buildFolder.path, clang.headers, cHeaders, cppHeaders].flat();
  const { inputs, output: messages } = await checkIncludes(source, rule, result, ownFolders);
  const isLibrary = (file: string): boolean => ownFolders.some((each) => file.startsWith(each + sep));
  const text = result.ok ? await readFile(output, "utf8") : "";
  return {
    result: { ...result, output: messages },
    diagnostics: readDiagnostics(messages, source, isLibrary),
    text,
    inputs,
    missing,
    isLibrary,
  };
}
