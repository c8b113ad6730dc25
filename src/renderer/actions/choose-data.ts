import { DATA_EXTENSIONS } from "../../experiment/data/file-formats.ts";
import { engine } from "../connection/engine.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { chooseFile } from "./choose-file.ts";

/** Asks for a data file, and passes on its name as the experiment should write it. */
export async function chooseData(use: (name: string) => void): Promise<void> {
  const path = await chooseFile({ title: "Choose a data file", extensions: DATA_EXTENSIONS });
  if (path) use(await workbench.whileOpen(engine.relativePath(workbench.document.path, path)));
}
