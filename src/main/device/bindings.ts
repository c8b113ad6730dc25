import { alignUp } from "../../common/align-up.ts";
import type { LayoutBinding } from "../../compiler/base/compiled-kernel.ts";
import { viewOf } from "../../experiment/data/number-types.ts";
import type { BufferRange, DeviceBuffer } from "../../native/buffer.ts";
import type { Device } from "../../native/device.ts";
import type { Descriptor, DispatchOperation, SingleOperation } from "../../native/operations.ts";
import type { Samplers } from "../../native/samplers.ts";
import type { Dispatch, KernelDispatch, ShaderDispatch } from "../../protocol/device-api.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";
import {
  countTexels,
  describeImage,
  type BufferBinding,
  type ShaderBinding,
  type Texels,
} from "../../protocol/resources.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import { findDescriptorNeeds } from "./image-needs.ts";
import type { PlannedLaunch } from "./launches.ts";
import { needsMirror, viewBuffer } from "./mirrors.ts";
import { findFeatureNeed, findGroupNeeds, findRangeNeed } from "./needs.ts";
import type { WorkBuffers } from "./work-buffers.ts";

/** Everything that a launch can bind. */
export interface Resources {
  readonly buffers: HeldBuffers;
  readonly scratch: DeviceBuffer | undefined;
  readonly state: DeviceBuffer | undefined;
  readonly reports: BufferRange | undefined;
  readonly work: WorkBuffers;
  readonly samplers: Samplers;
}

/** Vulkan takes push constants in whole words. */
function padToWords(bytes: Uint8Array): Uint8Array {
  if (bytes.length % 4 === 0) return bytes;
  const padded = new Uint8Array(alignUp(bytes.length, 4));
  padded.set(bytes);
  return padded;
}

export function heldName({ aliases }: KernelDispatch, name: string): string {
  return aliases && Object.hasOwn(aliases, name) ? (aliases[name] ?? name) : name;
}

/** One way in which a dispatch reaches a held buffer. */
export interface BufferUse {
  readonly buffer: string;
  readonly reads: boolean;
  readonly writes: boolean;
  readonly texels?: Texels;
}

export function bufferUsesOf(dispatch: Dispatch): BufferUse[] {
  if ("kernel" in dispatch) {
    return dispatch.kernel.layout.bindings.flatMap((binding) =>
      binding.kind === "buffer"
        ? { buffer: heldName(dispatch, binding.name), reads: binding.reads, writes: binding.writes }
        : [],
    );
  }
  const bound = dispatch.bindings.flatMap((binding): BufferUse | [] => {
    if (binding.type === "sampler") return [];
    if ("texels" in binding) return binding;
    return {
      buffer: binding.buffer,
      reads: true,
      writes: binding.type === "storage" && binding.writes !== false,
    };
  });
  return [
    ...bound,
    ...(dispatch.addresses ?? []).map(({ buffer, writes }) => ({ buffer, reads: true, writes })),
  ];
}

/** Of a buffer that is bound in parts, only the first, which is the longest. */
function boundRanges(dispatch: Dispatch): readonly Pick<BufferBinding, "type" | "buffer" | "length">[] {
  if (!("kernel" in dispatch))
    return dispatch.bindings.flatMap((binding) =>
      binding.type === "sampler" || "texels" in binding ? [] : binding,
    );
  return dispatch.kernel.layout.bindings.flatMap((binding) =>
    binding.kind === "buffer" && !binding.range?.offset
      ? { type: "storage", buffer: heldName(dispatch, binding.name), length: binding.range?.length }
      : [],
  );
}

/** What a dispatch's buffers and grid ask of the device. A buffer that is not there yet asks nothing. */
export function findLaunchNeeds(device: Device, dispatch: Dispatch, buffers: HeldBuffers): DeviceNeed[] {
  // A kernel's grid is split to fit, so it has no need of its own.
  const needs = "kernel" in dispatch ? [] : findGroupNeeds(device, dispatch.groups);
  for (const { type, buffer, length = buffers.find(buffer)?.buffer.size } of boundRanges(dispatch)) {
    if (length !== undefined) needs.push(findRangeNeed(device, type, buffer, length));
  }
  if ("kernel" in dispatch) return needs;
  if (dispatch.addresses?.length)
    needs.push(findFeatureNeed(device, "bufferDeviceAddress", "a buffer's address"));
  return [...needs, ...dispatch.bindings.flatMap((binding) => findDescriptorNeeds(device, binding))];
}

