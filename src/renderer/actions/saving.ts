import { replaceStrings } from "../../experiment/json-edit.ts";
import { EXPERIMENT_SUFFIX, EXPERIMENT_SUFFIXES } from "../../experiment/schema.ts";
import { formatPlural } from "../../protocol/format.ts";
import type { ExperimentDocument } from "../../protocol/run.ts";
import { engine } from "../connection/engine.ts";
import { baseName, hasExtension } from "../connection/paths.ts";
import { notices } from "../state/notices.svelte.ts";
import { setDraftsAside, writeDraft } from "../state/project/drafts.ts";
import type { OpenFile } from "../state/project/open-file.svelte.ts";
import type { Project } from "../state/project/project.svelte.ts";
import { prompts } from "../state/prompts.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { chooseSavePath } from "./choose-file.ts";
import { openPath } from "./opening.ts";
import { rememberRecent } from "./recent.ts";

/** Saves the experiment and its kernels. A file that has changed on disk shows its conflict instead. */
export async function save(): Promise<void> {
  const { project } = workbench;
  if (project.file.readOnly) return saveAs();
  await copyUploads(project);
  const changed = project.files.filter((file) => file.dirty || !file.exists);
  if (changed.some((file) => file.readOnly && project.kernels.includes(file))) return saveAs();
  // A read-only file that cannot be written comes last, so that its error does not keep the others unsaved.
  for (const file of changed.sort((a, b) => Number(a.readOnly) - Number(b.readOnly))) await file.save();
}

/** Settles a conflict in favour of the window's version. */
export async function overwrite(file: OpenFile): Promise<void> {
  if (file === workbench.project.file) await copyUploads(workbench.project);
  await file.save(true);
}

/** Unlike a run, a copy also takes the unsaved text of included files. */
function withAllEdits(project: Project): ExperimentDocument {
  const edited = project.files.filter((file) => file.dirty && file !== project.file);
  return { ...project.document, unsaved: Object.fromEntries(edited.map(({ path, text }) => [path, text])) };
}

/** Uploads expire, so the experiment is pointed at copies of them in its own folder. */
async function copyUploads(project: Project): Promise<void> {
  const document = withAllEdits(project);
  const copied = await engine.copyUploads(document);
  if (copied.length === 0) return;
  for (const { from, to } of copied) {
    if (project.sources.has(from)) await project.loadSource(to);
    project.noteCopy(from, to);
  }
  project.file.replace(replaceStrings(project.file.text, new Map(copied.map(({ from, to }) => [from, to]))));
  // The edits are in the copies now, so the uploads no longer count as unsaved.
  const originals = copied.flatMap((upload) => upload.originals);
  for (const file of project.files)
    if (originals.includes(file.path) && file.text === document.unsaved?.[file.path]) file.revert();
  const what = copied.length === 1 ? copied[0]!.to : formatPlural(copied.length, "file");
  notices.tell(`Copied ${what} into the experiment's folder.`);
}

/** A name that already ends as an experiment's is kept as it is. */
function withSuffix(name: string): string {
  return hasExtension(name, EXPERIMENT_SUFFIXES) ? name : name.replace(/(\.json)?$/i, EXPERIMENT_SUFFIX);
}

export async function saveAs(): Promise<void> {
  const { project } = workbench;
  const name = withSuffix(baseName(project.file.path));
  const chosen = await chooseSavePath({ title: "Save the experiment", name });
  if (!chosen) return;
  const path = withSuffix(chosen);

  const document = withAllEdits(project);
  const sent = new Map(project.files.map((file) => [file, file.text]));
  let outcome = await engine.saveAs(document, path);
  if ("conflicts" in outcome) {
    const unconfirmed = outcome.conflicts.map(baseName).filter((other) => other !== baseName(chosen));
    if (unconfirmed.length > 0 && !(await prompts.confirmReplacing(unconfirmed))) return;
    outcome = await engine.saveAs(document, path, true);
  }
  if (!("saved" in outcome)) return;

  for (const file of project.files) {
    // Read-only kernels went along with the experiment. The others stay where they are.
    const wasCopied = file === project.file || (file.readOnly && project.kernels.includes(file));
    if (wasCopied && file.text === sent.get(file)) writeDraft(file.path, undefined);
    else if (!wasCopied && !file.readOnly && file.dirty) await file.save();
  }
  await setDraftsAside(outcome.saved.path);
  rememberRecent(project.origin, false);
  const { result, timings, isCurrent } = runner;
  (await openPath(outcome.saved.path)).trusted = project.trusted;
  // The device still holds the last run's buffers, so they stay on show.
  Object.assign(runner, {
    result,
    timings,
    ranFingerprint: isCurrent ? workbench.project.fingerprints.run : undefined,
  });
  notices.tell(`Saved ${baseName(path)}.`);
}
