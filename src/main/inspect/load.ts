import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename } from "node:path";
import type { Chunk } from "../../experiment/data/chunks.ts";
import { describeBuffer, generateContents, type BufferContents } from "../../experiment/data/contents.ts";
import { applyEdits } from "../../experiment/data/edits.ts";
import type { ElementType } from "../../experiment/data/element-type.ts";
import { DataError, locate } from "../../experiment/data/errors.ts";
import type { ByteSource } from "../../experiment/data/formats/binary/byte-source.ts";
import { formatOf } from "../../experiment/data/file-formats.ts";
import { declaredType, readDataFile } from "../../experiment/data/formats/read.ts";
import type { ContentsSpec } from "../../experiment/data/schema.ts";
import { explainFileError } from "./file-errors.ts";

/** A buffer's initial data, wherever it comes from. `spec.file` must be absolute. */
export async function loadBuffer(spec: ContentsSpec): Promise<BufferContents> {
  const { file } = spec;
  if (file === undefined) return generateContents(spec);
  describeBuffer(spec);
  const contents = await withFile(file, (source) => readDataFile(file, source, spec));
  function* chunks(path: string): Generator<Chunk> {
    try {
      yield* contents.chunks();
    } catch (error) {
      throw locate(explainFileError(error), basename(path));
    }
  }
  return applyEdits({ ...contents, chunks: () => chunks(file) }, spec);
}

/** The type and shape that suit a file that is being imported. */
export function suggestBuffer(path: string): Promise<{ type: ElementType; shape: readonly number[] }> {
  return withFile(path, async (source) => {
    const isBytes = formatOf(path) === "raw" && source.byteLength % 4 !== 0;
    const type = (await declaredType(path, source)) ?? (isBytes ? "u8" : "f32");
    return { type, shape: (await readDataFile(path, source, { type })).shape };
  });
}

async function withFile<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
  try {
    const status = statSync(path);
    // Reading a pipe or a device could wait for ever.
    if (!status.isFile()) throw new DataError("this is not an ordinary file");
    return await use({
      byteLength: status.size,
      read: (offset, target) => readFileRange(path, offset, target),
    });
  } catch (error) {
    throw locate(explainFileError(error), basename(path));
  }
}

/** Opens the file for each read, so that contents which are never read leave nothing open. */
function readFileRange(path: string, offset: number, target: Uint8Array): void {
  const descriptor = openSync(path, "r");
  try {
    for (let filled = 0; filled < target.length;) {
      const count = readSync(descriptor, target, filled, target.length - filled, offset + filled);
      if (count === 0) throw new DataError("the file became shorter while it was read", "run again");
      filled += count;
    }
  } finally {
    closeSync(descriptor);
  }
}
