// What compute shaders get from their languages. No header declares these, so they are listed here.
import type { ApiItem } from "../../../protocol/kernel-api.ts";

/** Each row is some declarations, separated by semicolons, and what they have in common. */
function builtIns(...rows: readonly (readonly [declarations: string, doc: string])[]): ApiItem[] {
  return rows.flatMap(([declarations, doc]) =>
    declarations.split("; ").map((signature): ApiItem => {
      const name = /(\w+)(?:<\w+>)?(?:\(.*\))?\]?$/.exec(signature)![1]!;
      const kind = /\)\]?$/.test(signature)
        ? "function"
        : signature.endsWith(">")
          ? "type"
          : signature === name
            ? "keyword"
            : "variable";
      return { name, kind, signatures: [signature], doc };
    }),
  );
}

const each = (template: string, names: string): string =>
  names
    .split(" ")
    .map((name) => template.replace("%", name))
    .join("; ");

const GLOBAL_ID = "This invocation's place among all invocations.";
const LOCAL_ID = "This invocation's place in its workgroup.";
const LOCAL_INDEX = "This invocation's index in its workgroup, counted along x first.";
const GROUP_ID = "This workgroup's place among all workgroups.";
const SHARED = "Declares memory that a workgroup shares. Its first contents are undefined.";
const BARRIER = "Waits for the whole workgroup, and makes its writes to workgroup memory visible.";
const FENCE = "Orders this invocation's memory accesses. It does not wait for other invocations.";
const needs = (feature: string): string => ` Needs the extension GL_KHR_shader_subgroup_${feature}.`;

export const GLSL_BUILT_INS: readonly ApiItem[] = builtIns(
  ["uvec3 gl_GlobalInvocationID", GLOBAL_ID],
  ["uvec3 gl_LocalInvocationID", LOCAL_ID],
  ["uint gl_LocalInvocationIndex", LOCAL_INDEX],
  ["uvec3 gl_WorkGroupID", GROUP_ID],
  ["uvec3 gl_WorkGroupSize", "The workgroup's size, as local_size_x, local_size_y and local_size_z set it."],
  ["uvec3 gl_NumWorkGroups", "The number of workgroups along each axis."],
  [each("local_size_%", "x y z"), "The workgroup's size along this axis, in `layout(…) in;`."],
  ["push_constant", "Makes a uniform block take the step's arguments."],
  ["shared", SHARED],
  ["void barrier()", BARRIER],
  [`${each("void memoryBarrier%()", " Shared Buffer Image")}; void groupMemoryBarrier()`, FENCE],
  [
    `${each("T atomic%(inout T memory, T value)", "Add Min Max And Or Xor Exchange")}; T atomicCompSwap(inout T memory, T expected, T value)`,
    "Changes an integer in a buffer or in workgroup memory in one step, and returns what it was.",
  ],
  ["vec4 imageLoad(image2D image, ivec2 pixel)", "Reads a pixel of a storage image."],
  ["void imageStore(image2D image, ivec2 pixel, vec4 value)", "Writes a pixel of a storage image."],
  [
    "ivec2 imageSize(image2D image); ivec2 textureSize(sampler2D texture, int level)",
    "The width and the height, in pixels.",
  ],
  [
    "vec4 texelFetch(sampler2D texture, ivec2 pixel, int level)",
    "Reads a pixel of a texture, with no filtering.",
  ],
  [
    "vec4 textureLod(sampler2D texture, vec2 place, float level)",
    "Samples a texture at a place from 0 to 1.",
  ],
  [
    "uint packUnorm4x8(vec4 colour); vec4 unpackUnorm4x8(uint pixel)",
    "Converts between four bytes and four floats from 0 to 1.",
  ],
  ["uint gl_SubgroupSize", `The number of lanes in a subgroup.${needs("basic")}`],
  ["uint gl_SubgroupInvocationID", `This invocation's lane in its subgroup.${needs("basic")}`],
  ["uint gl_SubgroupID", `This subgroup's index in its workgroup.${needs("basic")}`],
  ["uint gl_NumSubgroups", `The number of subgroups in the workgroup.${needs("basic")}`],
  ["bool subgroupElect()", `True in the lowest active lane.${needs("basic")}`],
  ["void subgroupBarrier()", `Waits for the subgroup's active lanes.${needs("basic")}`],
  [each("bool subgroup%(bool condition)", "Any All"), `A vote of the active lanes.${needs("vote")}`],
  ["uvec4 subgroupBallot(bool condition)", `Each lane's condition, as a bit.${needs("ballot")}`],
  ["T subgroupBroadcastFirst(T value)", `The value of the lowest active lane.${needs("ballot")}`],
  [
    "T subgroupShuffle(T value, uint lane); T subgroupShuffleXor(T value, uint mask)",
    `Another lane's value.${needs("shuffle")}`,
  ],
  [
    each("T subgroup%(T value)", "Add Mul Min Max And Or Xor"),
    `Combines the values of all active lanes.${needs("arithmetic")}`,
  ],
  [
    each("T subgroupInclusive%(T value)", "Add Mul Min Max"),
    `Combines the lanes up to and with this one.${needs("arithmetic")}`,
  ],
  [
    each("T subgroupExclusive%(T value)", "Add Mul Min Max"),
    `Combines the lanes before this one.${needs("arithmetic")}`,
  ],
  [
    "void debugPrintfEXT(format, ...)",
    "Prints a line under Output. Needs the extension GL_EXT_debug_printf.",
  ],
);

