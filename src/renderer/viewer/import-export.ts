import { chooseData } from "../actions/choose-data.ts";
import { chooseSavePath } from "../actions/choose-file.ts";
import { chooseFileFor } from "../actions/data-edits.ts";
import { engine } from "../connection/engine.ts";
import { baseName } from "../connection/paths.ts";
import { notices } from "../state/notices.svelte.ts";
import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";

export const EXPORT_FORMATS = [
  { extension: "npy", label: "NumPy" },
  { extension: "bin", label: "raw bytes" },
  { extension: "csv", label: "CSV" },
  { extension: "tsv", label: "TSV" },
  { extension: "json", label: "JSON" },
  { extension: "png", label: "PNG" },
] as const;

/** Makes a file the buffer's initial data. The buffer keeps its type, and takes its size from the file. */
export function importInto(name: string): Promise<void> {
  return chooseData((file) => void chooseFileFor(name, file));
}

export async function exportAs(shown: ShownBuffer, extension: string): Promise<void> {
  // Plain numbers that are shown in a table's columns are written as the array that they are.
  const { type, shape } = shown.columns > 1 ? shown.buffer : shown;
  const view = { ...shown.viewOf(shown.side === "other" ? "other" : "subject"), type };
  const name = [view.name, view.snapshot].filter(Boolean).join("-");
  const path = await chooseSavePath({ title: `Export ${view.name}`, name: `${name}.${extension}` });
  if (path === undefined) return;
  try {
    await engine.exportBuffer({ view, shape, path });
    const isExact =
      extension !== "png" || shown.layout.fields.every(({ type }) => type === "u8" || type === "u16");
    notices.tell(`Saved ${baseName(path)}${isExact ? "" : ", with its range stretched to 16 bits"}.`);
  } catch (error) {
    notices.error(error);
  }
}
