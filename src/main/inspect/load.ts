import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename } from "node:path";
import type { Chunk } from "../../experiment/data/chunks.ts";
import { describeBuffer, generateContents, type BufferContents } from "../../experiment/data/contents.ts";
import { applyEdits } from "../../experiment/data/edits.ts";
import { layoutOf } from "../../experiment/data/element-type.ts";
import { ArrayChoiceError, DataError, locate } from "../../experiment/data/errors.ts";
import { readWhole, type ByteSource } from "../../experiment/data/formats/binary/byte-source.ts";
import { DATA_LIMITS } from "../../experiment/data/limits.ts";
import { resized } from "../../experiment/data/resized.ts";
import type { ContentsSpec } from "../../experiment/data/schema.ts";
import type { SuggestedBuffer } from "../../protocol/inspect.ts";
import { toDataError } from "../base/file-errors.ts";

/** A buffer's initial data, wherever it comes from. `spec.file` must be absolute. */
export async function loadBuffer(spec: ContentsSpec): Promise<BufferContents> {
  const { file } = spec;
  if (file === undefined) return generateContents(spec);
  describeBuffer(spec);
  const { readDataFile } = await import("../../experiment/data/formats/read.ts");
  const contents = await withFile(file, (source) => readDataFile(file, source, spec));
  function* chunks(path: string): Generator<Chunk> {
    try {
      yield* contents.chunks();
    } catch (error) {
      throw locate(toDataError(error), basename(path));
    }
  }
  const warnings = contents.warnings?.map((each) => ({
    ...each,
    message: `${basename(file)}: ${each.message}`,
  }));
  const edited = applyEdits({ ...contents, warnings, chunks: () => chunks(file) }, spec);
  return spec.resizedWidth === undefined ? edited : resized(edited, layoutOf(spec.type), spec.resizedWidth);
}

/** The keys that suit a file that is being imported. Of several arrays, it takes the first. */
export function suggestBuffer(path: string): Promise<SuggestedBuffer> {
  return withFile(path, async (source) => {
    const { declaredType, detectFormat, readDataFile } =
      await import("../../experiment/data/formats/read.ts");
    const format = detectFormat(path, source, {});
    const isBytes = source.byteLength % 4 !== 0 && format === "raw";
    const suggest = async (array?: string): Promise<SuggestedBuffer> => {
      const type = (await declaredType(path, source, { array })) ?? (isBytes ? "u8" : "f32");
      try {
        if ((format === "table" || format === "json") && source.byteLength > 0) {
          const { suggestTable } = await import("../../experiment/data/formats/suggest-table.ts");
          const bytes = readWhole(source, DATA_LIMITS.textFileBytes, "text");
          return { ...(await suggestTable(bytes, format, array)), array };
        }
        return { type, array, shape: (await readDataFile(path, source, { type, array })).shape };
      } catch (error) {
        // Help that names a key can be followed only once the buffer exists. Its first run gives the error.
        if (error instanceof DataError && error.help?.includes('"table"')) return { type, array };
        throw error;
      }
    };
    return suggest().catch((error: unknown) =>
      error instanceof ArrayChoiceError ? suggest(error.names[0]) : Promise.reject(error),
    );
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
    throw locate(toDataError(error), basename(path));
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
