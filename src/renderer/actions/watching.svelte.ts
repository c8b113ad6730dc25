import { untrack } from "svelte";
import { fileReferences } from "../../experiment/file-references.ts";
import { connection } from "../connection/connection.svelte.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { analysis } from "../state/analysis.svelte.ts";
import { notices } from "../state/notices.svelte.ts";
import { holdDrafts, watchStoring } from "../state/project/drafts.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { rememberRecent } from "./recent.ts";

function watchedPaths(): string[] {
  const { project, experiment } = workbench;
  const named = (experiment ? fileReferences(experiment) : []).map(
    ({ file: name }) => project.sources.get(name)?.path ?? project.resolve(name),
  );
  return [
    ...new Set([...project.files.map(({ path }) => path), ...named, ...(analysis.kernel?.inputs ?? [])]),
  ];
}

/**
 * Keeps the open project in step with the disk. Call it during a component's initialisation, since it
 * creates effects.
 */
export function followFiles(): void {
  watchStoring((stored) => notices.attempt("drafts", () => stored));

  const watched = $derived(JSON.stringify(watchedPaths()));

  $effect(() => {
    if (connection.isOpen) engine.watch(JSON.parse(watched) as string[]).catch(notices.error);
  });

  const opened = $derived(JSON.stringify(workbench.project.files.map(({ path }) => path)));

  $effect(() => {
    if (connection.isOpen) holdDrafts(JSON.parse(opened) as string[]).catch(notices.error);
  });

  $effect(() => {
    void workbench.document;
    untrack(() => notices.dismissPassingErrors());
  });

  $effect(() => {
    void [workbench.project.steps, workbench.project.outsideChanges];
    untrack(() => void workbench.project.loadSources());
  });

  $effect(() => {
    const { origin, dirty } = workbench.project;
    untrack(() => {
      rememberRecent(origin, dirty);
      if (!dirty) notices.resolve("unsaved");
    });
  });

  $effect(() =>
    onEngineEvent("fileChanged", (path, revision) => {
      const { project } = workbench;
      const file = project.files.find((open) => open.path === path);
      file?.follow(revision).catch(notices.error);
      if (!file || (file !== project.file && !project.kernels.includes(file))) project.outsideChanges++;
    }),
  );

  // Files may have changed while the connection was down.
  $effect(() =>
    onEngineEvent("connected", () => {
      for (const file of workbench.project.files) if (file.exists) file.follow().catch(notices.error);
    }),
  );
}
