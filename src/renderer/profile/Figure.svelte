<!-- One of the profiler's charts, with the sentence that says how to read it. -->
<script lang="ts" generics="Type extends ChartType, Data">
  import type { ChartConfiguration, ChartType } from "chart.js";
  import { CHARTS } from "../../charts/captions.ts";
  import type { ChartName } from "../../charts/captions.ts";
  import Chart from "../widgets/Chart.svelte";
  import type { ExportableChart } from "../widgets/types.ts";

  interface Props {
    name: ChartName;
    label: string;
    config: ChartConfiguration<Type, Data, unknown>;
  }

  const { name, label, config }: Props = $props();

  let chart: ExportableChart;

  export const toPng = (heading: readonly [string, string]): Promise<Blob> => chart.toPng(heading);
</script>

<figure>
  <Chart bind:this={chart} {label} {config} />
  <figcaption class="muted" title={CHARTS[name].note}>{CHARTS[name].note}</figcaption>
</figure>

<style>
  figure {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
    container-type: inline-size;
    padding: var(--space-2) var(--space-3) 6px var(--space-2);
  }

  figcaption {
    padding-left: var(--space-1);
    font-size: var(--text-small);
    line-height: 1.3;
  }

  /* A narrow caption would wrap until it left the chart no room. */
  @container (width < 260px) {
    figcaption {
      overflow: hidden;
      text-overflow: ellipsis;
      white-space: nowrap;
    }
  }
</style>
