import { extname } from "node:path";
import { EXPERIMENT_SUFFIX } from "../../../experiment/schema.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { TextFile } from "../../../protocol/files.ts";
import { KERNEL_EXTENSIONS, languageOf } from "../../../protocol/source.ts";
import type { FileAccess } from "./access.ts";
import { readTextFile } from "./text-files.ts";

const EXPERIMENT_NAME = /\.(jsonc?|scoria)$/i;
/** An object and its first key, after any comments. */
const OBJECT_START = /^(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*\{\s*["/]/;
const LOOKED_AT_CHARACTERS = 2 ** 16;

/** What to do with other languages' files. */
const CONVERSIONS: readonly (readonly [extension: RegExp, help: string])[] = [
  [/^\.(wgsl|slang)$/, "build it to a .spv file with its own compiler, and give Scoria that"],
  [/^\.spvasm$/, "assemble it to a .spv file with spirv-as"],
  [/^\.(vert|frag|geom|tesc|tese|mesh|task|rgen)$/, "of Vulkan's shaders, only compute shaders can run"],
];

/** Reads an experiment. Under any other name than an experiment's, a file must at least begin as one. */
export async function readExperimentFile(access: FileAccess, name: string): Promise<TextFile> {
  const file = await readTextFile(access, name);
  if (isExperimentName(name) || OBJECT_START.test(file.text.slice(0, LOOKED_AT_CHARACTERS))) return file;
  if (!languageOf(name)) throw unknownKind(file.path);
  const help = 'name it as a step\'s "kernel" in an experiment';
  throw new ScoriaError({ file: file.path, message: "this is a kernel, not an experiment", help });
}

export function isExperimentName(path: string): boolean {
  return EXPERIMENT_NAME.test(path);
}

export function unknownKind(path: string): ScoriaError {
  const extension = extname(path).toLowerCase();
  const kinds = `an experiment's name ends in ${EXPERIMENT_SUFFIX}, and a kernel's in ${Object.keys(KERNEL_EXTENSIONS).join(" ")}`;
  return new ScoriaError({
    file: path,
    message: `this is neither an experiment nor a kernel${extension && `: Scoria does not run ${extension} files`}`,
    help: CONVERSIONS.find(([pattern]) => pattern.test(extension))?.[1] ?? kinds,
  });
}
