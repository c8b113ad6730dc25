import { alignUp } from "../../common/align-up.ts";
import { RecentCache } from "../../common/recent-cache.ts";
import type { CompiledKernel } from "../../compiler/base/compiled-kernel.ts";
import type { Context } from "../../native/context.ts";
import type { DescriptorSlot } from "../../native/descriptor-allocator.ts";
import type { Device } from "../../native/device.ts";
import { DispatchCost } from "../../native/dispatch-cost.ts";
import type { Pipeline, PipelineRequest } from "../../native/pipeline.ts";
import { nanosecondsSince } from "../../native/timestamps.ts";
import type { DeviceActivity, Dispatch, ShaderDispatch } from "../../protocol/device-api.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";
import { Adaptation, adapts, kernelKeyOf } from "./adaptation.ts";
import { findShaderNeeds } from "./capabilities.ts";
import type { KeptResults } from "./kept-results.ts";
import { findPipelineNeeds, requireNeeds, type DispatchShape } from "./needs.ts";
import { digestOf } from "./work-buffers.ts";

const KEPT_PROGRAMS = 64;
/** More than an experiment can have steps. */
const KEPT_COSTS = 2 ** 14;

function slotsOf({ bindings, report }: ShaderDispatch): DescriptorSlot[] {
  const all = report ? [...bindings, { ...report, type: "storage" as const }] : bindings;
  return all.map(({ set, binding, element, type }: DescriptorSlot) => ({ set, binding, element, type }));
}

/** What a dispatch's pipeline is built from. */
export function shapeOf(dispatch: Dispatch): DispatchShape & PipelineRequest {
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

/** Pipelines, by the hash of their shaders, and what has been learnt of each kernel. */
export class Programs {
  /** All the time spent building pipelines so far. */
  buildNs = 0;
  /** While it is set, nothing is read from the disk. */
  isCold = false;
  private readonly pipelines = new RecentCache<Pipeline>((pipeline) => pipeline.destroy());
  private readonly adaptations = new RecentCache<Adaptation>();
  private readonly costs = new RecentCache<DispatchCost>();
  /** Those that may have learnt something since the last `trim`. */
  private readonly inUse = new Set<Adaptation>();

  constructor(
    private readonly context: Context,
    private readonly adapt: (kernel: CompiledKernel) => Adaptation,
    private readonly onActivity?: (activity: DeviceActivity) => void,
    private readonly kept?: KeptResults,
  ) {}

  /** Undefined for a dispatch that always runs as it is. */
  adaptationOf(dispatch: Dispatch): Adaptation | undefined {
    if (!("kernel" in dispatch) || !adapts(dispatch.kernel)) return undefined;
    const adaptation = this.adaptations.get(kernelKeyOf(dispatch.kernel), () => {
      const created = this.adapt(dispatch.kernel);
      this.kept?.follow(created, dispatch, this.isCold);
      return created;
    });
    this.inUse.add(adaptation);
    return adaptation;
  }

  /** The dispatch, with the shader that now runs in its kernel's place. */
  current(dispatch: Dispatch): Dispatch {
    const kernel = this.adaptationOf(dispatch)?.kernel;
    return kernel && "kernel" in dispatch ? { ...dispatch, kernel } : dispatch;
  }

  pipelineOf(dispatch: Dispatch): Pipeline {
    return this.pipelines.get(keyOf(dispatch), () => this.build(dispatch));
  }

  /** What is known of the time that the dispatch takes with that pipeline. */
  costOf(dispatch: Dispatch, { id, survey }: Pipeline): DispatchCost {
    const isKernel = "kernel" in dispatch;
    const work = dispatch.costKey ?? `(${(isKernel ? dispatch.args : dispatch.pushConstants)?.join()})`;
    return this.costs.get(`${id} ${work}`, () => {
      const [x, y, z] = (isKernel ? dispatch.kernel.layout : dispatch).workgroup;
      // A shader would take a slice's count of workgroups for the grid's. A kernel has the grid's as constants.
      const canBeSliced = isKernel || !survey.readsGroupCount;
      return new DispatchCost({ ...survey, groupSize: x * y * z, canBeSliced }, this.context.device.traits);
    });
  }

  /** Forgets its pipelines, and what its runs have taught. */
  forget(dispatch: Dispatch): void {
    for (const each of [dispatch, this.current(dispatch)]) this.pipelines.remove(keyOf(each));
    if ("kernel" in dispatch) this.adaptations.remove(kernelKeyOf(dispatch.kernel));
  }

  /** Call it between runs. */
  trim(count: number = KEPT_PROGRAMS): void {
    this.saveLessons();
    this.inUse.clear();
    this.pipelines.trim(count);
    this.adaptations.trim(count);
    if (this.costs.size > 2 * KEPT_COSTS) this.costs.trim(KEPT_COSTS);
  }

  private saveLessons(): void {
    for (const adaptation of this.inUse) this.kept?.save(adaptation);
  }

  private build(dispatch: Dispatch): Pipeline {
    const { device } = this.context;
    const shape = shapeOf(dispatch);
    const places = shape.slots.flatMap(({ set, binding, element }) => (element ? [] : `${set}:${binding}`));
    const repeated = places.find((place, index) => places.indexOf(place) < index);
    if (repeated) throw new DeviceError("request", `binding ${repeated} is given twice`);
    requireNeeds(device, findProgramNeeds(device, dispatch));
    // This is the stage that is most likely to be stopped, and the next run should not profile again.
    this.saveLessons();
    const keptData = this.kept?.pipelineData(keyOf(dispatch), this.isCold);
    this.onActivity?.({ stage: "pipeline", bytes: shape.spirv.byteLength });
    const start = performance.now();
    const pipeline = this.context.createPipeline({ ...shape, keptData });
    this.buildNs += nanosecondsSince(start);
    this.onActivity?.({ stage: "running" });
    return pipeline;
  }
}
