import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { compile } from "../../src/compiler/compile.ts";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";

export const BUILT_COMPILER: string = join(PACKAGE_ROOT, "out", "main", "compiler.js");

/** The compiler as it ships. The loader that runs the source names every closure as it is made, which slows it. */
export async function loadBuiltCompiler(): Promise<typeof compile> {
  return ((await import(pathToFileURL(BUILT_COMPILER).href)) as { compile: typeof compile }).compile;
}
