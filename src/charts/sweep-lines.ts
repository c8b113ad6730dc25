import { deviceLabel } from "../protocol/device-label.ts";
import { formatDuration, formatRate } from "../protocol/format.ts";
import type { Sweep, SweepPoint } from "../protocol/profile.ts";
import {
  band,
  describeMedian,
  labelAxis,
  line,
  linearAxis,
  logarithmicAxis,
  type Palette,
  type PointChart,
  pointChart,
} from "./parts.ts";

export type Metric = "time" | "rate";

export interface Reading {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export const METRICS: Readonly<Record<Metric, { title: string; format: (value: number) => string }>> = {
  time: { title: "median time", format: formatDuration },
  rate: {
    title: "elements per second",
    format: (rate) => formatRate(rate, "elements").replace(/ ?elements\/s$/, ""),
  },
};

/** Past this ratio of largest to smallest, a linear scale hides the small values. */
const WIDEST_LINEAR_RANGE = 10;

export function readingOf(point: SweepPoint, metric: Metric): Reading | undefined {
  if (point.status !== "measured") return undefined;
  const { medianNs, lowNs, highNs } = point.total;
  if (metric === "time") return { value: medianNs, low: lowNs, high: highNs };
  const value = point.elementsPerSecond;
  return { value, low: (value * medianNs) / highNs, high: (value * medianNs) / lowNs };
}

export function tipOf(point: SweepPoint): string[] {
  if (point.status !== "measured") return [point.label, `${point.status}: ${point.reason.slice(0, 80)}`];
  return [
    point.label,
    describeMedian(point.total),
    formatRate(point.elementsPerSecond, "elements"),
    deviceLabel(point.device),
  ];
}

/** The dimension `across` runs along the x axis, and each combination of the others is a line. */
export function sweepLinesChart(
  { dimensions, points }: Sweep,
  across: number,
  metric: Metric,
  palette: Palette,
): PointChart {
  const lines = new Map<string, SweepPoint[]>();
  for (const point of points) {
    const others = dimensions.map(({ label, values }, index) => `${label} ${values[point.at[index]!]}`);
    const name = others.toSpliced(across, 1).join(", ");
    lines.set(name, [...(lines.get(name) ?? []), point]);
  }
  const gap = { value: NaN, low: NaN, high: NaN };
  const datasets = [...lines]
    .filter(([, members]) => members.some(isMeasured))
    .flatMap(([label, members], index) => {
      const readings = members
        .map((point) => ({ x: point.at[across]!, tip: tipOf(point), ...(readingOf(point, metric) ?? gap) }))
        .sort((a, b) => a.x - b.x);
      const medians = readings.map(({ x, value, tip }) => ({ x, y: value, tip }));
      return [
        ...band(readings, palette.series(index, 0.18)),
        line(medians, palette.series(index), { label, pointRadius: 3 }),
      ];
    });

  const marks = dimensions[across]!.values.map((value, index) => {
    const here = points.filter(({ at }) => at[across] === index);
    return here.length === 0 || here.some(isMeasured) ? value : [value, here[0]!.status];
  });
  const { title, format } = METRICS[metric];
  const extremes = points
    .map((point) => readingOf(point, metric))
    .flatMap((each) => (each ? [each.low, each.high] : []));
  const wide = extremes.length > 0 && Math.max(...extremes) > WIDEST_LINEAR_RANGE * Math.min(...extremes);
  return pointChart(
    datasets,
    labelAxis(dimensions[across]!.label, marks, 0.3),
    wide ? logarithmicAxis(title, format, extremes) : linearAxis(title, format),
  );
}

function isMeasured({ status }: SweepPoint): boolean {
  return status === "measured";
}
