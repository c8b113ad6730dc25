import type { ChartConfiguration } from "chart.js";
import type {} from "chartjs-plugin-zoom";
import { formatDuration } from "../protocol/format.ts";
import { ACTIVITIES, type TimelineSpan } from "../protocol/profile.ts";
import { linearAxis, type Palette } from "./parts.ts";

interface Bar {
  readonly x: readonly [number, number];
  readonly y: string;
}

/** A timeline of the first run, with a row and a total for each kind of work. */
export function timelineChart(
  spans: readonly TimelineSpan[],
  palette: Palette,
): ChartConfiguration<"bar", Bar[], unknown> {
  const rows = ACTIVITIES.filter((activity) => spans.some((span) => span.activity === activity));
  const totals = rows.map((row) =>
    formatDuration(spans.reduce((total, span) => total + (span.activity === row ? span.durationNs : 0), 0)),
  );
  const colors = spans.map(({ activity }, index) =>
    palette.series(activity === "dispatch" ? 0 : 7, index % 2 ? 0.75 : 1),
  );
  const bars = spans.map(({ activity, startNs, durationNs }): Bar => ({
    x: [startNs, startNs + durationNs],
    y: activity,
  }));
  const rowAxis = {
    type: "category",
    offset: true,
    grid: { display: false },
    ticks: { autoSkip: false },
  } as const;
  return {
    type: "bar",
    data: {
      datasets: [
        { data: bars, backgroundColor: colors, minBarLength: 2, maxBarThickness: 16, borderSkipped: false },
      ],
    },
    options: {
      indexAxis: "y",
      interaction: { mode: "nearest", axis: "xy", intersect: false },
      scales: {
        x: {
          ...linearAxis("the first run, stage by stage", formatDuration),
          max: 1.01 * (bars.at(-1)?.x[1] ?? 0),
        },
        y: { ...rowAxis, labels: rows },
        totals: { ...rowAxis, axis: "y", position: "right", labels: totals, border: { display: false } },
      },
      plugins: {
        legend: { display: false },
        zoom: {
          limits: { x: { min: "original", max: "original" } },
          zoom: { mode: "x", wheel: { enabled: true } },
        },
        tooltip: {
          callbacks: {
            label: ({ dataIndex }) =>
              `${spans[dataIndex]!.label}: ${formatDuration(spans[dataIndex]!.durationNs)}`,
          },
        },
      },
    },
  };
}
