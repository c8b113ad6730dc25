<script lang="ts">
  import Maximize from "@lucide/svelte/icons/maximize";
  import type { ChartConfiguration, ChartDataset, Point } from "chart.js";
  import { formatCount } from "../../../protocol/format.ts";
  import type { InspectResult } from "../../../protocol/inspect.ts";
  import { theme } from "../../design/theme.svelte.ts";
  import type { Side } from "../../state/viewer/comparisons.ts";
  import { clamp, formatSide } from "../../state/viewer/figures.ts";
  import { LiveQuery } from "../../state/viewer/live-query.svelte.ts";
  import Button from "../../widgets/Button.svelte";
  import NumberField from "../../widgets/NumberField.svelte";
  import { valueAxis, zoomOptions, type PlotProps } from "./plot.ts";
  import PlotFrame from "./PlotFrame.svelte";

  const { shown, field, title, children }: PlotProps = $props();

  const BUCKETS = 768;
  const MOST_DOTS = 128;
  const { settings, side, comparison } = $derived(shown);
  const end = $derived(shown.length - 1);
  const first = $derived(clamp(Math.floor(settings.plotSpan?.[0] ?? 0), 0, end));
  const last = $derived(clamp(Math.ceil(settings.plotSpan?.[1] ?? end), first, end));
  const count = $derived(last - first + 1);

  const lineOf = (of: () => Side | undefined): LiveQuery<"line"> =>
    new LiveQuery<"line">(
      () => of() && { kind: "line", view: shown.viewOf(of()!), field, start: first, count, buckets: BUCKETS },
    );
  const opposite = $derived(
    !comparison || side === "difference" ? undefined : side === "other" ? "subject" : "other",
  );
  const line = lineOf(() => side);
  const oppositeLine = lineOf(() => opposite);

  function series({ indices, values }: InspectResult<"line">, of: Side): ChartDataset<"line", Point[]> {
    const colour = theme.series(of === "other" ? 1 : 0);
    const data = indices.map((x, point) => ({ x, y: values[point]! }));
    const label = comparison?.labels[of] ?? title;
    return {
      label,
      data,
      borderColor: colour,
      backgroundColor: colour,
      borderWidth: 1.25,
      borderJoinStyle: "round",
      pointRadius: count <= MOST_DOTS ? 2 : 0,
    };
  }

  const config = $derived.by((): ChartConfiguration<"line", Point[]> | undefined => {
    if (!line.result) return undefined;
    const datasets = [series(line.result, side)];
    if (opposite && oppositeLine.result) datasets.push(series(oppositeLine.result, opposite));
    if (line.result.nonFinite.length > 0) {
      const data = line.result.nonFinite.map((x) => ({ x, y: 1 }));
      const borderColor = theme.color("error");
      datasets.push({
        label: "NaN or infinity",
        data,
        yAxisID: "marks",
        showLine: false,
        clip: 8,
        pointStyle: "crossRot",
        pointRadius: 4,
        pointBorderWidth: 1.5,
        borderColor,
        backgroundColor: borderColor,
      });
    }
    return {
      type: "line",
      data: { datasets },
      options: {
        interaction: { mode: "nearest", intersect: false },
        onClick: (_, [hit]) =>
          hit && (settings.cell = { index: datasets[hit.datasetIndex]!.data[hit.index]!.x!, field }),
        scales: {
          x: {
            ...valueAxis("Index"),
            min: first,
            max: last,
            ticks: { precision: 0, includeBounds: false, maxTicksLimit: 6 },
          },
          y: valueAxis(title),
          marks: { type: "linear", axis: "y", display: false, min: 0, max: 1.02 },
        },
        plugins: {
          legend: { display: datasets.length > 1 },
          tooltip: {
            callbacks: {
              label: ({ dataset, parsed }) =>
                dataset.yAxisID === "marks"
                  ? dataset.label
                  : `${dataset.label}: ${formatSide(parsed.y!, shown.layout.fields[field]!, side)}`,
            },
          },
          zoom: zoomOptions("x", (span) => (settings.plotSpan = span)),
        },
      },
    };
  });

  const caption = $derived(
    count > BUCKETS
      ? `Extremes of every ${formatCount(Math.ceil(count / BUCKETS))} elements. Drag or scroll to zoom.`
      : "Every element. Click a point to select it.",
  );
</script>

<PlotFrame common={children} label="Line plot of {title}" {config} {caption} problem={line.problem}>
  <span class="muted">Index</span>
  <NumberField
    label="First index"
    integer
    min={0}
    max={last}
    width="76px"
    value={first}
    onchange={(value) => (settings.plotSpan = [value, last])}
  />
  <span class="muted">to</span>
  <NumberField
    label="Last index"
    integer
    min={first}
    max={end}
    width="76px"
    value={last}
    onchange={(value) => (settings.plotSpan = [first, value])}
  />
  <Button
    variant="quiet"
    icon={Maximize}
    label="Show all elements"
    onclick={() => (settings.plotSpan = undefined)}
  />
</PlotFrame>
