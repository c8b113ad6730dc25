<!-- A chart with its caption, or the reason why there is none. -->
<script lang="ts" generics="Type extends ChartType, Data">
  import type { ChartConfiguration, ChartType } from "chart.js";
  import Chart from "../../widgets/Chart.svelte";
  import EmptyState from "../../widgets/EmptyState.svelte";

  interface Props {
    label: string;
    config: ChartConfiguration<Type, Data, unknown> | undefined;
    caption: string;
    problem: string | undefined;
  }

  const { label, config, caption, problem }: Props = $props();
</script>

{#if config && !problem}
  <figure>
    <div><Chart {label} {config} /></div>
    <figcaption class="muted">{caption}</figcaption>
  </figure>
{:else}
  <EmptyState title={problem ?? "Reading the buffer…"} />
{/if}

<style>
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
