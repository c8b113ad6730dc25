import { formatDuration, formatPlural } from "../../protocol/format.ts";
import type { Difference, Tolerance, VerifyReport } from "../../protocol/reference.ts";

export interface VerifyOutcome {
  readonly tone: "good" | "warning" | "error";
  readonly text: string;
}

export function outcomeOf({
  ok,
  identical,
  executions,
  races,
  doubts,
  buffers,
  skippedSteps,
}: VerifyReport): VerifyOutcome {
  if (races) return { tone: "error", text: `${formatPlural(races, "race")} found` };
  if (!ok)
    return {
      tone: "error",
      text: buffers.some((buffer) => !buffer.ok) ? "Differs from the CPU" : "Failed on the CPU",
    };
  if (executions === 0) return { tone: "warning", text: "Nothing was verified" };
  if (buffers.length === 0)
    return { tone: "warning", text: "Nothing was compared: no checked step writes a buffer" };
  const match = identical ? "Matches the CPU exactly" : "Matches the CPU within tolerance";
  if (doubts > 0) return { tone: "warning", text: `${match}, but both may be wrong` };
  if (skippedSteps.length === 0) return { tone: "good", text: match };
  return { tone: "warning", text: `${match}, with ${formatPlural(skippedSteps.length, "step")} unchecked` };
}

export function describeWork({ executions, cpuNs, races, skippedSteps }: VerifyReport): string {
  const facts = [
    executions > 0 &&
      `${formatPlural(executions, "dispatch", "dispatches")} in ${formatDuration(cpuNs)} on the CPU`,
    executions > 0 && races === 0 && "no races",
    skippedSteps.length > 0 && "a shader has no WebAssembly to run on the CPU",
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
