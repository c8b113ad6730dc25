import { lstat, mkdir, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { kernelStem, languageOf } from "../../protocol/source.ts";
import { STARTER_EXTENSIONS, STARTER_LANGUAGES } from "../../protocol/starters.ts";
import type { StartingPoint } from "../../protocol/starters.ts";
import { within } from "../base/errors.ts";
import { starterFiles } from "../engine/files/starters.ts";
import { findMissingCompiler } from "../toolchain/list-tools.ts";
import { print, shortPath, tellDiagnostics } from "./output.ts";

export async function newCommand(name: string, { start }: { readonly start: StartingPoint }): Promise<void> {
  const kernel = resolve(name);
  const language = STARTER_LANGUAGES.find((known) => known === languageOf(kernel));
  if (!language || kernelStem(basename(kernel)) === "") {
    throw new ScoriaError({
      message: `"${name}" is not the name of a kernel's source file`,
      help: `give a name such as blur.c, with one of ${Object.values(STARTER_EXTENSIONS).join(" ")}`,
    });
  }
  const files = (await starterFiles(start, language, basename(kernel))).map(({ name: own, bytes }) => ({
    path: join(dirname(kernel), own),
    bytes,
  }));
  for (const { path } of files) {
    if (await lstat(path).catch(() => undefined))
      throw new ScoriaError({ file: path, message: "this file exists already", help: "choose another name" });
  }
  await writeAllOrNone(files);

  const paths = files.map(({ path }) => shortPath(path));
  const experiment = /^[\w./\\:-]+$/.test(paths.at(-1)!) ? paths.at(-1) : `"${paths.at(-1)}"`;
  print(`wrote ${paths.join(", ")}`);
  print(`  open it:  scoria ${experiment}`);
  print(`  run it:   scoria run ${experiment} --verify`);
  const missing = await findMissingCompiler(language);
  if (missing) tellDiagnostics([{ severity: "warning", ...missing }]);
}

/** The flag "wx" refuses a file that has appeared since it was looked for. */
async function writeAllOrNone(files: readonly { path: string; bytes: Uint8Array }[]): Promise<void> {
  const written: string[] = [];
  try {
    for (const { path, bytes } of files) {
      await within({ file: path }, async () => {
        await mkdir(dirname(path), { recursive: true });
        await writeFile(path, bytes, { flag: "wx" });
      });
      written.push(path);
    }
  } catch (error) {
    await Promise.all(written.map((path) => rm(path, { force: true })));
    throw error;
  }
}
