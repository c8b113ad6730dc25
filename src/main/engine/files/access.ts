// This folder reads and writes the user's files, uploads and stored state. Paths are checked here
// first, because `scoria serve` must not expose files outside its folder.
import { realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { EXAMPLES, RESOURCES, stateFolder } from "../../base/locations.ts";
import { HEADERS } from "../../toolchain/base/headers.ts";

/** Starts the name of each folder among the uploads that holds an experiment made by New. */
export const NEW_FOLDER_PREFIX = "new-";

/** Which files an engine may touch. Every path from a user or an experiment goes through here. */
export class FileAccess {
  /** Holds what browsers upload. It outlives the process, since drafts refer to it. */
  readonly uploads: string = join(stateFolder(), "uploads");

  constructor(
    /** Relative paths start here. */
    readonly folder: string = process.cwd(),
    /** Whether to refuse paths outside `folder`, except Scoria's own resources and the uploads. */
    readonly confined: boolean = false,
  ) {}

  async mayRead(path: string): Promise<boolean> {
    return !this.confined || isInsideAny(resolve(this.folder, path), [this.folder, RESOURCES, this.uploads]);
  }

  isReadOnly(path: string): Promise<boolean> {
    return isInsideAny(path, [EXAMPLES, HEADERS, this.uploads]);
  }

  isUpload(path: string): Promise<boolean> {
    return isInsideAny(path, [this.uploads]);
  }

  isHeader(path: string): Promise<boolean> {
    return isInsideAny(path, [HEADERS]);
  }

  async isNew(path: string): Promise<boolean> {
    return basename(dirname(path)).startsWith(NEW_FOLDER_PREFIX) && this.isUpload(path);
  }

  /** The absolute path, if it may be read. */
  async forReading(path: string): Promise<string> {
    if (path.includes("\0")) throw new ScoriaError({ message: "a path cannot hold a null character" });
    const absolute = resolve(this.folder, path);
    if (!(await this.mayRead(absolute))) throw this.outside(path);
    return absolute;
  }

  /** The absolute path, if it may be written. */
  async forWriting(path: string): Promise<string> {
    const absolute = await this.forReading(path);
    if (await this.isReadOnly(absolute)) {
      const message = "examples and uploads are read-only";
      throw new ScoriaError({ file: absolute, message, help: "use Save as to keep a copy of your own" });
    }
    if (this.confined && !(await isInsideAny(absolute, [this.folder]))) throw this.outside(path);
    return absolute;
  }

  private outside(path: string): ScoriaError {
    return new ScoriaError({
      message: `${path} is outside the served folder, ${this.folder}`,
      help: "move it there, or serve a folder that holds it with `scoria serve --folder DIR`",
    });
  }
}

/** Compares the paths as text, without following links. A folder counts as inside itself. */
export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The file that an experiment at `document` means by `path`. Experiments written on Windows work anywhere. */
export function resolveFrom(document: string, path: string): string {
  return resolve(dirname(document), path.replaceAll("\\", "/"));
}

/** How an experiment at `document` names `path`, with forward slashes on every system. */
export function nameFrom(document: string, path: string): string {
  return relative(dirname(document), path).replaceAll(sep, "/");
}

async function isInsideAny(path: string, folders: readonly string[]): Promise<boolean> {
  const [real, ...realFolders] = await Promise.all([path, ...folders].map(followLinks));
  return realFolders.some((folder) => isInside(real!, folder));
}

/** Follows links as far as the path exists. */
async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch {
    return dirname(path) === path ? path : join(await followLinks(dirname(path)), basename(path));
  }
}
