<!-- The buffer on show, and those beside it. The one that was used last leads the others' zoom and selection. -->
<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { untrack } from "svelte";
  import { followLeader } from "../state/viewer/linking.ts";
  import { Picture } from "../state/viewer/picture.ts";
  import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";
  import ImageView from "./image/ImageView.svelte";
  import PlotView from "./plot/PlotView.svelte";
  import SummaryView from "./SummaryView.svelte";
  import TableView from "./table/TableView.svelte";

  const { shown: leader }: { shown: ShownBuffer } = $props();

  const VIEWS = { table: TableView, plot: PlotView, summary: SummaryView };
  const NARROWEST_PANE = 240;
  const TOOLBAR_HEIGHT = 32;
  /** The eye compares more easily across than down, so a row wins unless a stack is this much larger. */
  const ROW_BIAS = 1.5;
  let width = $state(0);
  let height = $state(0);

  const { panes } = $derived(viewer);
  const isSplit = $derived(panes.length > 1);
  const columns = $derived.by(() => {
    const most = Math.max(1, Math.min(panes.length, Math.floor(width / NARROWEST_PANE)));
    const picture = panes[0]?.tab === "image" && isSplit ? new Picture(panes[0]) : undefined;
    const aspect = picture ? picture.width / picture.height : 1;
    const merit = (count: number): number =>
      Math.min(width / count / aspect, height / Math.ceil(panes.length / count) - TOOLBAR_HEIGHT) *
      (count > 1 ? ROW_BIAS : 1);
    return Array.from({ length: most }, (_, less) => most - less).sort((a, b) => merit(b) - merit(a))[0]!;
  });

  $effect(() => {
    const { camera, slice, tableTop, plotSpan, cell } = leader.settings;
    void [camera, slice, tableTop, plotSpan, cell, panes];
    untrack(() => {
      viewer.keepPanes();
      for (const pane of panes)
        if (pane !== leader && pane.length > 0 && leader.length > 0) followLeader(pane, leader);
    });
  });

  function use({ buffer }: ShownBuffer): void {
    if (isSplit) workbench.bufferName = buffer.name;
  }
</script>

<div
  class="panes"
  class:split={isSplit}
  style:grid-template-columns="repeat({columns}, minmax(0, 1fr))"
  bind:clientWidth={width}
  bind:clientHeight={height}
>
  {#each panes as shown (shown.settings)}
    {@const { name } = shown.buffer}
    {#snippet heading()}
      <span class="heading-of-pane">
        <strong class="truncate" title={name}>{name}</strong>
        <Button variant="quiet" icon={X} label="Close {name}" onclick={() => viewer.closePane(name)} />
      </span>
    {/snippet}
    <div
      class="pane"
      role="group"
      aria-label="View of {name}"
      data-leading={shown === leader ? "" : undefined}
      onpointerdowncapture={() => use(shown)}
      onfocusin={() => use(shown)}
      onwheelcapture={() => use(shown)}
    >
      {#if shown.tab === "image" && shown.length > 0}
        <ImageView {shown} heading={isSplit ? heading : undefined} />
      {:else}
        {#if isSplit}<Toolbar label="Pane">{@render heading()}</Toolbar>{/if}
        {#if shown.tab === "image" || shown.length === 0}
          <EmptyState
            title="Too few bytes"
            hint="The buffer is smaller than one element of this type. Choose another below."
          />
        {:else}
          {@const View = VIEWS[shown.tab]}
          <View {shown} />
        {/if}
      {/if}
    </div>
  {/each}
</div>

<style>
  .panes {
    display: grid;
    flex: 1;
    grid-auto-rows: minmax(0, 1fr);
    min-height: 0;
    overflow: hidden;
  }

  .pane {
    display: flex;
    flex-direction: column;
    min-height: 0;
    overflow: hidden;
    container: pane / inline-size;
  }

  .split {
    gap: 1px;
  }

  .split .pane {
    box-shadow: 0 0 0 1px var(--border-strong);
  }

  .heading-of-pane {
    display: flex;
    flex: 1 1 64px;
    align-items: center;
    min-width: 0;
    max-width: max-content;
    color: var(--text-muted);
  }

  strong {
    font-weight: 600;
  }

  [data-leading] strong {
    color: var(--accent);
  }
</style>
