import type { Triple } from "../compiler/base/target.ts";
import type { DescriptorAllocator, DescriptorSlot, SetLayout } from "./descriptor-allocator.ts";
import type { Device } from "./device.ts";
import { chain, createHandle, structure, type Input } from "./ffi.ts";
import { withPipelineCache, type PipelineData } from "./pipeline-cache.ts";
import { surveyShader, withoutNames, type ShaderSurvey } from "./shader-survey.ts";
import { pinSubgroups } from "./subgroups.ts";
import { VK } from "./vulkan.generated.ts";

export interface PipelineRequest {
  readonly spirv: Uint32Array;
  readonly entry: string;
  readonly workgroup: Triple;
  readonly slots: readonly DescriptorSlot[];
  /** A multiple of 4. */
  readonly pushConstantBytes: number;
  /** By id: 32 bits as a number, or any width as little-endian bytes. */
  readonly specialization?: Readonly<Record<number, number | Uint8Array>>;
  readonly keptData?: PipelineData;
  /** Keeps what `readExecutables` reads. */
  readonly isInspected?: boolean;
}

/** Each constant gets room for the widest, which keeps them all aligned. */
const CONSTANT_BYTES = 8;
const CAPTURE =
  VK.PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR | VK.PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR;

function specialize(constants: PipelineRequest["specialization"] = {}): Input<"VkSpecializationInfo"> | null {
  const entries = Object.entries(constants);
  if (entries.length === 0) return null;
  const pData = new Uint8Array(entries.length * CONSTANT_BYTES);
  const pMapEntries = entries.map(([id, value], index) => {
    const bytes = typeof value === "number" ? new Uint8Array(Uint32Array.of(value).buffer) : value;
    pData.set(bytes, index * CONSTANT_BYTES);
    return { constantID: Number(id), offset: index * CONSTANT_BYTES, size: bytes.length };
  });
  return { mapEntryCount: entries.length, pMapEntries, dataSize: pData.length, pData };
}

let nextId = 0;

/** A compute pipeline and its layout. */
export class Pipeline {
  /** Unique for the life of the process, whereas Vulkan may reuse a handle. */
  readonly id: number = nextId++;
  readonly slots: readonly DescriptorSlot[];
  /** By set number. A set that the shader skips has an empty layout. */
  readonly setLayouts: readonly SetLayout[];
  readonly survey: ShaderSurvey;
  readonly isInspected: boolean;
  readonly layout: bigint;
  readonly handle: bigint;

  constructor(
    private readonly device: Device,
    descriptors: DescriptorAllocator,
    request: PipelineRequest,
  ) {
    const { slots, pushConstantBytes } = request;
    this.slots = slots;
    this.survey = surveyShader(request.spirv);
    this.isInspected = request.isInspected === true && device.enabledFeatures.has("pipelineExecutableInfo");
    this.setLayouts = Array.from({ length: Math.max(0, ...slots.map(({ set }) => set + 1)) }, (_, set) =>
      descriptors.layoutOf(slots.filter((slot) => slot.set === set)),
    );
    const info = structure("VkPipelineLayoutCreateInfo", {
      setLayoutCount: this.setLayouts.length,
      pSetLayouts: this.setLayouts.map(({ handle }) => handle),
      pushConstantRangeCount: pushConstantBytes > 0 ? 1 : 0,
      pPushConstantRanges: [{ stageFlags: VK.SHADER_STAGE_COMPUTE_BIT, size: pushConstantBytes }],
    });
    this.layout = createHandle((output) =>
      device.vk.vkCreatePipelineLayout(device.handle, info, null, output),
    );
    try {
      this.handle = this.build(request);
    } catch (error) {
      device.vk.vkDestroyPipelineLayout(device.handle, this.layout, null);
      throw error;
    }
  }

  destroy(): void {
    const { vk, handle: device } = this.device;
    vk.vkDestroyPipeline(device, this.handle, null);
    vk.vkDestroyPipelineLayout(device, this.layout, null);
  }

  private build({ spirv, entry, workgroup, specialization, keptData }: PipelineRequest): bigint {
    const { vk, handle: device, traits, subgroupControl, description } = this.device;
    const pCode = traits.stripsNames ? withoutNames(spirv) : spirv;
    const code = structure("VkShaderModuleCreateInfo", { codeSize: pCode.byteLength, pCode });
    // A shader that cannot tell the size is left to the driver, which may know a faster one.
    const pinned =
      traits.pinsSubgroupSize && this.survey.usesSubgroups
        ? pinSubgroups(subgroupControl, description.subgroup.size, workgroup)
        : undefined;
    const module = createHandle((output) => vk.vkCreateShaderModule(device, code, null, output));
    try {
      const stage = structure("VkPipelineShaderStageCreateInfo", {
        pNext: pinned
          ? chain("VkPipelineShaderStageRequiredSubgroupSizeCreateInfo", {
              requiredSubgroupSize: pinned.size,
            })
          : null,
        flags: pinned?.isFull ? VK.PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT : 0,
        stage: VK.SHADER_STAGE_COMPUTE_BIT,
        module,
        pName: entry,
        pSpecializationInfo: specialize(specialization),
      });
      const flags = VK.PIPELINE_CREATE_DISPATCH_BASE_BIT | (this.isInspected ? CAPTURE : 0);
      const info = structure("VkComputePipelineCreateInfo", { flags, stage, layout: this.layout });
      return withPipelineCache(this.device, keptData, (cache) =>
        createHandle((output) => vk.vkCreateComputePipelines(device, cache, 1, [info], null, output)),
      );
    } finally {
      vk.vkDestroyShaderModule(device, module, null);
    }
  }
}
