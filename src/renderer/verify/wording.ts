import { formatDuration, formatPlural } from "../../protocol/format.ts";
import type { Difference, Tolerance, VerifyReport } from "../../protocol/reference.ts";
import { describeSecondDevices, referencesOf } from "../../protocol/reference.ts";

export interface VerifyOutcome {
  readonly tone: "good" | "warning" | "error";
  readonly text: string;
}

export function outcomeOf(report: VerifyReport): VerifyOutcome {
  const { ok, identical, executions, races, doubts, buffers, skippedSteps } = report;
  const references = referencesOf(report);
  if (races) return { tone: "error", text: `${formatPlural(races, "race")} found` };
  if (!ok)
    return {
      tone: "error",
      text: buffers.some((buffer) => !buffer.ok) ? `Differs from ${references}` : "Failed on the CPU",
    };
  if (executions === 0) return { tone: "warning", text: "Nothing was verified" };
  if (buffers.length === 0)
    return { tone: "warning", text: "Nothing was compared: no checked step writes a buffer" };
  const match = `Matches ${references} ${identical ? "exactly" : "within tolerance"}`;
  if (doubts > 0) return { tone: "warning", text: `${match}, but both may be wrong` };
  if (skippedSteps.length === 0) return { tone: "good", text: match };
  return { tone: "warning", text: `${match}, with ${formatPlural(skippedSteps.length, "step")} unchecked` };
}

export function describeWork(report: VerifyReport): string {
  const { cpuExecutions, cpuNs, races, skippedSteps } = report;
  const facts = [
    cpuExecutions > 0 &&
      `${formatPlural(cpuExecutions, "dispatch", "dispatches")} in ${formatDuration(cpuNs)} on the CPU`,
    races === 0 && "no races",
    ...describeSecondDevices(report),
    skippedSteps.length > 0 && "a shader needs a second device that can run it",
  ];
  return facts.filter(Boolean).join(" · ");
}

const brief = (value: number): string => String(Number(value.toPrecision(3)));

export function describeTolerance({ ulp, relative, absolute, outliers }: Tolerance): string {
  const bounds = [
    ulp && `${brief(ulp)} ULP`,
    relative && `${brief(relative)} relative`,
    absolute && `±${brief(absolute)}`,
  ];
  const allowed = bounds.filter(Boolean).join(" or ") || "exact";
  return outliers ? `${allowed}, ${brief(100 * outliers)}% outliers` : allowed;
}

export function describeIndex({ index, field }: Difference): string {
  return `[${index}]${field && `.${field}`}`;
}

export function describeDistance({ ulp, absolute }: Difference): string {
  return [absolute !== undefined && brief(absolute), ulp !== undefined && `${brief(ulp)} ULP`]
    .filter(Boolean)
    .join(", ");
}
