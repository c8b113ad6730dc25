import type { Triple } from "../../compiler/base/target.ts";
import type { DescriptorSlot } from "../../native/descriptor-allocator.ts";
import type { Device } from "../../native/device.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";

/** The properties of a dispatch that device limits apply to, for compiled kernels and other shaders alike. */
export interface DispatchShape {
  readonly workgroup: Triple;
  readonly workgroupMemoryBytes: number;
  readonly pushConstantBytes: number;
  readonly slots: readonly DescriptorSlot[];
}

const AXES = ["x", "y", "z"] as const;

/** The end of each limit's name, and the descriptors that count towards it. */
const DESCRIPTOR_LIMITS: readonly (readonly [string, string, readonly DescriptorSlot["type"][]])[] = [
  ["StorageBuffers", "storage buffer bindings", ["storage"]],
  ["UniformBuffers", "uniform buffer bindings", ["uniform"]],
  ["StorageImages", "storage image bindings", ["storage-image", "storage-texels"]],
  ["SampledImages", "texture bindings", ["texture", "combined", "uniform-texels"]],
  ["Samplers", "sampler bindings", ["sampler", "combined"]],
];

const ADVICE: Readonly<Record<string, string>> = {
  maxComputeWorkGroupInvocations: 'use a smaller "workgroup"',
  maxComputeWorkGroupSize: 'use a smaller "workgroup"',
  maxComputeWorkGroupCount: "use fewer threads on that axis, or a larger workgroup",
  maxComputeSharedMemorySize: "use less workgroup memory",
  maxPushConstantsSize: "pass some of the arguments in a buffer",
  maxPerStageDescriptorStorageBuffers: "use fewer or smaller buffers",
  maxStorageBufferRange: "use a smaller buffer, or a WebAssembly kernel, which binds a large buffer in parts",
  maxUniformBufferRange: "use a smaller buffer, or declare it as a storage buffer",
  maxTexelBufferElements: "use a smaller buffer, or declare it as a storage buffer",
  STORAGE_READ_WITHOUT_FORMAT: "declare the image's format in the shader, as in layout(rgba8)",
  STORAGE_WRITE_WITHOUT_FORMAT: "declare the image's format in the shader, as in layout(rgba8)",
  SAMPLED_IMAGE_FILTER_LINEAR: 'use "filter": "nearest", or a buffer of f16 or u8',
};

export function atMost(
  device: Device,
  limit: string,
  subject: string,
  needed: number,
  axis?: number,
): DeviceNeed {
  const available = device.limit(limit, axis);
  return {
    name: axis === undefined ? limit : `${limit}[${axis}]`,
    subject,
    needed,
    available,
    met: needed <= available,
  };
}

export function findFeatureNeed(device: Device, name: string, subject: string): DeviceNeed {
  const available = device.enabledFeatures.has(name);
  return { name, subject, needed: true, available, met: available };
}

/** The limits that a pipeline depends on. */
export function findPipelineNeeds(
  device: Device,
  { workgroup, workgroupMemoryBytes, pushConstantBytes, slots }: DispatchShape,
): DeviceNeed[] {
  const countOf = (wanted: readonly DescriptorSlot["type"][]): number =>
    slots.filter(({ type }) => wanted.includes(type)).length;
  return [
    atMost(
      device,
      "maxComputeWorkGroupInvocations",
      "workgroup size",
      workgroup[0] * workgroup[1] * workgroup[2],
    ),
    ...workgroup.map((size, axis) =>
      atMost(device, "maxComputeWorkGroupSize", `workgroup size in ${AXES[axis]}`, size, axis),
    ),
    atMost(device, "maxComputeSharedMemorySize", "bytes of workgroup memory", workgroupMemoryBytes),
    atMost(device, "maxPushConstantsSize", "bytes of push constants", pushConstantBytes),
    atMost(
      device,
      "maxBoundDescriptorSets",
      "descriptor sets",
      Math.max(0, ...slots.map(({ set }) => set + 1)),
    ),
    ...DESCRIPTOR_LIMITS.flatMap(([limit, subject, types]) =>
      [`maxPerStageDescriptor${limit}`, `maxDescriptorSet${limit}`].map((name) =>
        atMost(device, name, subject, countOf(types)),
      ),
    ),
    atMost(device, "maxPerStageResources", "bindings", slots.length - countOf(["sampler"])),
  ].filter(({ needed }) => needed !== 0);
}

export function findGroupNeeds(device: Device, groups: Triple): DeviceNeed[] {
  return groups.map((count, axis) =>
    atMost(device, "maxComputeWorkGroupCount", `workgroups in ${AXES[axis]}`, count, axis),
  );
}

export function findRangeNeed(
  device: Device,
  type: "storage" | "uniform",
  name: string,
  byteLength: number,
): DeviceNeed {
  return atMost(
    device,
    type === "storage" ? "maxStorageBufferRange" : "maxUniformBufferRange",
    `bytes of "${name}" in one binding`,
    byteLength,
  );
}

/** Throws an error that names the first need that the device does not meet. */
export function requireNeeds(device: Device, needs: readonly DeviceNeed[]): void {
  const need = needs.find(({ met }) => !met);
  if (!need) return;
  const { name, subject, needed, available } = need;
  const message =
    needed === true
      ? `${subject} needs ${name}, which Scoria cannot have on ${device.description.name}`
      : `${subject}: ${needed} is over the limit of ${available} (${name}) on ${device.description.name}`;
  throw new DeviceError(
    "limit",
    message,
    ADVICE[name.replace(/\[\d]$| for .*/, "")] ?? "choose another device",
  );
}
