import type { DeviceDescription } from "./device.ts";
import { formatBytes, formatPlural } from "./format.ts";
import type { DeviceChoice } from "./run.ts";

export const CHECK_AREAS = [
  "numbers",
  "control",
  "slices",
  "barriers",
  "atomics",
  "subgroups",
  "timestamps",
  "memory",
] as const;

export type CheckArea = (typeof CHECK_AREAS)[number];

/** A `warning` is lawful behaviour that Scoria does not expect. A check is `skipped` if the device cannot run it. */
export type CheckStatus = "passed" | "warning" | "failed" | "skipped";

export interface CheckResult {
  readonly area: CheckArea;
  readonly name: string;
  readonly status: CheckStatus;
  /** What went wrong, or what was measured. */
  readonly details: readonly string[];
}

export interface DeviceCheckup {
  readonly device: Pick<
    DeviceDescription,
    | "index"
    | "name"
    | "type"
    | "vendorId"
    | "deviceId"
    | "apiVersion"
    | "driver"
    | "borrowedFrom"
    | "subgroup"
    | "memoryHeaps"
    | "memoryTypes"
  >;
  /** Why it was not checked. */
  readonly unusable?: string;
  /** What the compiler was told of it: the fields of its `Target` that are set. */
  readonly traits: readonly string[];
  readonly checks: readonly CheckResult[];
}

/** Nothing in it names the user, the computer or a folder. */
export interface DoctorReport {
  /** Some check ran, and none failed. */
  readonly ok: boolean;
  /** False while checks are still to come. */
  readonly isComplete: boolean;
  readonly system: {
    readonly scoria: string;
    readonly runtime: string;
    readonly os: string;
    readonly processor: string;
    /** The variables that steer Vulkan, as `NAME=VALUE`, with only the last part of each path. */
    readonly variables: readonly string[];
  };
  /** Why no device was checked. */
  readonly problem?: string;
  readonly devices: readonly DeviceCheckup[];
}

export interface DoctorApi {
  /** Checks one device, or all, in processes of its own, so the buffers of the last run stay. */
  doctor(device?: DeviceChoice): Promise<DoctorReport>;
}

export interface DoctorEvents {
  /** The report so far, before each check. */
  doctorProgress(report: DoctorReport): void;
}

const MARKS: Readonly<Record<CheckStatus, string>> = {
  passed: "ok",
  warning: "WARN",
  failed: "FAIL",
  skipped: "skip",
};

/** "26 passed, 1 failed" */
function countChecks(checks: readonly CheckResult[]): string {
  return (["failed", "warning", "passed", "skipped"] as const)
    .map((status) => ({ status, count: checks.filter((check) => check.status === status).length }))
    .filter(({ count }) => count > 0)
    .map(({ status, count }) => (status === "warning" ? formatPlural(count, status) : `${count} ${status}`))
    .join(", ");
}

export function describeVerdict({ ok, isComplete, problem, devices }: DoctorReport): string {
  if (problem) return `No device was checked: ${problem}`;
  const counts = countChecks(devices.flatMap(({ checks }) => checks));
  if (!isComplete) return `Stopped before the end: ${counts || "no check had finished"}`;
  return `${ok ? "No fault was found" : "Faults were found"}: ${counts}`;
}

/** Plain text, to paste into a bug report. */
export function formatDoctorReport(report: DoctorReport): string {
  const { scoria, runtime, os, processor, variables } = report.system;
  const system = [`Scoria ${scoria} on ${runtime}`, `${os}, ${processor}`, ...variables].join("\n");
  return [system, ...report.devices.map(formatCheckup), describeVerdict(report)].join("\n\n");
}

function formatCheckup({ device, unusable, traits, checks }: DeviceCheckup): string {
  const { index, name, type, vendorId, deviceId, apiVersion, driver, borrowedFrom } = device;
  const id = [vendorId, deviceId].map((number) => number.toString(16).padStart(4, "0")).join(":");
  const heaps = device.memoryHeaps.map(
    ({ size, deviceLocal }) => `${formatBytes(size)} ${deviceLocal ? "local" : "host"}`,
  );
  return [
    `Device ${index}: ${name} (${type}, ${id})`,
    `Vulkan ${apiVersion}, ${driver.name} ${driver.version}${borrowedFrom ? `, from ${borrowedFrom}` : ""}`,
    `Subgroups of ${device.subgroup.size}; heaps of ${heaps.join(", ")}`,
    ...(traits.length > 0 ? [`Compiled for: ${traits.join(", ")}`] : []),
    ...(unusable ? [`Not checked: ${unusable}`] : []),
    ...checks.flatMap((check) => [
      `${MARKS[check.status].padEnd(4)}  ${check.area}: ${check.name}`,
      ...check.details.map((detail) => `        ${detail}`),
    ]),
  ].join("\n  ");
}
