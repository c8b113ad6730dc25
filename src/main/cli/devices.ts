import type { DeviceDescription } from "../../protocol/device.ts";
import { formatBytes } from "../../protocol/format.ts";
import { memoryFlagNames } from "../../protocol/memory.ts";
import { Devices } from "../engine/devices.ts";
import { interruptible } from "./lifetime.ts";
import { formatTable, print, printJson, tellDiagnostics } from "./output.ts";

const LINE_WIDTH = 100;

export async function devicesCommand({ json }: { readonly json?: boolean }): Promise<void> {
  const devices = await interruptible((signal) => new Devices().list(signal));
  if (json) printJson(devices);
  else if (devices.length > 0) print(devices.map(formatDevice).join("\n\n"));
  if (devices.length === 0) {
    const help = "install a Vulkan driver, and check VK_ICD_FILENAMES and the loader's other variables";
    tellDiagnostics([{ severity: "warning", message: "no Vulkan device was found", help }]);
  }
}

function formatDevice(device: DeviceDescription): string {
  const { index, name, type, driver, apiVersion, borrowedFrom, unusable, subgroup } = device;
  const features = Object.keys(device.features).filter((feature) => device.features[feature]);
  const limits = Object.entries(device.limits).map(([limit, value]) => [limit, [value].flat().join(" × ")]);
  const heaps = device.memoryHeaps.map((heap) => [
    String(heap.index),
    formatBytes(heap.size),
    heap.deviceLocal ? "device-local" : "",
  ]);
  const types = device.memoryTypes.map((memory) => [
    String(memory.index),
    `heap ${memory.heap}`,
    memoryFlagNames(memory.flags).join(", "),
  ]);
  const queues = device.queueFamilies.map((family) => [
    String(family.index),
    `${family.count} ×`,
    [...family.capabilities, ...(family.timestampValidBits > 0 ? ["timestamps"] : [])].join(", "),
  ]);
  const body = [
    `Vulkan ${apiVersion}, ${driver.name} ${driver.version}${borrowedFrom ? `, from ${borrowedFrom}` : ""}`,
    ...(unusable ? [`Cannot be used: ${unusable}`] : []),
    `Subgroups of ${subgroup.size}: ${subgroup.features.join(", ")}`,
    `Memory heaps\n${indent(formatTable(heaps))}`,
    `Memory types\n${indent(formatTable(types))}`,
    `Queue families\n${indent(formatTable(queues))}`,
    `Features\n${indent(wrap(features.join(", ")))}`,
    `Limits\n${indent(formatTable(limits))}`,
  ];
  return `${index}: ${name} (${type === "cpu" ? "CPU device" : `${type} GPU`})\n${indent(body.join("\n"))}`;
}

function indent(text: string): string {
  return text.replace(/^/gm, "  ");
}

function wrap(text: string): string {
  return text.replace(new RegExp(`(.{1,${LINE_WIDTH}})(?: |$)`, "g"), "$1\n").trimEnd();
}
