// The building blocks of the profiler's charts. This folder turns results into Chart.js configurations and
// captions without drawing anything, so that the window and the command line show the same charts.
import type { ChartConfiguration, ChartDataset, ChartOptions, LegendItem } from "chart.js";
import { formatDuration } from "../protocol/format.ts";
import type { Statistics } from "../protocol/profile.ts";

/** The colours that a chart is drawn in. */
export interface Palette {
  color(token: "text" | "text-muted" | "error" | "font-sans"): string;
  series(index: number, opacity?: number): string;
}

export interface Point {
  readonly x: number;
  /** NaN leaves a gap. */
  readonly y: number;
  /** The lines of its tooltip. */
  readonly tip?: readonly string[];
}

export type PointChart = ChartConfiguration<"scatter", Point[], unknown>;
export type Series = ChartDataset<"scatter", Point[]>;
export type Axis = NonNullable<NonNullable<ChartOptions<"scatter">["scales"]>[string]>;

/** A legend with more entries would crowd out the chart, so it is hidden. Tooltips still name each point. */
const LONGEST_LEGEND = 10;

/** Only labelled series are in the legend, and only points with a tip have a tooltip. */
export function pointChart(datasets: Series[], x: Axis, y: Axis): PointChart {
  const labelled = datasets.filter(({ label }) => label).length;
  return {
    type: "scatter",
    data: { datasets },
    options: {
      scales: { x, y },
      layout: { padding: { top: 4, right: 8 } },
      interaction: { mode: "point", intersect: true },
      elements: { point: { hitRadius: 6 } },
      plugins: {
        legend: {
          display: labelled > 1 && labelled <= LONGEST_LEGEND,
          onClick: () => {},
          labels: { filter: (item: LegendItem) => !!item.text },
        },
        tooltip: {
          filter: ({ raw }) => (raw as Point).tip !== undefined,
          callbacks: { label: ({ raw }) => [...(raw as Point).tip!] },
        },
      },
    },
  };
}

export function line(data: Point[], color: string, style: Partial<Series> = {}): Series {
  return { data, showLine: true, borderColor: color, backgroundColor: color, pointRadius: 0, ...style };
}

/** The two series that shade the space between `low` and `high`. */
export function band(edges: readonly { x: number; low: number; high: number }[], color: string): Series[] {
  const edge = (key: "low" | "high"): Point[] => edges.map((each) => ({ x: each.x, y: each[key] }));
  const hidden = { borderWidth: 0, pointHitRadius: 0, pointHoverRadius: 0, order: 1 };
  return [line(edge("low"), color, hidden), line(edge("high"), color, { ...hidden, fill: "-1" })];
}

function titled(text: string): { title: { display: true; text: string } } {
  return { title: { display: true, text } };
}

/** A linear axis that starts at zero, so that small differences look small. */
export function linearAxis(title: string, format: (value: number) => string): Axis {
  const ticks = {
    maxTicksLimit: 6,
    includeBounds: false,
    callback: (value: string | number): string => trimZeros(format(+value)),
  };
  return { type: "linear", beginAtZero: true, grace: "5%", ticks, ...titled(title) };
}

/** A logarithmic axis with ticks at the powers of ten, and at 2 and 5 times those if it would have too few. */
export function logarithmicAxis(
  title: string,
  format: (value: number) => string,
  values: readonly number[],
): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const factors = most / least < 100 ? [1, 2, 5] : [1];
  const first = Math.floor(Math.log10(least));
  const marks = Array.from({ length: Math.ceil(Math.log10(most)) - first + 1 }, (_, decade) =>
    factors.map((factor) => Number(`${factor}e${first + decade}`)),
  ).flat();
  const min = marks.findLast((mark) => mark <= least) ?? least;
  const max = marks.find((mark) => mark >= most) ?? most;
  const shown = marks.filter((mark) => mark >= min && mark <= max);
  return {
    type: "logarithmic",
    min,
    max,
    afterBuildTicks: (axis) => void (axis.ticks = shown.map((value) => ({ value }))),
    ticks: { callback: (value) => trimZeros(format(+value)) },
    ...titled(`${title} (log scale)`),
  };
}

/** A category axis that puts `labels` at 0, 1, 2 and so on. */
export function labelAxis(title: string, labels: readonly (string | string[])[], margin: number): Axis {
  return {
    type: "linear",
    min: -margin,
    max: labels.length - 1 + margin,
    afterBuildTicks: (axis) => void (axis.ticks = labels.map((_, value) => ({ value }))),
    ticks: { callback: (value) => labels[+value] },
    ...titled(title),
  };
}

export function formatInterval({ lowNs, highNs }: Pick<Statistics, "lowNs" | "highNs">): string {
  const [low, high] = [formatDuration(lowNs), formatDuration(highNs)];
  const [figure, unit] = low.split(" ");
  return high.endsWith(` ${unit}`) ? `${figure}–${high}` : `${low} – ${high}`;
}

export function describeMedian(statistics: Statistics): string {
  return `${formatDuration(statistics.medianNs)} (${formatInterval(statistics)})`;
}

function trimZeros(text: string): string {
  return /^0( |$)/.test(text) ? "0" : text.replace(/(\.\d*?)0+\b/, "$1").replace(/\.(?!\d)/, "");
}
