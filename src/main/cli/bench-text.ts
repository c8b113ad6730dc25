import { basename } from "node:path";
import { formatDate, shortDeviceName } from "../../charts/history.ts";
import { describeMedian, formatInterval } from "../../charts/parts.ts";
import { settingColumns } from "../../charts/sweep-table.ts";
import * as wording from "../../charts/wording.ts";
import {
  formatCount,
  formatDuration,
  formatPercent,
  formatPlural,
  formatRate,
} from "../../protocol/format.ts";
import { ACTIVITIES } from "../../protocol/profile.ts";
import type { History, Profile, RaceResult, StepProfile, Sweep, Tuning } from "../../protocol/profile.ts";
import type { Change } from "../profile/baseline.ts";
import { sum } from "../profile/measure/statistics.ts";
import { formatTable } from "./output.ts";

const HOT_LINES = 3;

export function profileText({ device, steps, total, timeline, peaks, notes }: Profile): string[] {
  const stages = ACTIVITIES.flatMap((activity) => {
    const spans = timeline.filter((span) => span.activity === activity);
    if (spans.length === 0 && (activity === "cpu-profile" || activity === "recompile")) return [];
    return `${activity} ${formatDuration(sum(spans.map(({ durationNs }) => durationNs)))}`;
  });
  return [
    wording.describeDevice(device),
    ...steps.flatMap((step, index) => [
      "",
      `${index + 1}. ${step.label}${step.runs > 1 ? `, each of ${formatCount(step.runs)} runs` : ""}`,
      facts([
        ["Median", `${formatDuration(step.medianNs)} (95% interval ${formatInterval(step)})`],
        [
          "Spread",
          `min ${formatDuration(step.minNs)}, p95 ${formatDuration(step.p95Ns)}, noise ${formatPercent(step.noise)}`,
        ],
        ...wording.factsOf(step, peaks),
        ["Hot lines", hotLines(step)],
      ]),
    ]),
    "",
    ...(steps.length > 1 || steps[0]!.runs > 1 ? [`All steps: ${describeMedian(total)}`] : []),
    `First run: ${stages.join(", ")}`,
    ...(peaks
      ? [
          `Measured peaks: ${formatRate(peaks.bytesPerSecond, "B")}, ${formatRate(peaks.flopsPerSecond, "FLOP")}`,
        ]
      : []),
    ...notes,
  ];
}

export function baselineText(changes: readonly Change[]): string[] {
  const rows = changes.map((change) => [
    change.label,
    formatDuration(change.baselineNs),
    formatDuration(change.medianNs),
    wording.describeRatio(change),
    change.verdict,
  ]);
  return ["", formatTable([["step", "baseline", "now", "change", "verdict"], ...rows], [1, 2])];
}

export function sweepText(sweep: Sweep): string[] {
  const { device, points, isSearch, notes = [] } = sweep;
  const columns = settingColumns(sweep);
  const rows = points.map((point) => [
    ...columns.map(({ textOf }) => textOf(point)),
    ...(point.status === "measured"
      ? [
          formatDuration(point.total.medianNs),
          formatInterval(point.total),
          formatRate(point.elementsPerSecond, "elements"),
          (point.heat
            ? wording.describeHeat(point.heat)
            : isSearch
              ? "leads at first"
              : wording.describeSampling(point.total)) + wording.caveatSuffix(point.caveat),
        ]
      : [point.status, "", "", point.reason]),
  ]);
  const headings = [
    ...columns.map(({ label }) => label),
    "median",
    "95% interval",
    "rate",
    isSearch ? "against the leader" : "note",
  ];
  const table = formatTable(
    [headings, ...rows],
    [0, 1, 2].map((column) => columns.length + column),
  );
  const devices = [device, ...points.flatMap((point) => (point.status === "measured" ? [point.device] : []))];
  return [
    ...new Set(devices.map(wording.describeDevice)),
    "",
    table,
    "",
    ...notes,
    wording.describeOutcomes(sweep),
  ];
}

export function tuningText({ sweep, best }: Tuning): string[] {
  return [...sweepText(sweep), ...(best ? [wording.describeWinner(best), wording.describeGain(best)] : [])];
}

export function raceText(race: RaceResult): string[] {
  const { base, challenger, comparison } = race;
  return [
    ...new Set([base, challenger].map(({ device }) => wording.describeDevice(device))),
    "",
    facts(
      [base, challenger].map((side) => [
        side.label + wording.caveatSuffix(side.caveat),
        describeMedian(side),
      ]),
    ),
    "",
    `Verdict on ${challenger.label}: ${wording.describeRaceVerdict(race)} (99% interval ${wording.describeSpeedInterval(comparison)}); ${wording.describeRounds(race)}.`,
    ...[wording.describeUnfairness(race) ?? []].flat(),
    wording.describeOutputs(race),
    ...(base.clock === "wall" ? ["The device gave no usable timestamps, so these are wall times."] : []),
  ];
}

export function historyText({ entries, unreadable }: History): string[] {
  const rows = entries.map((entry, index) => [
    formatDate(entry.date),
    shortDeviceName(entry.device.name),
    describeMedian(entry.total),
    entry.change ? wording.describeVerdict(entry.change) : "",
    wording.describeChanges(entry, entries[index + 1]),
  ]);
  return [
    rows.length > 0
      ? formatTable([["when", "device", "median", "since the last", "what changed"], ...rows])
      : "This experiment has not been profiled yet.",
    ...(unreadable > 0
      ? [`Left out: ${formatPlural(unreadable, "file")}, damaged or from a newer Scoria.`]
      : []),
  ];
}

function facts(pairs: readonly (readonly string[])[]): string {
  return formatTable(pairs.filter(([, text]) => text).map((pair) => ["", ...pair]));
}

function hotLines({ work }: StepProfile): string {
  const hottest = work?.lines.toSorted((a, b) => b.count - a.count).slice(0, HOT_LINES) ?? [];
  return hottest
    .map(({ file, line, count }) => `${basename(file)}:${line} ×${formatCount(count)}`)
    .join(", ");
}
