<!-- A chart with its controls and caption, or the reason why there is none. -->
<script lang="ts" generics="Type extends ChartType, Data">
  import type { ChartConfiguration, ChartType } from "chart.js";
  import type { Snippet } from "svelte";
  import Chart from "../../widgets/Chart.svelte";
  import EmptyState from "../../widgets/EmptyState.svelte";
  import Toolbar from "../../widgets/Toolbar.svelte";

  interface Props {
    label: string;
    config: ChartConfiguration<Type, Data, unknown> | undefined;
    caption: string;
    problem: string | undefined;
    /** The controls that all plots share, followed by this plot's own. */
    common: Snippet;
    children: Snippet;
    legend?: Snippet;
  }

  const { label, config, caption, problem, common, children, legend }: Props = $props();
</script>

<Toolbar label="Plot">
  {@render common()}
  <div class="own" tabindex="-1" data-viewer-focus="view">{@render children()}</div>
</Toolbar>
{@render legend?.()}
{#if config && !problem}
  <figure>
    <div><Chart {label} {config} /></div>
    <figcaption class="muted">{caption}</figcaption>
  </figure>
{:else}
  <EmptyState title={problem ?? "Reading the buffer…"} />
{/if}

<style>
  .own {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-width: 0;
  }

  figure {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    min-height: 0;
    padding: var(--space-2) var(--space-3) var(--space-1) var(--space-2);
  }

  figcaption {
    font-size: var(--text-small);
    text-align: center;
  }
</style>
