import { formatCount, formatDuration } from "../protocol/format.ts";
import type { Measurement } from "../protocol/profile.ts";
import {
  band,
  describeMedian,
  line,
  linearAxis,
  type Palette,
  type PointChart,
  pointChart,
} from "./parts.ts";

/** Plots the samples in the order taken, with the median and its confidence interval, to show drift and outliers. */
export function samplesChart(
  measurements: readonly (Measurement & { readonly label: string })[],
  palette: Palette,
): PointChart {
  // The y axis is capped so that one long stall does not flatten the rest. Samples above the cap are drawn on
  // it as triangles.
  const ceiling = 3 * Math.max(...measurements.map(({ medianNs }) => medianNs));
  const datasets = measurements.flatMap((measurement, index) => {
    const { label, samples, seriesNs, medianNs, lowNs, highNs } = measurement;
    const ends = [0, samples + 1];
    const dots = seriesNs.map((time, at) => ({
      x: 1 + Math.floor((at * samples) / seriesNs.length),
      y: Math.min(time, ceiling),
      tip: [`${label}: ${formatDuration(time)}`],
    }));
    return [
      ...band(
        ends.map((x) => ({ x, low: lowNs, high: highNs })),
        palette.series(index, 0.2),
      ),
      line(
        ends.map((x) => ({ x, y: medianNs, tip: [`median ${describeMedian(measurement)}`] })),
        palette.series(index),
        { label },
      ),
      line(dots, palette.series(index, 0.55), {
        showLine: false,
        clip: 6,
        borderWidth: 0,
        pointRadius: seriesNs.map((time) => (time > ceiling ? 4 : 2)),
        pointStyle: seriesNs.map((time) => (time > ceiling ? "triangle" : "circle")),
      }),
    ];
  });
  const clipped = measurements.some(({ seriesNs }) => seriesNs.some((time) => time > ceiling));
  const last = Math.max(...measurements.map(({ samples }) => samples));
  const x = linearAxis(clipped ? "sample (▲ lies above the scale)" : "sample", formatCount);
  return pointChart(
    datasets,
    {
      ...x,
      max: last + 1,
      grid: { display: false },
      ticks: { ...x.ticks, precision: 0 },
    } as typeof x,
    { ...linearAxis("time", formatDuration), max: clipped ? ceiling : undefined },
  );
}
