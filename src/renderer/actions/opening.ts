// Actions that take several steps, such as opening, saving and structured edits of the experiment.
// They sit below the panels because menus, keys, drops and forms all start them. This file opens experiments.
import { DATA_EXTENSIONS } from "../../experiment/data/file-formats.ts";
import { parseJsonText } from "../../experiment/json-text.ts";
import { parseExperiment } from "../../experiment/parse.ts";
import { EXPERIMENT_SUFFIX, EXPERIMENT_SUFFIXES, EXPERIMENT_VERSION } from "../../experiment/schema.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { ExampleInfo } from "../../protocol/files.ts";
import { KERNEL_EXTENSIONS, languageOf } from "../../protocol/source.ts";
import type { StarterLanguage, StartingPoint } from "../../protocol/starters.ts";
import { engine } from "../connection/engine.ts";
import { baseName, folderOf, hasExtension } from "../connection/paths.ts";
import { heat } from "../state/heat.svelte.ts";
import { live } from "../state/live.svelte.ts";
import { notices } from "../state/notices.svelte.ts";
import { playback } from "../state/playback.svelte.ts";
import { preferences } from "../state/preferences.svelte.ts";
import { OpenFile, openOrRecover } from "../state/project/open-file.svelte.ts";
import { Project } from "../state/project/project.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import type { MenuItem } from "../widgets/types.ts";
import { bufferNames } from "./buffer-edits.ts";
import { chooseFile, pathsOf } from "./choose-file.ts";
import { dropData } from "./data-edits.ts";
import { addStep } from "./kernel-edits.ts";

/** Remembers, for this tab and this server alone, what a reload should open. */
const TAB_KEY = `open${location.search}`;

let latestOpening = 0;
let examples: Promise<ExampleInfo[]> | undefined;

export function listExamples(): Promise<ExampleInfo[]> {
  examples ??= engine.listExamples();
  examples.catch(() => (examples = undefined));
  return examples;
}

/**
 * An experiment with errors opens so that it can be fixed. One from a newer Scoria does not, since edits
 * could damage it.
 */
function refuseNewer({ text, path }: OpenFile): void {
  const { version = 0 } = Object(parseJsonText(text).value) as { version?: number };
  if (version > EXPERIMENT_VERSION) throw new ScoriaError(parseExperiment(text, path).problems);
}

/** Opens an experiment, or proposes one for a kernel or a data file. The last one's unsaved edits stay in its drafts. */
export async function openPath(path: string): Promise<Project> {
  const opening = ++latestOpening;
  const isKernel = languageOf(path) !== undefined;
  const file = await (isKernel
    ? OpenFile.restore(await engine.open(path))
    : openOrRecover(path, () => engine.open(path)));
  refuseNewer(file);
  const project = new Project(file, file.exists ? file.path : path);
  await project.loadSources();
  const isExample = file.readOnly && (await listExamples()).some((example) => example.path === file.path);
  project.trusted = isExample || (isKernel && !file.exists);

  if (opening !== latestOpening)
    throw new ScoriaError({ message: "another file was opened first" }, "cancelled");

  // Leaving a field commits what was typed in it, which must go to the experiment that it was typed for.
  if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
  notices.clear();
  live.cancel();
  playback.pause();
  runner.reset();
  heat.set(undefined);
  workbench.show(project);
  sessionStorage.setItem(TAB_KEY, project.origin);
  // Restored edits are not run automatically, since they may hold the endless loop that hung the last session.
  if (isExample && !project.dirty) void runner.run({ automatic: true });
  const discard = { label: "Discard them", run: () => project.revert() };
  if (project.dirty) notices.tell("Your unsaved changes are back.", { action: discard, cause: "unsaved" });
  return project;
}

/** Makes an experiment from a starting point, opens it and runs it. */
export async function openNew(start: StartingPoint, language: StarterLanguage): Promise<void> {
  await openPath(await engine.create(start, language));
  await runner.run({ automatic: true });
}

/** `openPath` for a button or a menu: a failure is shown as a notice. */
export function open(path: string): void {
  openPath(path).catch(notices.error);
}

export function recentItems(): MenuItem[] {
  return preferences.current.recent
    .filter(({ path }) => path !== workbench.project.origin)
    .map(({ path, unsaved }) => ({
      label: baseName(path),
      detail: `${baseName(folderOf(path))}${unsaved ? " · unsaved" : ""}`,
      run: () => open(path),
    }));
}

export async function openFirst(): Promise<void> {
  // A start that lost its connection is made again, but the search goes on by itself.
  if (!workbench.devicesFound) workbench.findDevices();
  const [startup] = await Promise.all([engine.startup(), preferences.load()]);
  workbench.folder = startup.folder;
  const [last] = preferences.current.recent;
  const wanted = sessionStorage.getItem(TAB_KEY) ?? startup.file ?? (last?.unsaved ? last.path : undefined);
  await openPath(wanted ?? startup.firstExample).catch(async (error: unknown) => {
    if (wanted === undefined) throw error;
    await openPath(startup.firstExample);
    await notices.attempt("open", () => Promise.reject(error));
  });
}

export async function chooseAndOpen(): Promise<void> {
  const extensions = [...EXPERIMENT_SUFFIXES, ...Object.keys(KERNEL_EXTENSIONS), ...DATA_EXTENSIONS];
  const path = await chooseFile({ title: "Open an experiment, a kernel or data", extensions });
  if (path) await openPath(path);
}

/** The first dropped kernel that no other includes: a shader's headers have a kernel's extension too. */
async function outermostKernel(
  files: readonly File[],
  paths: readonly string[],
): Promise<string | undefined> {
  const kernels = paths.filter((path) => languageOf(path));
  if (kernels.length < 2) return kernels[0];
  const texts = await Promise.all(files.filter(({ name }) => languageOf(name)).map((file) => file.text()));
  const included = Array.from(texts.join("\n").matchAll(/#\s*include\s*["<]([^">\n]+)/g), ([, name]) =>
    baseName(name!),
  );
  return kernels.find((path) => !included.includes(baseName(path))) ?? kernels[0];
}

/**
 * Opens the dropped experiment if there is one. Otherwise opens the dropped kernel, and gives it the data files.
 * `buffer` is the one that they were dropped on.
 */
export async function openDropped(files: readonly File[], buffer?: string): Promise<void> {
  const paths = await pathsOf(files);
  const experiment = paths.find((path) => hasExtension(path, EXPERIMENT_SUFFIXES));
  const main = experiment ?? (await outermostKernel(files, paths));
  const data = experiment ? [] : paths.filter((path) => hasExtension(path, DATA_EXTENSIONS));
  if (!main && data.length === 0) {
    const kernels = Object.keys(KERNEL_EXTENSIONS).join(" ");
    throw new ScoriaError({
      file: files[0]?.name,
      message: "Scoria does not open this kind of file",
      help: `drop an experiment (${EXPERIMENT_SUFFIX}), a kernel (${kernels}) or data (${DATA_EXTENSIONS.join(" ")})`,
    });
  }
  const { project } = workbench;
  const isOnlyData = project.steps.length === 0 && bufferNames().length > 0;
  if (main) await (isOnlyData && !experiment ? addStep(main) : openPath(main));
  // Data that an untouched example has no use for opens by itself.
  const isExample =
    !main && !project.dirty && (await listExamples()).some(({ path }) => path === project.file.path);
  if (data.length > 0) await dropData(data, main ? undefined : buffer, isExample ? openPath : undefined);
}
