import type { ChartConfiguration, TooltipItem } from "chart.js";
import { formatDuration } from "../../protocol/format.ts";
import type { Phase, Stage } from "../../protocol/run.ts";
import { theme } from "../design/theme.svelte.ts";
import type { TimedRun } from "../state/runner.svelte.ts";

/** The axis has at least this many slots, so that a single bar is not as wide as the chart. */
const FEWEST_PLACES = 16;

const STAGE_NAMES: Readonly<Record<Stage, string>> = {
  toolchain: "Build",
  compile: "Compile",
  upload: "Upload",
  "cpu-profile": "CPU profile",
  recompile: "Recompile",
  pipeline: "Pipeline",
  dispatch: "Dispatch",
  verify: "Verify",
  profile: "Profile",
  debug: "Debug",
};

const timeTicks = {
  maxTicksLimit: 5,
  callback: (value: string | number): string =>
    value === 0 ? "0" : formatDuration(Number(value)).replace(/\.0+ |(\.\d*?)0+ /, "$1 "),
};

/** Each run's time on the device, stacked by step. Values are nanoseconds. */
export function runsChart(runs: readonly TimedRun[]): ChartConfiguration<"bar"> {
  const steps = runs.at(-1)?.steps ?? [];

  return {
    type: "bar",
    data: {
      labels: Array.from(
        { length: Math.max(FEWEST_PLACES, runs.length) },
        (_, place) => runs[place]?.number ?? "",
      ),
      datasets: steps.map(({ label }, step) => ({
        label,
        data: runs.map((run) => run.steps[step]?.timeNs ?? 0),
        backgroundColor: runs.map((run) => theme.series(step, run === runs.at(-1) ? 1 : 0.55)),
        categoryPercentage: 0.85,
      })),
    },
    options: {
      interaction: { mode: "index", intersect: false },
      scales: {
        x: { stacked: true, grid: { display: false }, ticks: { autoSkipPadding: 8 } },
        y: { stacked: true, border: { display: false }, ticks: timeTicks },
      },
      plugins: {
        legend: { display: false },
        tooltip: {
          callbacks: {
            title: ([item]) => `Run ${item?.label}`,
            label: ({ dataset, raw }) => `${dataset.label}: ${formatDuration(Number(raw))}`,
          },
        },
      },
    },
  };
}

/** Wall time in each stage of one run, in the order that they began. Values are nanoseconds. */
export function stagesChart(phases: readonly Phase[]): ChartConfiguration<"bar"> {
  const totals = new Map<Stage, number>();
  for (const { stage, durationNs } of phases) totals.set(stage, (totals.get(stage) ?? 0) + durationNs);
  const stages = [...totals.keys()];
  const times = [...totals.values()];
  const category = { grid: { display: false }, border: { display: false } };
  return {
    type: "bar",
    data: {
      labels: stages.map((stage) => STAGE_NAMES[stage]),
      datasets: [
        {
          data: times,
          backgroundColor: stages.map((stage) => theme.series(stage === "dispatch" ? 0 : 7)),
          maxBarThickness: 12,
          minBarLength: 1,
        },
      ],
    },
    options: {
      indexAxis: "y",
      scales: {
        x: {
          border: { display: false },
          ticks: { ...timeTicks, maxTicksLimit: 4, maxRotation: 0, autoSkipPadding: 16 },
        },
        y: { ...category, ticks: { autoSkip: false } },
        figures: {
          ...category,
          type: "category",
          axis: "y",
          position: "right",
          offset: true,
          labels: times.map(formatDuration),
          ticks: { autoSkip: false, crossAlign: "far", color: theme.color("text") },
        },
      },
      plugins: {
        legend: { display: false },
        tooltip: { callbacks: { label: ({ raw }: TooltipItem<"bar">) => formatDuration(Number(raw)) } },
      },
    },
  };
}
