<script lang="ts">
  import Maximize from "@lucide/svelte/icons/maximize";
  import type { ChartConfiguration, Point } from "chart.js";
  import { layoutOf } from "../../../experiment/data/element-type.ts";
  import { formatCount, formatPlural } from "../../../protocol/format.ts";
  import { theme } from "../../design/theme.svelte.ts";
  import { formatFigure, finiteRangeOf } from "../../state/viewer/figures.ts";
  import { LiveQuery } from "../../state/viewer/live-query.svelte.ts";
  import type { Interval } from "../../state/viewer/settings.svelte.ts";
  import { viewer } from "../../state/viewer/viewer.svelte.ts";
  import Button from "../../widgets/Button.svelte";
  import Select from "../../widgets/Select.svelte";
  import { valueAxis, zoomOptions, type PlotProps } from "./plot.ts";
  import PlotFrame from "./PlotFrame.svelte";

  const { shown, field, title, children }: PlotProps = $props();

  /** Every field that could go along the x axis: this buffer's other fields, then those of buffers of equal length. */
  const candidates = $derived.by(() => {
    const others = viewer.buffers.filter(
      ({ name, length }) => name !== shown.buffer.name && length === shown.length,
    );
    const own = shown.viewOf(shown.side === "other" ? "other" : "subject");
    const all = [own, ...others.map(({ name, type }) => ({ name, type }))].flatMap((view) =>
      (view === own ? shown.layout : layoutOf(view.type)).fields.map(({ name }, number) => {
        const label = name ? `${view.name}.${name}` : view.name;
        return { view, field: number, value: label, label };
      }),
    );
    return [...all.toSpliced(field, 1), all[field]!];
  });
  const x = $derived(candidates.find(({ value }) => value === shown.settings.scatterX) ?? candidates[0]!);
  const axes = $derived(`${x.label} ${title}`);
  let lastZoom: { axes: string; x: Interval; y: Interval } | undefined = $state.raw();
  const zoomed = $derived.by(() => (lastZoom?.axes === axes ? lastZoom : undefined));

  const isOneView = $derived(JSON.stringify(x.view) === JSON.stringify(shown.view));
  const otherSummary = new LiveQuery<"summary">(() =>
    isOneView ? undefined : { kind: "summary", view: x.view },
  );
  const ySummary = new LiveQuery<"summary">(() => ({ kind: "summary", view: shown.view }));
  const xSummary = $derived(isOneView ? ySummary : otherSummary);
  const xRange = $derived(zoomed?.x ?? finiteRangeOf([xSummary.result?.fields[x.field]]));
  const yRange = $derived(zoomed?.y ?? finiteRangeOf([ySummary.result?.fields[field]]));
  const points = new LiveQuery<"scatter">(
    () =>
      xRange &&
      yRange && {
        kind: "scatter",
        view: shown.view,
        field,
        x: x.view,
        xField: x.field,
        xRange: [...xRange],
        yRange: [...yRange],
      },
  );

  const config = $derived.by((): ChartConfiguration<"scatter", Point[]> | undefined => {
    if (!points.result) return undefined;
    const { indices, xs, ys } = points.result;
    const data = xs.map((value, point) => ({ x: value, y: ys[point]! }));
    const selected = indices.indexOf(shown.cell?.index ?? -1);
    const pointAt = (dataset: number, index: number): number => (dataset === 0 ? index : selected);
    const look = { backgroundColor: theme.series(0, 0.7), pointBorderWidth: 0 };
    const limits = (span: Interval | undefined): object => ({ min: span?.[0], max: span?.[1] });
    return {
      type: "scatter",
      data: {
        // A radius for each point would make the chart work out each one's options, so the selected one is a set of its own.
        datasets: [
          { ...look, data, pointRadius: data.length > 500 ? 1.5 : 3 },
          ...(selected < 0 ? [] : [{ ...look, data: [data[selected]!], pointRadius: 6 }]),
        ],
      },
      options: {
        onClick: (_, [hit]) =>
          hit && shown.select({ index: indices[pointAt(hit.datasetIndex, hit.index)]!, field }),
        scales: {
          x: { ...valueAxis(x.label), ...limits(zoomed?.x) },
          y: { ...valueAxis(title), ...limits(zoomed?.y) },
        },
        plugins: {
          legend: { display: false },
          tooltip: {
            filter: ({ datasetIndex }) => datasetIndex === 0,
            callbacks: {
              label: ({ dataIndex: at }) =>
                `${formatCount(indices[at]!)}: ${formatFigure(xs[at]!)}, ${formatFigure(ys[at]!)}`,
            },
          },
          zoom: zoomOptions("xy", (spanX, spanY) => (lastZoom = { axes, x: spanX, y: spanY })),
        },
      },
    };
  });

  const shownCount = $derived(points.result?.indices.length ?? 0);
  const caption = $derived(
    shownCount === shown.length
      ? formatPlural(shownCount, "point")
      : `${formatCount(shownCount)} points stand for ${formatCount(shown.length)}; outliers are kept. Drag to zoom.`,
  );
  const isEmpty = $derived(xSummary.result && ySummary.result && !(xRange && yRange));
</script>

<PlotFrame
  common={children}
  label="Scatter plot of {title} against {x.label}"
  {config}
  {caption}
  problem={points.problem ??
    ySummary.problem ??
    xSummary.problem ??
    (isEmpty ? "There are no finite values to plot." : undefined)}
>
  <span class="muted">against</span>
  <Select
    label="Horizontal axis"
    options={candidates}
    value={x.value}
    onchange={(value) => (shown.settings.scatterX = value)}
  />

  <Button variant="quiet" icon={Maximize} label="Show all points" onclick={() => (lastZoom = undefined)} />
</PlotFrame>
