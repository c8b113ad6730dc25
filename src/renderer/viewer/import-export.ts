import { chooseData } from "../actions/choose-data.ts";
import { chooseSavePath } from "../actions/choose-file.ts";
import { engine } from "../connection/engine.ts";
import { baseName } from "../connection/paths.ts";
import { notices } from "../state/notices.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";
import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
import { workbench } from "../state/workbench.svelte.ts";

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
  return chooseData((file) => {
    const spec = workbench.experiment?.buffers[name];
    if (!spec) return;
    const replaced = {
      type: bufferSizes.typeOf(name),
      like: undefined,
      init: undefined,
      length: undefined,
      shape: undefined,
      table: undefined,
      edits: undefined,
    };
    workbench.edit(["buffers", name], { ...spec, ...replaced, file });
    void runner.run();
  });
}

export async function exportAs(shown: ShownBuffer, extension: string): Promise<void> {
  const view = shown.viewOf(shown.side === "other" ? "other" : "subject");
  const name = [view.name, view.snapshot].filter(Boolean).join("-");
  const path = await chooseSavePath({ title: `Export ${view.name}`, name: `${name}.${extension}` });
  if (path === undefined) return;
  try {
    await engine.exportBuffer({ view, shape: shown.shape, path });
    const isExact =
      extension !== "png" || shown.layout.fields.every(({ type }) => type === "u8" || type === "u16");
    notices.tell(`Saved ${baseName(path)}${isExact ? "" : ", with its range stretched to 16 bits"}.`);
  } catch (error) {
    notices.error(error);
  }
}
