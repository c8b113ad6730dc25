// The sentences that explain each chart and figure, and the heading that an exported chart carries.
import type { Exportable } from "../protocol/profile.ts";
import { describeDevice } from "./wording.ts";

export const CHARTS = {
  samples: {
    title: "Time of each sample",
    note: "Each dot is one sample. The line is their median, and the band holds the true median with 95% confidence.",
  },
  timeline: {
    title: "The first run, stage by stage",
    note: "Where the first run's time went, with nothing cached. Only the dispatch is the kernel's own work.",
  },
  roofline: {
    title: "Roofline",
    note: "The roof is the device's best rate: memory sets its slope, and arithmetic its flat top. A dot far below it has room to gain.",
  },
  "sweep-lines": {
    title: "Sweep",
    note: "Each dot is one variant's median. The band holds the true median with 95% confidence, so where bands overlap, neither is clearly faster.",
  },
  "sweep-heat-map": {
    title: "Sweep",
    note: "Each cell is the fastest variant with those two settings. A stronger colour is faster.",
  },
  race: {
    title: "Two variants, timed in turns",
    note: "Each dot is one side's turn. A line is that side's median, and its band holds the true median with 95% confidence.",
  },
  history: {
    title: "Time of each profile",
    note: "Each dot is one profile's median for the whole experiment. The band holds the true median with 95% confidence.",
  },
} as const;

export type ChartName = keyof typeof CHARTS;

/** By the label that the window gives each figure. */
export const FIGURE_NOTES: Readonly<Record<string, string>> = {
  Median: "Half of the samples were faster. The range under it holds the true median with 95% confidence.",
  Min: "The fastest sample: the time when nothing else got in the way.",
  p95: "95% of the samples were faster than this.",
  Noise: "The spread of the middle half of the samples, as a share of the median. A busy machine raises it.",
  Shader: "How the kernel runs on the device, and the size of its SPIR-V.",
  Sampling: "Sampling stops when the median is stable, or at the time limit.",
  Rates: "The invocations, bytes and float operations of one run, over the median.",
  Counted: "The work of one run, counted by running the same binary on the CPU.",
  Roofline: "Operations for each byte moved, and the share reached of the device's best rate for such a mix.",
  "On the CPU":
    "The same binary, with no checks, in Node's WebAssembly engine. It is the fastest pass, and is not tuned CPU code.",
};

/** Two lines, so that a picture still says what it shows once it has left Scoria. */
export function exportHeading(chart: ChartName, subject: string, result: Exportable): [string, string] {
  const devices =
    "profile" in result
      ? [result.profile.device]
      : "sweep" in result
        ? [
            result.sweep.device,
            ...result.sweep.points.flatMap((point) => (point.status === "measured" ? point.device : [])),
          ]
        : "race" in result
          ? [result.race.base.device, result.race.challenger.device]
          : result.history.entries.map(({ device }) => device);
  return [`${CHARTS[chart].title}: ${subject}`, [...new Set(devices.map(describeDevice))].join("; ")];
}
