import { basename } from "node:path";
import { countElements } from "../../experiment/data/element-type.ts";
import { DataError, locate } from "../../experiment/data/errors.ts";
import { extensionOf, formatOf } from "../../experiment/data/file-formats.ts";
import { npyPreamble } from "../../experiment/data/formats/arrays/npy.ts";
import { jsonEncoder, tableEncoder, type TextEncoding } from "../../experiment/data/formats/text-encoders.ts";
import { replaceFile } from "../base/atomic-file.ts";
import { toDataError } from "../base/file-errors.ts";
import { encodePng } from "./png.ts";
import type { ViewReader } from "./reader.ts";

/** Writes a buffer in the format that `path` names. An existing file is replaced only by a complete one. */
export async function writeBufferFile(
  reader: ViewReader,
  shape: readonly number[],
  path: string,
): Promise<void> {
  try {
    if (countElements(shape) !== reader.length) {
      throw new DataError(`the shape ${shape.join("×")} does not fit the buffer's ${reader.length} elements`);
    }
    await replaceFile(path, encode(reader, shape, path));
  } catch (error) {
    throw locate(toDataError(error), `cannot write ${basename(path)}`);
  }
}

async function* encode(
  reader: ViewReader,
  shape: readonly number[],
  path: string,
): AsyncGenerator<Uint8Array | string> {
  const format = formatOf(path);
  if (!format || !["raw", "npy", "table", "json", "png"].includes(format)) {
    const extension = extensionOf(path);
    throw new DataError(
      extension
        ? `.${extension} is not a kind of file that Scoria writes`
        : "the name does not say what kind of file this is",
      "use one of .bin, .npy, .csv, .tsv, .json, .png",
    );
  }
  if (format === "png") return yield await encodePng(reader, shape);
  if (format === "npy") yield npyPreamble(reader.view.type, shape);

  let text: TextEncoding | undefined;
  if (format === "table") text = tableEncoder(reader.layout, shape, extensionOf(path) === "csv" ? "," : "\t");
  if (format === "json") text = jsonEncoder(reader.layout, shape, extensionOf(path) === "jsonl");
  for await (const { bytes, first } of reader.scan()) yield text ? text(bytes, first) : bytes;
}
