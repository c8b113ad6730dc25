import { formatDuration } from "../protocol/format.ts";
import type { RunRecord } from "../protocol/profile.ts";
import {
  band,
  describeMedian,
  labelAxis,
  line,
  linearAxis,
  type Palette,
  type PointChart,
  pointChart,
} from "./parts.ts";

/** Total time from the oldest run to the newest, with a line for each device. `runs` are newest first. */
export function historyChart(runs: readonly RunRecord[], palette: Palette): PointChart {
  const ordered = runs.toReversed().map((run, x) => ({ ...run, x }));
  const devices = [...new Set(ordered.map(({ device }) => device.name))];
  const datasets = devices.flatMap((label, index) => {
    const own = ordered.filter(({ device }) => device.name === label);
    const medians = own.map(({ x, total, date }) => ({
      x,
      y: total.medianNs,
      tip: [formatDate(date), describeMedian(total)],
    }));
    return [
      ...band(
        own.map(({ x, total }) => ({ x, low: total.lowNs, high: total.highNs })),
        palette.series(index, 0.18),
      ),
      line(medians, palette.series(index), { label: shortDeviceName(label), pointRadius: 3 }),
    ];
  });
  const numbers = ordered.map(({ x }) => String(x + 1));
  // One noisy run's band must not flatten the medians.
  const ceiling = 2 * Math.max(...ordered.map(({ total }) => total.medianNs));
  const isCut = ordered.some(({ total }) => total.highNs > ceiling);
  const times = { ...linearAxis("median time", formatDuration), ...(isCut && { max: ceiling }) };
  return pointChart(datasets, labelAxis("run", numbers, 0.25), times);
}

/** Formats an ISO date in local time. */
export function formatDate(date: string): string {
  return new Date(date).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

/** The device's name without the details that drivers add in brackets. */
export function shortDeviceName(name: string): string {
  return name.replace(/ \(.*\)$/, "");
}