function bindKernel(
  dispatch: KernelDispatch,
  binding: LayoutBinding,
  launch: PlannedLaunch,
  resources: Resources,
): BufferRange {
  switch (binding.kind) {
    case "constants":
      return resources.work.constants(binding.words).whole;
    case "scratch":
      return { buffer: resources.scratch as DeviceBuffer, offset: 0, size: launch.plan.scratchBytes };
    case "state":
      return { buffer: resources.state as DeviceBuffer, offset: 0, size: launch.plan.stateBytes };
    case "report":
      return bindReport(launch, resources);
    case "buffer": {
      const name = heldName(dispatch, binding.name);
      const { buffer } = resources.buffers.get(name);
      if (!binding.range) return buffer.whole;
      const { offset, length } = binding.range;
      if (offset + length > buffer.size)
        throw new DeviceError("request", `buffer "${name}" is smaller than the kernel was compiled for`);
      return { buffer, offset, size: Math.max(4, length) };
    }
  }
}

function bindReport({ report }: PlannedLaunch, { reports }: Resources): BufferRange {
  return { buffer: reports!.buffer, offset: report!.offset, size: report!.size };
}

function bindDescriptor(binding: ShaderBinding, { buffers, samplers }: Resources): Descriptor {
  if (binding.type === "sampler") return { sampler: samplers.get(binding.sampler) };
  const held = buffers.get(binding.buffer);
  const { buffer, byteLength } = held;
  if (!("texels" in binding))
    return { buffer, offset: 0, size: Math.min(binding.length ?? Infinity, buffer.size) };
  const { texels, sampler } = binding;
  if (countTexels(texels) * (texels.convertedFrom?.stride ?? texels.format.bytes) > byteLength)
    throw new DeviceError("request", `buffer "${binding.buffer}" is too small for ${describeImage(texels)}`);
  const view = needsMirror(texels) ? held.mirrors.get(held, texels).descriptor : viewBuffer(buffer, texels);
  return { ...view, sampler: sampler && samplers.get(sampler) };
}

function bindShader(
  { bindings, report }: ShaderDispatch,
  launch: PlannedLaunch,
  resources: Resources,
): Descriptor[] {
  const descriptors = bindings.map((binding) => bindDescriptor(binding, resources));
  return report ? [...descriptors, bindReport(launch, resources)] : descriptors;
}

/** The push constants, with the addresses that the buffers have now. */
function withAddresses(pushConstants: Uint8Array, dispatch: Dispatch, { buffers }: Resources): Uint8Array {
  if ("kernel" in dispatch || !dispatch.addresses) return pushConstants;
  const bytes = Uint8Array.from(pushConstants);
  for (const { buffer: name, pushOffset, isKept } of dispatch.addresses) {
    const { buffer } = buffers.get(name);
    if (isKept) buffer.isPinned = true;
    if (pushOffset !== undefined) viewOf(bytes).setBigUint64(pushOffset, buffer.address, true);
  }
  return bytes;
}

/** For each of a launch's dispatches, the fills that must come before it, and the dispatch. */
export function lowerParts(
  launch: PlannedLaunch,
  resources: Resources,
): { fills: SingleOperation[]; dispatch: DispatchOperation }[] {
  const { dispatch, plan, pipeline, cost } = launch;
  const layout = "kernel" in dispatch ? dispatch.kernel.layout.bindings : [];
  const bindings =
    "kernel" in dispatch
      ? layout.map((binding) => bindKernel(dispatch, binding, launch, resources))
      : bindShader(dispatch, launch, resources);
  const fills = layout.flatMap((binding, index): SingleOperation[] =>
    binding.kind === "state" || (binding.kind === "scratch" && !binding.mayBeDirty)
      ? [{ kind: "fill", range: bindings[index] as BufferRange, word: 0 }]
      : [],
  );
  return plan.dispatches.map(({ groups, pushConstants }) => ({
    fills,
    dispatch: {
      kind: "dispatch",
      pipeline,
      bindings,
      pushConstants: padToWords(withAddresses(pushConstants, dispatch, resources)),
      groups,
      cost,
    },
  }));
}
