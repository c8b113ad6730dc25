import type { LayoutBinding } from "../../compiler/compiled-kernel.ts";
import { planDispatches, type DispatchPlan } from "../../compiler/host/dispatch-plan.ts";
import type { Target } from "../../compiler/target.ts";
import type { BufferRange, DeviceBuffer } from "../../native/buffer.ts";
import type { Device } from "../../native/device.ts";
import { alignUp } from "../../native/memory/range.ts";
import type { SingleOperation } from "../../native/operations.ts";
import type { Dispatch, KernelDispatch, ShaderDispatch } from "../../protocol/device-api.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import { findGroupNeeds, findRangeNeed } from "./needs.ts";
import type { Program } from "./programs.ts";

/** One distinct dispatch of a command list. */
export interface Job {
  readonly dispatch: Dispatch;
  readonly program: Program;
  readonly plan: DispatchPlan;
  /** Where its report is among the list's. */
  readonly report: { readonly offset: number; readonly size: number; readonly isOwn: boolean } | undefined;
}

/** Everything that a job can bind. */
export interface Resources {
  readonly buffers: HeldBuffers;
  readonly scratch: DeviceBuffer | undefined;
  readonly reports: DeviceBuffer | undefined;
  constants(words: Uint32Array): DeviceBuffer;
}

/** Vulkan takes push constants in whole words. */
function padToWords(bytes: Uint8Array): Uint8Array {
  if (bytes.length % 4 === 0) return bytes;
  const padded = new Uint8Array(alignUp(bytes.length, 4));
  padded.set(bytes);
  return padded;
}

const NO_BYTES = new Uint8Array();

export function planJob(dispatch: Dispatch, target: Target, scratchQuota: number): DispatchPlan {
  if ("kernel" in dispatch)
    return planDispatches(dispatch.kernel.layout, target, { scalars: dispatch.args ?? [], scratchQuota });
  const { groups, pushConstants = NO_BYTES } = dispatch;
  if (!groups.every((count) => Number.isInteger(count) && count >= 0))
    throw new DeviceError("request", `a dispatch cannot have ${groups.join("×")} workgroups`);
  return { scratchBytes: 0, dispatches: [{ groups, pushConstants }] };
}

function heldName({ aliases }: KernelDispatch, name: string): string {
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

/** What a dispatch's buffers and grid ask of the device. A buffer that is not there yet asks nothing. */
export function findLaunchNeeds(device: Device, dispatch: Dispatch, buffers: HeldBuffers): DeviceNeed[] {
  const rangeNeed = (
    type: "storage" | "uniform",
    name: string,
    length = buffers.find(name)?.buffer.size,
  ): DeviceNeed[] => (length === undefined ? [] : [findRangeNeed(device, type, name, length)]);
  if (!("kernel" in dispatch)) {
    return [
      ...findGroupNeeds(device, dispatch.groups),
      ...dispatch.bindings.flatMap(({ type, buffer }) => rangeNeed(type, buffer)),
    ];
  }
  // A kernel's grid is split to fit, so it has no need of its own.
  return dispatch.kernel.layout.bindings.flatMap((binding) =>
    binding.kind === "buffer" && !binding.range?.offset
      ? rangeNeed("storage", heldName(dispatch, binding.name), binding.range?.length)
      : [],
  );
}

function bindKernel(
  dispatch: KernelDispatch,
  binding: LayoutBinding,
  { plan, report }: Job,
  resources: Resources,
): BufferRange {
  switch (binding.kind) {
    case "constants":
      return resources.constants(binding.words).whole;
    case "scratch":
      return { buffer: resources.scratch as DeviceBuffer, offset: 0, size: plan.scratchBytes };
    case "report":
      return {
        buffer: resources.reports as DeviceBuffer,
        offset: report?.offset ?? 0,
        size: binding.byteLength,
      };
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

function bindShader({ bindings }: ShaderDispatch, { buffers }: Resources): BufferRange[] {
  return bindings.map(({ buffer }) => buffers.get(buffer).buffer.whole);
}

/** The operations that run a job once. */
export function lowerJob(job: Job, resources: Resources): SingleOperation[] {
  const { dispatch, plan, program } = job;
  const bindings =
    "kernel" in dispatch
      ? dispatch.kernel.layout.bindings.map((binding) => bindKernel(dispatch, binding, job, resources))
      : bindShader(dispatch, resources);
  const scratch = bindings.find(({ buffer }) => buffer === resources.scratch);
  const operations: SingleOperation[] = [];
  for (const { groups, pushConstants } of plan.dispatches) {
    if (scratch) operations.push({ kind: "fill", range: scratch, word: 0 });
    operations.push({
      kind: "dispatch",
      pipeline: program.pipeline,
      bindings,
      pushConstants: padToWords(pushConstants),
      groups,
    });
  }
  return operations;
}
