<!-- A line for each field, against the index or against one of the fields. A comparison draws one field's two sides. -->
<script lang="ts">
  import Maximize from "@lucide/svelte/icons/maximize";
  import type { ChartConfiguration, ChartDataset } from "chart.js";
  import { formatCount } from "../../../protocol/format.ts";
  import { theme } from "../../design/theme.svelte.ts";
  import type { Side } from "../../state/viewer/comparisons.ts";
  import { clamp, fieldOptions, formatSide } from "../../state/viewer/figures.ts";
  import { LiveQuery } from "../../state/viewer/live-query.svelte.ts";
  import type { Interval } from "../../state/viewer/settings.svelte.ts";
  import Button from "../../widgets/Button.svelte";
  import NumberField from "../../widgets/NumberField.svelte";
  import Select from "../../widgets/Select.svelte";
  import Legend from "./Legend.svelte";
  import { valueAxis, zoomOptions, type PlotProps } from "./plot.ts";
  import PlotFrame from "./PlotFrame.svelte";

  const { shown, field, title, children }: PlotProps = $props();

  interface Sample {
    readonly x: number;
    readonly y: number;
    readonly index: number;
    readonly field: number;
  }

  const BUCKETS = 768;
  const MOST_DOTS = 128;
  /** As many as the theme has colours for. */
  const MOST_SERIES = 8;
  /** The series colours that look red, green, blue and grey. */
  const CHANNEL_COLOURS = [0, 2, 1, 7];
  const { settings, side, comparison, layout } = $derived(shown);
  const end = $derived(shown.length - 1);
  const first = $derived(clamp(Math.floor(settings.plotSpan?.[0] ?? 0), 0, end));
  const last = $derived(clamp(Math.ceil(settings.plotSpan?.[1] ?? end), first, end));
  const count = $derived(last - first + 1);
  const hasSeries = $derived(layout.fields.length > 1 && !comparison);

  // A table's first column is taken for x if it runs from its least value to its greatest, as time does.
  const guessesX = $derived(hasSeries && settings.plotX === undefined && shown.buffer.columns !== undefined);
  const summary = new LiveQuery<"summary">(() =>
    guessesX ? { kind: "summary", view: shown.view } : undefined,
  );
  const xField = $derived.by(() => {
    const { plotX } = settings;
    if (!guessesX) return hasSeries && typeof plotX === "number" && layout.fields[plotX] ? plotX : undefined;
    const { minIndex, maxIndex } = summary.result?.fields[0]?.finite ?? {};
    return minIndex === 0 && maxIndex === end ? 0 : undefined;
  });
  const offered = $derived([...layout.fields.keys()].filter((each) => each !== xField));

  const series = $derived.by((): { field: number; side: Side; label: string; colour: string }[] => {
    if (!hasSeries) {
      const sides: Side[] =
        !comparison || side === "difference" ? [side] : [side, side === "other" ? "subject" : "other"];
      return sides.map((of) => ({
        field,
        side: of,
        label: comparison?.labels[of] ?? title,
        colour: theme.series(of === "other" ? 1 : 0),
      }));
    }
    const chosen = offered.filter((each) => settings.plotSeries?.includes(each));
    return (chosen.length > 0 ? chosen : offered).slice(0, MOST_SERIES).map((each, position) => {
      const place = offered.length > MOST_SERIES ? position : offered.indexOf(each);
      const colour = theme.series(shown.type === "rgba8" ? CHANNEL_COLOURS[each]! : place);
      return { field: each, side, label: layout.fields[each]!.name, colour };
    });
  });
  const lines = Array.from(
    { length: MOST_SERIES },
    (_, position) =>
      new LiveQuery<"line">(() => {
        const wanted = series[position];
        if (!wanted || (guessesX && !summary.result)) return undefined;
        const view = shown.viewOf(wanted.side);
        return { kind: "line", view, field: wanted.field, xField, start: first, count, buckets: BUCKETS };
      }),
  );

  /** An answer about another field, which is on show until the next arrives, must not be drawn under this name. */
  const answered = $derived(
    series.flatMap((each, position) => {
      const { query, result } = lines[position]!.answer ?? {};
      return result && query?.field === each.field && query.xField === xField ? [{ ...each, ...result }] : [];
    }),
  );

  function zoomTo([low, high]: Interval): void {
    if (xField === undefined) return void (settings.plotSpan = [low, high]);
    const inside = answered.flatMap(({ indices, xs }) =>
      indices.filter((_, at) => xs![at]! >= low && xs![at]! <= high),
    );
    // Nothing is known of the elements outside the span, so a wider range than is drawn doubles it.
    const isWider = inside.length === answered.reduce((sum, { indices }) => sum + indices.length, 0);
    const margin = isWider ? count / 2 : Math.ceil(count / BUCKETS);
    settings.plotSpan =
      inside.length > 0 ? [Math.min(...inside) - margin, Math.max(...inside) + margin] : [first, last];
  }

  const config = $derived.by((): ChartConfiguration<"line", Sample[]> | undefined => {
    void settings.plotSpan;
    if (answered.length === 0) return undefined;
    const selected = shown.cell?.index;
    const datasets = answered.map(({ indices, values, xs = indices, field, label, colour }) => {
      const data = indices
        .map((index, at) => ({ x: xs[at]!, y: values[at]!, index, field }))
        .filter(({ x }) => Number.isFinite(x));
      return {
        label,
        data,
        borderColor: colour,
        backgroundColor: colour,
        borderWidth: 1.25,
        borderJoinStyle: "round",
        pointRadius: data.map(({ index }) => (index === selected ? 4 : count <= MOST_DOTS ? 2 : 0)),
      } satisfies ChartDataset<"line", Sample[]> as ChartDataset<"line", Sample[]>;
    });
    const marks = answered
      .filter((each) => each.side === side)
      .flatMap(({ nonFinite, nonFiniteXs = nonFinite, field }) =>
        nonFinite.map((index, at) => ({ x: nonFiniteXs[at]!, y: 1, index, field })),
      )
      .filter(({ x }) => Number.isFinite(x));
    if (marks.length > 0) {
      const borderColor = theme.color("error");
      datasets.push({
        label: "NaN or infinity",
        data: marks,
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
    const indexAxis = {
      min: first,
      max: last,
      ticks: { precision: 0, includeBounds: false, maxTicksLimit: 6 },
    };
    return {
      type: "line",
      data: { datasets },
      options: {
        interaction: { mode: "nearest", intersect: false },
        onClick: (_, [hit]) => {
          const sample = hit && datasets[hit.datasetIndex]!.data[hit.index];
          if (sample) shown.select({ index: sample.index, field: sample.field });
        },
        scales: {
          x:
            xField === undefined
              ? { ...valueAxis("Index"), ...indexAxis }
              : { ...valueAxis(layout.fields[xField]!.name), bounds: "data" },
          y: valueAxis(!hasSeries ? title : series.length > 1 ? shown.buffer.name : series[0]!.label),
          marks: { type: "linear", axis: "y", display: false, min: 0, max: 1.02 },
        },
        plugins: {
          legend: { display: !hasSeries && datasets.length > 1 },
          tooltip: {
            callbacks: {
              label: ({ dataset, raw }) => {
                const { y, field } = raw as Sample;
                if (dataset.yAxisID === "marks") return dataset.label;
                return `${dataset.label}: ${formatSide(y, layout.fields[field]!, side)}`;
              },
            },
          },
          zoom: zoomOptions("x", zoomTo),
        },
      },
    };
  });

  const caption = $derived(
    (count > BUCKETS
      ? `Extremes of every ${formatCount(Math.ceil(count / BUCKETS))} elements. Drag or scroll to zoom.`
      : "Every element. Click a point to select it.") +
      (hasSeries && answered.some(({ nonFinite }) => nonFinite.length > 0)
        ? " A cross marks a NaN or an infinity."
        : ""),
  );

  function toggle(toggled: number): void {
    const drawn = series.map((each) => each.field);
    settings.plotSeries = drawn.includes(toggled)
      ? drawn.filter((each) => each !== toggled)
      : [...drawn, toggled];
  }
</script>

{#snippet legend()}
  <Legend
    series={offered.map((each) => ({
      field: each,
      name: layout.fields[each]!.name,
      colour: series.find((drawn) => drawn.field === each)?.colour,
    }))}
    isFull={series.length === MOST_SERIES}
    ontoggle={toggle}
  />
{/snippet}

<PlotFrame
  common={children}
  label="Line plot of {hasSeries ? shown.buffer.name : title}"
  legend={hasSeries ? legend : undefined}
  {config}
  {caption}
  problem={summary.problem ?? lines[0]!.problem}
>
  {#if hasSeries}
    <span class="muted">against</span>
    <Select
      label="Horizontal axis"
      options={[{ value: "index" as const, label: "Index" }, ...fieldOptions(layout)]}
      value={xField ?? "index"}
      onchange={(value: number | "index") => (settings.plotX = value)}
    />
  {/if}
  {#if xField === undefined}
    {#if !hasSeries}<span class="muted">Index</span>{/if}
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
  {/if}
  <Button
    variant="quiet"
    icon={Maximize}
    label="Show all elements"
    onclick={() => (settings.plotSpan = undefined)}
  />
</PlotFrame>
