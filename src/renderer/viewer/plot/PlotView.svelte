<!--
  The buffer as a line plot, a scatter plot or a histogram. The engine reduces the data, so few points are sent.
-->
<script lang="ts">
  import { fieldOptions } from "../../state/viewer/figures.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import Segmented from "../../widgets/Segmented.svelte";
  import Select from "../../widgets/Select.svelte";
  import Histogram from "./Histogram.svelte";
  import LinePlot from "./LinePlot.svelte";
  import ScatterPlot from "./ScatterPlot.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  const PLOTS = { line: LinePlot, scatter: ScatterPlot, histogram: Histogram };
  const KINDS = [
    { value: "line", label: "Line" },
    { value: "scatter", label: "Scatter" },
    { value: "histogram", label: "Histogram" },
  ] as const;

  const { settings, layout, comparison } = $derived(shown);
  const Plot = $derived(PLOTS[settings.plot]);
  // A scatter plot starts with the second field against the first.
  const field = $derived(
    Math.min(settings.plotField ?? (settings.plot === "scatter" ? 1 : 0), layout.fields.length - 1),
  );
  const name = $derived([shown.buffer.name, layout.fields[field]!.name].filter(Boolean).join("."));
  const title = $derived(comparison ? `${name} (${comparison.labels[shown.side]})` : name);
</script>

<Plot {shown} {field} {title}>
  <Segmented
    label="Kind of plot"
    options={KINDS}
    value={settings.plot}
    onchange={(kind) => (settings.plot = kind)}
  />
  {#if layout.fields.length > 1 && (settings.plot !== "line" || comparison)}
    <Select
      label="Field"
      options={fieldOptions(layout)}
      value={field}
      onchange={(value) => (settings.plotField = value)}
    />
  {/if}
</Plot>
