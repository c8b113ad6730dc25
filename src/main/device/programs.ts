import { FIRST_SCRATCH_QUOTA } from "../../compiler/host/dispatch-plan.ts";
import type { Context } from "../../native/context.ts";
import type { DescriptorSlot } from "../../native/descriptor-allocator.ts";
import type { Device } from "../../native/device.ts";
import { alignUp } from "../../native/memory/range.ts";
import type { Pipeline, PipelineRequest } from "../../native/pipeline.ts";
import { RecentCache } from "../../common/recent-cache.ts";
import { nanosecondsSince } from "../../native/timestamps.ts";
import type { Dispatch, ShaderDispatch } from "../../protocol/device-api.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";
import { findShaderNeeds } from "./capabilities.ts";
import { findPipelineNeeds, requireNeeds, type DispatchShape } from "./needs.ts";
import { digestOf } from "./work-buffers.ts";

/** A built shader, and what its runs have taught us. */
export interface Program {
  readonly pipeline: Pipeline;
  /** Bytes of scratch memory for each invocation: the least that has been enough. */
  scratchQuota: number;
  /** It has given up, so its fallback runs in its place. */
  isOutgrown: boolean;
}

const KEPT_PROGRAMS = 64;

function slotsOf({ bindings, report }: ShaderDispatch): DescriptorSlot[] {
  const all = report ? [...bindings, { ...report, type: "storage" as const }] : bindings;
  return all.map(({ set, binding, type }) => ({ set, binding, type }));
}

function shapeOf(dispatch: Dispatch): DispatchShape & PipelineRequest {
  if ("kernel" in dispatch) {
    const { spirv, layout } = dispatch.kernel;
    const slots = layout.bindings.map(({ set, binding }) => ({ set, binding, type: "storage" as const }));
    return {
      ...layout,
      spirv,
      entry: "main",
      slots,
      pushConstantBytes: alignUp(layout.pushConstantBytes, 4),
    };
  }
  const { entry = "main", workgroupMemoryBytes = 0, pushConstants } = dispatch;
  return {
    ...dispatch,
    entry,
    workgroupMemoryBytes,
    slots: slotsOf(dispatch),
    pushConstantBytes: alignUp(pushConstants?.length ?? 0, 4),
  };
}

/** A kernel's SPIR-V settles its layout. Another shader's layout is the caller's word, so it is in the key. */
function keyOf(dispatch: Dispatch): string {
  if ("kernel" in dispatch) {
    const { spirv, layout } = dispatch.kernel;
    return `${digestOf(spirv)} ${layout.bindings.length} ${layout.pushConstantBytes}`;
  }
  const { spirv, entry, workgroup, workgroupMemoryBytes, pushConstants, specialization } = dispatch;
  let key = `${digestOf(spirv)} ${entry} ${workgroup.join()} ${workgroupMemoryBytes} ${pushConstants?.length}`;
  if (specialization) key += JSON.stringify(specialization);
  for (const { set, binding, type } of slotsOf(dispatch)) key += ` ${set}:${binding}:${type}`;
  return key;
}

/** What a dispatch's shader and layout ask of the device, whatever its buffers and grid. */
export function findProgramNeeds(device: Device, dispatch: Dispatch): DeviceNeed[] {
  const shape = shapeOf(dispatch);
  return [...findShaderNeeds(device, shape.spirv), ...findPipelineNeeds(device, shape)];
}

/** Pipelines, by the hash of their shaders. */
export class Programs {
  /** All the time spent building so far. */
  buildNs = 0;
  private readonly cache = new RecentCache<Program>(({ pipeline }) => pipeline.destroy());

  constructor(private readonly context: Context) {}

  /** The variant of a dispatch that is to run, and its program. */
  choose(dispatch: Dispatch): { dispatch: Dispatch; program: Program } {
    const program = this.cache.get(keyOf(dispatch), () => this.build(dispatch));
    const fallback = program.isOutgrown && "kernel" in dispatch ? dispatch.kernel.fallback : undefined;
    return fallback ? this.choose({ ...dispatch, kernel: fallback }) : { dispatch, program };
  }

  forget(dispatch: Dispatch): void {
    this.cache.remove(keyOf(dispatch));
  }

  /** Call it between runs. */
  trim(count: number = KEPT_PROGRAMS): void {
    this.cache.trim(count);
  }

  private build(dispatch: Dispatch): Program {
    const { device } = this.context;
    const shape = shapeOf(dispatch);
    const places = shape.slots.map(({ set, binding }) => `${set}:${binding}`);
    const repeated = places.find((place, index) => places.indexOf(place) < index);
    if (repeated) throw new DeviceError("request", `binding ${repeated} is given twice`);
    requireNeeds(device, findProgramNeeds(device, dispatch));
    const start = performance.now();
    const pipeline = this.context.createPipeline(shape);
    this.buildNs += nanosecondsSince(start);
    return { pipeline, scratchQuota: FIRST_SCRATCH_QUOTA, isOutgrown: false };
  }
}
