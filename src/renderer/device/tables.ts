import type { DeviceDescription, DeviceNeed } from "../../protocol/device.ts";
import { formatBytes, formatCount, formatPlural } from "../../protocol/format.ts";
import { memoryFlagNames } from "../../protocol/memory.ts";
import { noteFor, ROW_NOTES } from "./notes.ts";

export interface Row {
  readonly name: string;
  readonly value: string;
  /** What the figure means. */
  readonly note?: string;
  /** A feature that the device lacks. */
  readonly isAbsent?: boolean;
  /** What the kernel asks of it. */
  readonly need?: { readonly text: string; readonly met: boolean };
}

export const TOPICS = ["Kernel", "Features", "Limits", "Queues", "Memory", "Extensions"] as const;
export type Topic = (typeof TOPICS)[number];

/** The limits that count bytes. */
const BYTE_LIMITS =
  /(Range|MemorySize|ConstantsSize|AllocationSize|BufferSize|AtomSize|Alignment|ImageGranularity|SpaceSize)$/;

function formatLimit(name: string, value: number | readonly number[] | boolean): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "object")
    return value.map((each) => formatLimit(name, each)).join(name.startsWith("maxCompute") ? " × " : ", ");
  if (name === "timestampPeriod") return `${formatCount(value)} ns`;
  const isBytes = BYTE_LIMITS.test(name) && Number.isInteger(value);
  return isBytes ? formatBytes(value) : formatCount(value);
}

function describeNeed({ name, needed, subject }: DeviceNeed): string {
  if (needed === true) return `needed for ${subject}`;
  return BYTE_LIMITS.test(name)
    ? `${formatBytes(needed)} ${subject.replace(/^bytes /, "")}`
    : `${subject}: ${formatCount(needed)}`;
}

/** Everything about a device, by topic, with what a kernel needs beside the rows that it concerns. */
export function tabulate(device: DeviceDescription, needs: readonly DeviceNeed[]): Record<Topic, Row[]> {
  const needOf = (name: string): Row["need"] => {
    const own = needs.filter((need) => need.name.replace(/\[\d]$/, "") === name);
    return own.length === 0
      ? undefined
      : { text: own.map(describeNeed).join("; "), met: own.every(({ met }) => met) };
  };
  const rowsOf = (entries: [string, number | readonly number[] | boolean][]): Row[] =>
    entries
      .map(([name, value]) => ({
        name,
        value: formatLimit(name, value),
        note: noteFor(name),
        isAbsent: value === false,
        need: needOf(name),
      }))
      .sort((a, b) => a.name.localeCompare(b.name));
  const subgroupFeatures = device.subgroup.features.map((name): [string, boolean] => [
    `subgroup${name.replace(/^./, (first) => first.toUpperCase())}`,
    true,
  ]);
  return {
    Kernel: needs.map((need) => ({
      name: need.name,
      value: formatLimit(need.name, need.available),
      note: noteFor(need.name),
      need: { text: describeNeed(need), met: need.met },
    })),
    Features: rowsOf([...Object.entries(device.features), ...subgroupFeatures]),
    Limits: rowsOf([...Object.entries(device.limits), ["subgroupSize", device.subgroup.size]]),
    Queues: device.queueFamilies.map(({ index, count, capabilities, timestampValidBits }) => ({
      name: `Queue family ${index}`,
      note: ROW_NOTES.queues,
      value: `${formatPlural(count, "queue")}: ${capabilities.join(", ")}; ${timestampValidBits ? `${timestampValidBits}-bit` : "no"} timestamps`,
    })),
    Memory: [
      ...device.memoryHeaps.map(({ index, size, deviceLocal }) => ({
        name: `Heap ${index}`,
        note: ROW_NOTES.heap,
        value: `${formatBytes(size)}${deviceLocal ? ", device-local" : ""}`,
      })),
      ...device.memoryTypes.map(({ index, heap, flags }) => ({
        name: `Memory type ${index}`,
        note: ROW_NOTES.memoryType,
        value: [`heap ${heap}`, ...memoryFlagNames(flags)].join(", "),
      })),
    ],
    Extensions: device.extensions.map((name) => ({ name, value: "yes", need: needOf(name) })),
  };
}

/** Whether a row has every word of `search`, in any order and case. */
export function matches({ name, value, need }: Row, search: string): boolean {
  const text = `${name} ${value} ${need?.text ?? ""}`.toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}
