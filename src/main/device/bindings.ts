import type { LayoutBinding } from "../../compiler/base/compiled-kernel.ts";
import type { BufferRange, DeviceBuffer } from "../../native/buffer.ts";
import type { Device } from "../../native/device.ts";
import { alignUp } from "../../native/memory/range.ts";
import type { DispatchOperation, SingleOperation } from "../../native/operations.ts";
import type { Dispatch, KernelDispatch, ShaderBinding, ShaderDispatch } from "../../protocol/device-api.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import type { PlannedLaunch } from "./launches.ts";
import { findGroupNeeds, findRangeNeed } from "./needs.ts";
import type { WorkBuffers } from "./work-buffers.ts";

/** Everything that a launch can bind. */
export interface Resources {
  readonly buffers: HeldBuffers;
  readonly scratch: DeviceBuffer | undefined;
  readonly state: DeviceBuffer | undefined;
  readonly reports: BufferRange | undefined;
  readonly work: WorkBuffers;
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

/** The held buffers that a dispatch may change. */
export function writtenBuffers(dispatch: Dispatch): string[] {
  if (!("kernel" in dispatch))
    return dispatch.bindings.flatMap(({ type, buffer, writes = true }) =>
      type === "storage" && writes ? [buffer] : [],
    );
  return dispatch.kernel.layout.bindings.flatMap((binding) =>
    binding.kind === "buffer" && binding.writes ? [heldName(dispatch, binding.name)] : [],
  );
}

/** Of a buffer that is bound in parts, only the first, which is the longest. */
function boundRanges(
  dispatch: Dispatch,
): readonly (Pick<ShaderBinding, "type" | "buffer"> & { readonly length?: number })[] {
  if (!("kernel" in dispatch)) return dispatch.bindings;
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
  return needs;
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

function bindShader(
  { bindings, report }: ShaderDispatch,
  launch: PlannedLaunch,
  resources: Resources,
): BufferRange[] {
  const ranges = bindings.map(({ buffer: name, length = Infinity }) => {
    const { buffer } = resources.buffers.get(name);
    return { buffer, offset: 0, size: Math.min(length, buffer.size) };
  });
  return report ? [...ranges, bindReport(launch, resources)] : ranges;
}

/** For each of a launch's dispatches, the fills that must come before it, and the dispatch. */
export function lowerParts(
  launch: PlannedLaunch,
  resources: Resources,
): { fills: SingleOperation[]; dispatch: DispatchOperation }[] {
  const { dispatch, plan, pipeline } = launch;
  const layout = "kernel" in dispatch ? dispatch.kernel.layout.bindings : [];
  const bindings =
    "kernel" in dispatch
      ? layout.map((binding) => bindKernel(dispatch, binding, launch, resources))
      : bindShader(dispatch, launch, resources);
  const fills = layout.flatMap((binding, index): SingleOperation[] =>
    binding.kind === "state" || (binding.kind === "scratch" && !binding.mayBeDirty)
      ? [{ kind: "fill", range: bindings[index]!, word: 0 }]
      : [],
  );
  return plan.dispatches.map(({ groups, pushConstants }) => ({
    fills,
    dispatch: { kind: "dispatch", pipeline, bindings, pushConstants: padToWords(pushConstants), groups },
  }));
}
