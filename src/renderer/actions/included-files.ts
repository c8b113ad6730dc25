import { folderOf, joinPath } from "../connection/paths.ts";
import { notices } from "../state/notices.svelte.ts";
import type { OpenFile } from "../state/project/open-file.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";

/** Opens what `file` includes, looking where a compiler would: beside it, beside the kernel, and at Scoria's `own`. */
export async function openIncluded(file: OpenFile, name: string, own: string | undefined): Promise<void> {
  const { project, step } = workbench;
  const kernel = step && project.sources.get(step.step.kernel);
  const beside = [file, kernel ?? file].map(({ path }) => joinPath(folderOf(path), name));
  // A module has no file of that name, and Rust may keep one in a folder.
  const paths = name === "scoria" && own ? [own] : [...beside, beside[0]!.replace(/\.rs$/, "/mod.rs"), own];
  for (const path of new Set(paths)) {
    if (path && (await workbench.whileOpen(project.open(path)))) return workbench.reveal({ file: path });
  }
  notices.error(project.unreadable.get(beside[0]!));
}
