import { open } from "node:fs/promises";
import { basename, parse } from "node:path";
import { extensionOf, formatOf } from "../../../experiment/data/file-formats.ts";
import { decodeText } from "../../../experiment/data/text.ts";
import { EXPERIMENT_SUFFIX } from "../../../experiment/schema.ts";
import type { Experiment } from "../../../experiment/schema.ts";
import type { Job } from "../engine.ts";

const LOOKED_AT_BYTES = 2 ** 16;

/** A plain `.json` file may be data or an experiment, so its start decides. */
export async function isDataFile(path: string): Promise<boolean> {
  if (!formatOf(path) || path.toLowerCase().endsWith(EXPERIMENT_SUFFIX)) return false;
  if (extensionOf(path) !== "json") return true;
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(new Uint8Array(LOOKED_AT_BYTES));
    const start = decodeText(buffer.subarray(0, bytesRead));
    return /^\s*\[/.test(start) || (/\[|"0"/.test(start) && !/"(buffers|steps)"\s*:/.test(start));
  } finally {
    await file.close();
  }
}

/** An experiment with no steps, in the file's folder, whose one buffer holds the file. */
export async function proposeForData(job: Job, path: string): Promise<Pick<Experiment, "buffers" | "steps">> {
  const { type, array, table } = await job.helper.call(job, "suggestBuffer", path);
  const name = parse(path)
    .name.replace(/[\\\p{Cc}]|^__proto__$/gu, "_")
    .slice(0, 200);
  return { buffers: { [name]: { type, file: basename(path), array, table } }, steps: [] };
}
