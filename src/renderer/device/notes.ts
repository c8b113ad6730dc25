// A sentence for each of a device's figures, and for the features that kernels use.

const DRAWING = "It concerns drawing, and has no effect on a kernel.";

const spaced = (words: string): string => words.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();

/** The first that matches a Vulkan name counts. */
const NOTES: readonly (readonly [name: RegExp, note: string | ((part: string) => string)])[] = [
  [/^SPIR-V version/, "The newest version of the shaders' binary format that the device takes."],
  [
    /float_controls$|^shader(SignedZero|Denorm|RoundingMode)/,
    "Whether a shader can fix how floats round, and keep NaN, -0 or subnormals.",
  ],
  [/^maxComputeSharedMemorySize/, "The most workgroup memory that one workgroup can have."],
  [/^maxComputeWorkGroupCount/, "The most workgroups along x, y and z in one dispatch."],
  [/^maxComputeWorkGroupInvocations/, "The most threads in one workgroup."],
  [/^maxComputeWorkGroupSize/, "The longest that a workgroup can be along x, y and z."],
  [/^subgroupSize$/, "The threads that run together, and can exchange values without memory."],
  [
    /^max(Storage|Uniform)BufferRange/,
    (kind) => `The most of a ${spaced(kind)} buffer that one binding can reach.`,
  ],
  [/^maxPushConstantsSize/, "The room for numbers that are passed straight to a shader."],
  [/^maxBufferSize/, "The largest buffer that can be made."],
  [/^maxMemoryAllocationSize/, "The largest block of memory that the driver gives."],
  [/^maxMemoryAllocationCount/, "The most blocks of memory at once. Buffers share blocks to stay under it."],
  [/^maxBoundDescriptorSets/, "The most sets of bindings that a shader can use."],
  [/^maxPerSetDescriptors/, "The most bindings that one set is sure to hold."],
  [/^maxPerStageResources/, "The most buffers and images that one shader can use, of all kinds together."],
  [/InputAttachment/, DRAWING],
  [/^maxPerStageDescriptor(\w+)/, (kind) => `The most ${spaced(kind)} that one shader can use.`],
  [
    /^maxDescriptorSet(\w+)Dynamic/,
    (kind) => `The most ${spaced(kind)} whose offset is given as they are bound.`,
  ],
  [/^maxDescriptorSet(\w+)/, (kind) => `The most ${spaced(kind)} in all of a pipeline's sets.`],
  [/^maxImageDimension(\w+)/, (kind) => `The longest side of a ${kind.replace("C", "c")} image, in texels.`],
  [/^maxImageArrayLayers/, "The most layers in an array of images."],
  [/^maxTexelBufferElements/, "The most texels in a texel buffer."],
  [/^maxSamplerAllocationCount/, "The most samplers that can exist at once."],
  [/^maxSamplerAnisotropy/, "The highest degree of anisotropic filtering that a sampler can have."],
  [/^maxSamplerLodBias/, "The most that a sampler can shift its level of detail."],
  [
    /^(min|max)Texel(Gather)?Offset/,
    "One end of the range of offsets, in texels, that a texture read can add.",
  ],
  [/^subTexelPrecisionBits/, "The bits of precision in a position between texels, when filtering."],
  [/^mipmapPrecisionBits/, "The bits of precision in a position between mip levels."],
  [/^min(\w+)OffsetAlignment/, (kind) => `A bound ${spaced(kind)} must start at a multiple of this.`],
  [/^minMemoryMapAlignment/, "Mapped memory starts at a multiple of this in the host's addresses."],
  [/^optimalBufferCopy/, "Copies between a buffer and an image are fastest at multiples of this."],
  [/^nonCoherentAtomSize/, "Memory that is not host-coherent is flushed in pieces of this size."],
  [/^bufferImageGranularity/, "A buffer and a tiled image in one block must not share a page of this size."],
  [/^sparseAddressSpaceSize/, "The address space for sparse resources, which Scoria does not use."],
  [/^timestampPeriod/, "The length of one tick of the clock that times kernels."],
  [/^timestampComputeAndGraphics/, "Whether every compute and graphics queue has timestamps."],
  [/^discreteQueuePriorities/, "The number of priorities that queues can have."],
  [/^shader(Int|Float)(\d+)$/, "Whether a shader can compute with numbers of this type."],
  [/\d+BitAccess$|^storagePushConstant/, "Whether a shader can load and store numbers of this width there."],
  [/^shader\w+Atomic/, "Whether a shader has these atomic operations on that kind of memory."],
  [/^subgroupSizeControl/, "Whether a pipeline can choose its subgroup size."],
  [/^subgroup[A-Z]/, "Whether the threads of a subgroup have this family of operations."],
  [/^robust(Buffer|Image)Access/, "Whether the driver can make an access out of bounds harmless."],
  [/^bufferDeviceAddress$/, "Whether a shader can follow a pointer to a buffer."],
  [/^scalarBlockLayout/, "Whether a block's fields can be packed as C packs them."],
  [/SampleCounts$/, "A bit for each number of samples that a pixel of a multisampled image can have."],
  [
    /vertex|tessellation|geometry|fragment|viewport|framebuffer|ColorAttach|draw|Interpolation|subPixel|SampleMask|SampleLocations|(Clip|Cull)Distance|^pointSize|^lineWidth|Lines$/i,
    DRAWING,
  ],
];

export function noteFor(name: string): string | undefined {
  for (const [pattern, note] of NOTES) {
    const found = pattern.exec(name);
    if (found) return typeof note === "string" ? note : note(found[1]!);
  }
  return undefined;
}

export const ROW_NOTES = {
  queues:
    "Work is submitted to a queue. Kernels need one that computes, and timestamps to be timed on the device.",
  heap: "A store of memory. A device-local one is the fastest for kernels.",
  memoryType:
    "A way to use a heap. The host can map a host-visible type, and reads a host-cached one quickly.",
} as const;

export const ABOUT_NOTES: Readonly<Record<string, string>> = {
  Type: "A discrete GPU has memory of its own. An integrated one shares the host's.",
  Vulkan: "The newest version of Vulkan that the driver has.",
  Driver: "The software that builds shaders for the device.",
  Version: "The driver's own version.",
  "Comes with": "The application whose copy of SwiftShader this is.",
  "Vendor ID": "The maker's number, from PCI or from Khronos.",
  "Device ID": "The maker's number for this model.",
};
