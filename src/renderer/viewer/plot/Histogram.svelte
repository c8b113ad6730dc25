<script lang="ts">
  import type { ChartConfiguration, Point } from "chart.js";
  import { isFloat } from "../../../experiment/data/number-types.ts";
  import { formatPlural } from "../../../protocol/format.ts";
  import { theme } from "../../design/theme.svelte.ts";
  import { formatFigure, finiteRangeOf } from "../../state/viewer/figures.ts";
  import { LiveQuery } from "../../state/viewer/live-query.svelte.ts";
  import Checkbox from "../../widgets/Checkbox.svelte";
  import NumberField from "../../widgets/NumberField.svelte";
  import { valueAxis, type PlotProps } from "./plot.ts";
  import PlotFrame from "./PlotFrame.svelte";

  const { shown, field, title, children }: PlotProps = $props();

  let isLogarithmic = $state(false);
  const isWhole = $derived(!isFloat(shown.layout.fields[field]!.type));
  const summary = new LiveQuery<"summary">(() => ({ kind: "summary", view: shown.view }));
  const figures = $derived(summary.result?.fields[field]);

  const histogram = new LiveQuery<"histogram">(() => {
    const range = finiteRangeOf([figures]);
    if (!range) return undefined;
    const [min, max] = range;
    const common = { kind: "histogram", view: shown.view, field } as const;
    if (!isWhole && min < max) return { ...common, low: min, high: max, bins: shown.settings.bins };
    // Every bin must cover equally many integers, or the bars would alternate in height.
    const width = Math.ceil((max - min + 1) / shown.settings.bins);
    const bins = Math.ceil((max - min + 1) / width);
    return { ...common, low: min - 0.5, high: Math.max(max, min - 0.5 + bins * width), bins };
  });

  const config = $derived.by((): ChartConfiguration<"bar", Point[]> | undefined => {
    if (!histogram.answer) return undefined;
    const { low, high, bins } = histogram.answer.query;
    const edge = (bin: number): number => low * (1 - bin / bins) + high * (bin / bins);
    const describe = (bin: number): string => {
      if (!isWhole) return `${formatFigure(edge(bin))} to ${formatFigure(edge(bin + 1))}`;
      return [...new Set([Math.ceil(edge(bin)), Math.floor(edge(bin + 1))])].join(" to ");
    };
    const data = histogram.answer.result.counts.map((y, bin) => ({ x: edge(bin + 0.5), y }));
    return {
      type: "bar",
      data: {
        datasets: [
          {
            label: "Elements",
            data,
            backgroundColor: theme.series(0),
            borderRadius: 0,
            barPercentage: 0.92,
            categoryPercentage: 1,
          },
        ],
      },
      options: {
        interaction: { mode: "nearest", axis: "x", intersect: false },
        scales: {
          x: { ...valueAxis(title), min: low, max: high, offset: false, grid: { offset: false } },
          y: {
            title: { display: true, text: "Elements" },
            ...(isLogarithmic
              ? { type: "logarithmic", min: 0.5 }
              : { type: "linear", ticks: { precision: 0 } }),
          },
        },
        plugins: {
          legend: { display: false },
          tooltip: { callbacks: { title: ([item]) => describe(item!.dataIndex) } },
        },
      },
    };
  });

  const leftOut = $derived(figures ? figures.nans + figures.infinities : 0);
  const caption = $derived(
    `${formatPlural(shown.length - leftOut, "value")} in ${formatPlural(histogram.result?.counts.length ?? 0, "bin")}` +
      (leftOut > 0 ? `; ${formatPlural(leftOut, "NaN or infinity", "NaNs or infinities")} left out` : ""),
  );
</script>

<PlotFrame
  common={children}
  label="Histogram of {title}"
  {config}
  {caption}
  problem={histogram.problem ??
    summary.problem ??
    (figures && !figures.finite ? "There are no finite values to count." : undefined)}
>
  <NumberField
    label="Number of bins"
    unit="bins"
    integer
    min={1}
    max={1024}
    width="76px"
    value={shown.settings.bins}
    onchange={(bins) => (shown.settings.bins = bins)}
  />
  <Checkbox
    label="Log"
    title="A logarithmic count axis, which shows rare values"
    bind:checked={isLogarithmic}
  />
</PlotFrame>
