<!--
  The code editor: the kernel as source, WAT and SPIR-V, linked line by line to show what each line became,
  a driver's assembly, the experiment's own text, and the files that kernels include.
-->
<script lang="ts">
  import Columns3 from "@lucide/svelte/icons/columns-3";
  import X from "@lucide/svelte/icons/x";
  import { Pane, PaneGroup } from "paneforge";
  import { untrack } from "svelte";
  import { formatCount, formatPlural } from "../../protocol/format.ts";
  import { isShaderLanguage, languageOf } from "../../protocol/source.ts";
  import { isError } from "../connection/failures.ts";
  import { baseName } from "../connection/paths.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { analysis } from "../state/analysis.svelte.ts";
  import { layout } from "../state/layout.svelte.ts";
  import type { CodeView } from "../state/layout.svelte.ts";
  import { problems } from "../state/problems.svelte.ts";
  import type { OpenFile } from "../state/project/open-file.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Divider from "../widgets/Divider.svelte";
  import Tabs from "../widgets/Tabs.svelte";
  import type { Tab } from "../widgets/types.ts";
  import AssemblyView from "./AssemblyView.svelte";
  import CodeColumn from "./CodeColumn.svelte";
  import { linkLines, NO_LINKS } from "./links.ts";
  import type { LineSelection, LinkedView } from "./links.ts";
  import SourceEditor from "./SourceEditor.svelte";

  /** Side by side, SPIR-V has the longest lines. */
  const SPIRV_PERCENT = 42;

  const kernel = $derived(workbench.step?.step.kernel ?? "Kernel");
  const language = $derived(languageOf(kernel));
  const names = $derived({ source: baseName(kernel), wat: "WAT", spirv: "SPIR-V" });
  const views = $derived(
    (["source", "wat", "spirv"] as const).filter((view) => {
      if (view === "source") return language !== "wasm" && language !== "spirv";
      return view === "spirv" || !isShaderLanguage(language);
    }),
  );
  const shown = $derived(
    layout.codeView === "experiment" ||
      layout.codeView === "assembly" ||
      (layout.codeView === "source" && workbench.visited) ||
      views.includes(layout.codeView)
      ? layout.codeView
      : (views[0] ?? "source"),
  );
  const visited = $derived(shown === "source" ? workbench.visited : undefined);
  const kernelFile = $derived(workbench.project.sources.get(kernel));

  function marksOf(file: OpenFile | undefined): Partial<Tab<string>> {
    const errors = file ? problems.errors.filter((problem) => problem.file === file.path).length : 0;
    return { unsaved: file?.dirty, badge: errors > 0 ? formatCount(errors) : undefined, tone: "error" };
  }

  /** An included file's tab has its path for a value. */
  const tabs: Tab<string>[] = $derived([
    ...views.map((view) => ({
      value: view,
      label: names[view],
      ...(view === "source" && marksOf(kernelFile)),
    })),
    { value: "assembly", label: "Assembly" },
    { value: "experiment", label: "Experiment", ...marksOf(workbench.project.file) },
    ...workbench.tabbed.map((file) => ({
      value: file.path,
      label: baseName(file.path),
      title: file.path,
      ...marksOf(file),
    })),
  ]);

  function choose(tab: string): void {
    workbench.visited = workbench.tabbed.find(({ path }) => path === tab);
    layout.showCode(workbench.visited ? "source" : (tab as CodeView));
  }

  // An included file gets a tab as soon as a compiler finds an error in it.
  $effect(() => {
    const { project } = workbench;
    const paths = analysis.diagnostics
      .filter(isError)
      .flatMap(({ file, line }) => (file && line ? [file] : []));
    for (const path of paths) {
      void untrack(() => project.open(path)).then((file) => {
        const isIncluded = file && file !== project.file && !project.kernels.includes(file);
        if (isIncluded && project === workbench.project) workbench.addTab(file);
      });
    }
  });

  const hasLineTable = $derived(
    !analysis.listing ||
      analysis.listing.wat !== undefined ||
      analysis.listing.spirv.sourceLines.some(Boolean),
  );

  // Choosing another kernel drops the selection.
  let selection = $derived((void kernel, undefined) as LineSelection | undefined);
  const linked = $derived(
    selection && analysis.listing && analysis.listingIsCurrent && !workbench.visited
      ? linkLines(analysis.listing, selection)
      : NO_LINKS,
  );

  $effect(() => {
    layout.listingShown = shown === "wat" || shown === "spirv" || (shown === "source" && layout.sideBySide);
  });
</script>

{#snippet column(view: LinkedView)}
  <CodeColumn {view} linked={linked[view]} onselect={(range) => (selection = { view, ...range })} />
{/snippet}

<Tabs label="Code" {tabs} bind:value={() => visited?.path ?? shown, choose}>
  {#snippet beside()}
    {#if visited}
      <Button
        variant="quiet"
        icon={X}
        label={visited.dirty ? "Save the file to close it" : `Close ${baseName(visited.path)}`}
        disabled={visited.dirty}
        onclick={() => workbench.closeTab(visited)}
      />
    {/if}
  {/snippet}
  {#snippet trailing()}
    <CommandButton id="side-by-side" variant="quiet" icon={Columns3} pressed={layout.sideBySide} />
  {/snippet}
  {#if shown === "experiment"}
    <div class="column">
      <SourceEditor file={workbench.project.file} />
    </div>
  {:else if shown === "assembly"}
    <AssemblyView />
  {:else if layout.sideBySide}
    <PaneGroup direction="horizontal">
      {#each views as view, index (view)}
        {#if index > 0}<Divider label="Resize {names[view]}" />{/if}
        <Pane
          minSize={10}
          order={index}
          defaultSize={view === "spirv" && views.length === 3 ? SPIRV_PERCENT : undefined}
        >
          <div class="column">
            <p class="muted">
              <span class="truncate">
                {view === "source" && visited ? baseName(visited.path) : names[view]}
              </span>
              {#if !hasLineTable}
                {#if index === 0}<span class="truncate">No line information</span>{/if}
              {:else if selection && selection.view !== view}
                <span>{formatPlural(linked[view].length, "linked line")}</span>
              {:else if !selection && index === 0}
                <span class="truncate">Select a line to see what it became</span>
              {/if}
            </p>
            {@render column(view)}
          </div>
        </Pane>
      {/each}
    </PaneGroup>
  {:else}
    {#key shown}{@render column(shown)}{/key}
  {/if}
</Tabs>

<style>
  .column {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    height: 100%;
  }

  .column > :global(:last-child) {
    grid-row: 2;
  }

  p {
    display: flex;
    gap: var(--space-3);
    justify-content: space-between;
    padding: 0 var(--space-3);
    border-bottom: 1px solid var(--border);
    font-size: var(--text-small);
    line-height: var(--control-height);
    white-space: nowrap;
  }
</style>