export const HLSL_BUILT_INS: readonly ApiItem[] = builtIns(
  ["uint3 id : SV_DispatchThreadID", GLOBAL_ID],
  ["uint3 local : SV_GroupThreadID", LOCAL_ID],
  ["uint index : SV_GroupIndex", LOCAL_INDEX],
  ["uint3 group : SV_GroupID", GROUP_ID],
  ["[numthreads(x, y, z)]", "Marks the entry, and sets the workgroup's size."],
  ["groupshared", SHARED],
  ["StructuredBuffer<T>", "A buffer that the shader only reads."],
  ["RWStructuredBuffer<T>", "A buffer that the shader reads and writes."],
  ["Texture2D<T>", "An image that the shader reads or samples."],
  ["RWTexture2D<T>", "An image that the shader reads and writes."],
  ["void GroupMemoryBarrierWithGroupSync()", BARRIER],
  [
    each("void %MemoryBarrierWithGroupSync()", "Device All"),
    "Waits for the whole workgroup, and orders its accesses to buffers.",
  ],
  [each("void %MemoryBarrier()", "Group Device All"), FENCE],
  [
    `${each("void Interlocked%(inout T memory, T value, out T old)", "Add Min Max And Or Xor Exchange")}; void InterlockedCompareExchange(inout T memory, T expected, T value, out T old)`,
    "Changes an integer in a buffer or in workgroup memory in one step.",
  ],
  ["uint WaveGetLaneCount()", "The number of lanes in a wave."],
  ["uint WaveGetLaneIndex()", "This invocation's lane in its wave."],
  ["bool WaveIsFirstLane()", "True in the lowest active lane."],
  [each("bool WaveActive%True(bool condition)", "Any All"), "A vote of the active lanes."],
  ["uint4 WaveActiveBallot(bool condition)", "Each lane's condition, as a bit."],
  ["T WaveReadLaneFirst(T value); T WaveReadLaneAt(T value, uint lane)", "Another lane's value."],
  [
    each("T WaveActive%(T value)", "Sum Product Min Max BitAnd BitOr BitXor"),
    "Combines the values of all active lanes.",
  ],
  [each("T WavePrefix%(T value)", "Sum Product"), "Combines the lanes before this one."],
  ["void printf(format, ...)", "Prints a line under Output."],
);
