import { describeShaderFacts } from "../../charts/wording.ts";
import { typeLabel } from "../../experiment/data/element-type.ts";
import { describeTolerance } from "../../experiment/tolerance.ts";
import {
  formatBytes,
  formatCount,
  formatDuration,
  formatPlural,
  formatShape,
} from "../../protocol/format.ts";
import { deviceLabel } from "../../protocol/device-label.ts";
import { describeSecondDevices, referencesOf, type VerifyReport } from "../../protocol/reference.ts";
import type { PrintedLine, RunReport, StepReport } from "../../protocol/run.ts";
import { formatTable, shortPath } from "./output.ts";

/** What `scoria run` prints without `--json`. Its errors go to standard error, apart from this. */
export function formatRun(report: RunReport): string {
  const { device, steps, buffers, prints, printsDropped, expectations, verify } = report;
  const bufferRows = buffers.map(({ name, type, shape, byteLength }) => [
    name,
    typeLabel(type),
    formatShape(shape),
    formatBytes(byteLength),
  ]);
  const sections = [
    [
      ...prints.map(formatPrint),
      ...(printsDropped > 0
        ? [
            `… and ${formatCount(printsDropped)} more ${printsDropped === 1 ? "line" : "lines"}, past the limit`,
          ]
        : []),
    ],
    [deviceLabel(device)],
    [formatTable([["Step", "Threads", "Runs", "Time", "Shader"], ...steps.map(stepRow)], [1, 2, 3])],
    [formatTable([["Buffer", "Type", "Elements", "Size"], ...bufferRows], [2, 3])],
    [
      ...expectations.map(({ ok, buffer }) => `${mark(ok)} "${buffer}" is ${ok ? "" : "not "}as expected`),
      ...(verify ? formatVerdicts(verify) : []),
    ],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n");
}

function stepRow(step: StepReport): string[] {
  const { label, threads, runs, timeNs, clock } = step;
  const axes = threads.slice(0, Math.max(1, threads.findLastIndex((count) => count > 1) + 1));
  return [
    label,
    formatShape(axes),
    formatCount(runs),
    formatDuration(timeNs),
    describeShaderFacts(step),
    clock === "wall" ? "wall time" : "",
  ];
}

function formatPrint({ file = "", line, invocation, text }: PrintedLine): string {
  return `${shortPath(file)}${line === undefined ? "" : `:${line}`}: [${invocation}] ${text}`;
}

function formatVerdicts(verify: VerifyReport): string[] {
  const { identical, executions, buffers, races, doubts, skippedSteps } = verify;
  const skipped = skippedSteps.map((step) => `! step ${step + 1} was not checked: see the warning`);
  if (executions === 0) return skipped;
  const references = referencesOf(verify);
  const matches = verify.ok || (Boolean(races) && buffers.every(({ ok }) => ok));
  const inexact = buffers.filter((buffer) => buffer.ok && buffer.inexact + buffer.differing > 0);
  const match = `matches ${references}${identical ? " exactly" : ""}`;
  const matchVerdict =
    doubts > 0
      ? `! ${match}, but both may be wrong: see the ${doubts > 1 ? "warnings" : "warning"}`
      : `${mark(true)} ${match}`;
  return [
    matches && buffers.length === 0
      ? `! nothing was compared with ${references}, because no checked step writes a buffer`
      : matches
        ? matchVerdict
        : `${mark(false)} differs from ${references}`,
    ...describeSecondDevices(verify).map((text) => `  ${text}`),
    ...inexact.map(({ buffer, tolerance }) => `  "${buffer}" is within ${describeTolerance(tolerance)}`),
    ...(races === undefined ? [] : [`${mark(races === 0)} ${formatPlural(races, "race")} found`]),
    ...skipped,
  ];
}

function mark(ok: boolean): string {
  return ok ? "✓" : "✗";
}
