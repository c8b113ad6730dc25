import { EXPERIMENT_SUFFIX } from "../../experiment/schema.ts";
import { engine } from "../connection/engine.ts";
import { notices } from "../state/notices.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { chooseSavePath } from "./choose-file.ts";
import { writeDraft } from "./drafts.ts";
import { openPath } from "./opening.ts";
import { baseName, experimentName } from "./paths.ts";
import { prompts } from "./prompts.svelte.ts";
import { rememberRecent } from "./recent.ts";

/** Saves the experiment and its kernels. A file that has changed on disk shows its conflict instead. */
export async function save(): Promise<void> {
  const { project } = workbench;
  const changed = project.files.filter((file) => file.dirty || !file.exists);
  if (project.file.readOnly || changed.some(({ readOnly }) => readOnly)) return saveAs();
  for (const file of changed) await file.save();
}

export async function saveAs(): Promise<void> {
  const { project } = workbench;
  const name = experimentName(project.file.path) + EXPERIMENT_SUFFIX;
  const chosen = await chooseSavePath({ title: "Save the experiment", name });
  if (!chosen) return;
  const path = chosen.replace(/(\.scoria)?(\.json)?$/i, EXPERIMENT_SUFFIX);

  let outcome = await engine.saveAs(project.document, path);
  if ("conflicts" in outcome) {
    const unconfirmed = outcome.conflicts.map(baseName).filter((other) => other !== baseName(chosen));
    if (unconfirmed.length > 0 && !(await prompts.confirmReplacing(unconfirmed))) return;
    outcome = await engine.saveAs(project.document, path, true);
  }
  if (!("saved" in outcome)) return;

  for (const file of project.files) {
    // Read-only kernels went along with the experiment. The others stay where they are.
    if (file === project.file || file.readOnly) writeDraft(file.path, undefined);
    else if (file.dirty) await file.save();
  }
  writeDraft(outcome.saved.path, undefined);
  rememberRecent(project.origin, false);
  const { result, ranDocument, timings } = runner;
  (await openPath(outcome.saved.path)).trusted = project.trusted;
  // The device still holds the last run's buffers, so they stay on show.
  Object.assign(runner, {
    result,
    timings,
    ranDocument: ranDocument === project.document ? workbench.document : ranDocument,
  });
  notices.tell(`Saved ${baseName(path)}.`);
}
