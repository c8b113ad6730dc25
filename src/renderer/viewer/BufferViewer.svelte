<!--
  The pane that shows a buffer as a table, an image, a plot or a summary. Buffers can be far larger than
  the window's memory, so each view asks the engine for just the part that it draws.
-->
<script lang="ts">
  import Play from "@lucide/svelte/icons/play";
  import Table from "@lucide/svelte/icons/table";
  import { onMount } from "svelte";
  import { isError } from "../connection/failures.ts";
  import { describeProblem } from "../connection/place.ts";
  import { commands } from "../state/commands.svelte.ts";
  import { initialData } from "../state/initial-data.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Select from "../widgets/Select.svelte";
  import Tabs from "../widgets/Tabs.svelte";
  import { TABS, VIEWER_COMMANDS } from "./commands.ts";
  import CompareBar from "./CompareBar.svelte";
  import Footer from "./Footer.svelte";
  import ViewerMenus from "./ViewerMenus.svelte";
  import ViewerPanes from "./ViewerPanes.svelte";

  const shown = $derived(viewer.shown);
  const names = $derived(viewer.buffers.map(({ name }) => ({ value: name, label: name })));
  const tabs = $derived(TABS.map((tab) => ({ ...tab, disabled: !shown })));

  const loadError = $derived(initialData.current?.diagnostics.find(isError));
  const hasSteps = $derived(workbench.project.steps.length > 0);

  initialData.follow();
  onMount(() => commands.register(...VIEWER_COMMANDS));

  let lastResult = runner.result;
  $effect(() => {
    if (runner.busy) return;
    if (runner.result === lastResult) void viewer.refresh();
    lastResult = runner.result;
  });
</script>

<section aria-label="Buffer viewer">
  <Tabs
    label="Views of the buffer"
    {tabs}
    bind:value={() => shown?.tab ?? "table", (tab) => shown && (shown.settings.tab = tab)}
  >
    {#snippet leading()}
      <span class="picker">
        <Select
          label="Buffer"
          options={names}
          value={shown?.buffer.name}
          onchange={(name) => workbench.inspect(name)}
          placeholder="None"
          disabled={!shown}
          width="100%"
        />
      </span>
    {/snippet}
    {#snippet trailing()}<ViewerMenus />{/snippet}

    {#if shown}
      <div class="column">
        {#if viewer.comparison}<CompareBar {shown} kind={viewer.comparison} />{/if}
        {#if !runner.result && hasSteps}
          <p class="initial muted">Initial data: no step has run on it.</p>
        {/if}
        <ViewerPanes {shown} />
        <Footer {shown} />
      </div>
    {:else if runner.result && !runner.failure}
      <EmptyState
        icon={Table}
        title="No buffers"
        hint="Add a buffer and bind it to a step, then run again."
      />
    {:else if loadError}
      <EmptyState icon={Table} title={describeProblem(loadError)} hint={loadError.help} />
    {:else if initialData.isLoading}
      <EmptyState icon={Table} title="Reading the data…" />
    {:else}
      <EmptyState icon={Table} title="Nothing to show yet" hint="Run the experiment to see its buffers here.">
        <Button icon={Play} disabled={runner.busy} onclick={() => runner.run()}>Run and show</Button>
        {#if Object.keys(workbench.experiment?.buffers ?? {}).length > 0}
          <Button disabled={runner.busy} onclick={() => initialData.ask()}>Show the initial data</Button>
        {/if}
      </EmptyState>
    {/if}
  </Tabs>
</section>

<style>
  section {
    height: 100%;
    container-type: inline-size;
  }

  .picker {
    display: flex;
    width: clamp(72px, 100cqw - 358px, 150px);
  }

  @container (width < 400px) {
    section :global(.tabs .strip [role="tablist"] [role="tab"]) {
      padding-inline: 5px;
    }

    section :global(.tabs .strip .controls) {
      gap: 0;
    }
  }

  .column {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  .initial {
    flex: none;
    padding: var(--space-1) var(--space-3);
    border-bottom: 1px solid var(--border);
    background: var(--surface-chrome);
    font-size: var(--text-small);
  }
</style>
