import { EXPERIMENT_SUFFIX } from "../../experiment/schema.ts";
import type { FileKind } from "../../protocol/desktop.ts";
import { engine } from "../connection/engine.ts";
import { folderOf, joinPath } from "../connection/paths.ts";
import { prompts } from "../state/prompts.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";

interface OpenRequest {
  readonly title: string;
  readonly extensions: readonly string[];
}

function kindOf(extensions: readonly string[]): FileKind {
  if (extensions.includes(EXPERIMENT_SUFFIX)) return "experiment";
  return extensions.includes(".wasm") ? "kernel" : "any";
}

function startFolder(): string {
  const { file } = workbench.project;
  return file.readOnly ? workbench.folder : folderOf(file.path);
}

/** The system's dialog on the desktop, and the served folder in a browser. `undefined` means cancelled. */
export function chooseFile({ title, extensions }: OpenRequest): Promise<string | undefined> {
  return workbench.whileOpen(
    window.scoriaDesktop?.chooseFileToOpen(kindOf(extensions)) ??
      prompts.askForPath({ title, extensions, folder: startFolder() }),
  );
}

/** Asks where to save. If the file exists, the dialog has already asked whether to replace it. */
export function chooseSavePath({
  title,
  name,
}: {
  title: string;
  name: string;
}): Promise<string | undefined> {
  const extensions = [name.replace(/^.*\./, "")];
  return workbench.whileOpen(
    window.scoriaDesktop?.chooseFileToSave(joinPath(startFolder(), name)) ??
      prompts.askForPath({ title, extensions, folder: startFolder(), saveAs: name }),
  );
}

/** Paths at which the engine can read files that were dropped or picked on this machine. */
export async function pathsOf(files: readonly File[]): Promise<string[]> {
  const desktop = window.scoriaDesktop;
  if (desktop) return files.map((file) => desktop.pathForFile(file));
  const read = async (file: File): Promise<{ name: string; bytes: Uint8Array }> => ({
    name: file.name,
    bytes: new Uint8Array(await file.arrayBuffer()),
  });
  return engine.upload(await Promise.all(files.map(read)));
}
