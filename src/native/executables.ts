import { encoded, enumerate, structure, type Enumerator } from "./ffi.ts";
import type { Device } from "./device.ts";
import type { Pipeline } from "./pipeline.ts";
import { VK, type Structures } from "./vulkan.generated.ts";

/** What a driver says of the machine code that it made, through `VK_KHR_pipeline_executable_properties`. */
export interface Executable {
  readonly name: string;
  readonly subgroupSize: number;
  /** Under the driver's own names, such as "Spilled VGPRs". */
  readonly statistics: Readonly<Record<string, number>>;
  /** The shader at stages of the driver's compiler, by their names, such as "Assembly". */
  readonly listings: Readonly<Record<string, string>>;
}

/** Of a pipeline that was built with `isInspected`. Empty if the driver tells nothing. */
export function readExecutables(device: Device, { handle: pipeline, isInspected }: Pipeline): Executable[] {
  if (!isInspected) return [];
  const { vk, handle } = device;
  return enumerate("VkPipelineExecutablePropertiesKHR", (count, output) =>
    vk.vkGetPipelineExecutablePropertiesKHR(
      handle,
      structure("VkPipelineInfoKHR", { pipeline }),
      count,
      output,
    ),
  ).map(({ name, subgroupSize }, executableIndex) => {
    const info = structure("VkPipelineExecutableInfoKHR", { pipeline, executableIndex });
    const statistics = enumerate("VkPipelineExecutableStatisticKHR", (count, output) =>
      vk.vkGetPipelineExecutableStatisticsKHR(handle, info, count, output),
    );
    return {
      name,
      subgroupSize,
      statistics: Object.fromEntries(statistics.map((each) => [each.name, valueOf(each)])),
      listings: readListings((count, output) =>
        vk.vkGetPipelineExecutableInternalRepresentationsKHR(handle, info, count, output),
      ),
    };
  });
}

function valueOf({ format, value }: Structures["VkPipelineExecutableStatisticKHR"]): number {
  const bits = BigUint64Array.of(BigInt(value));
  switch (format) {
    case VK.PIPELINE_EXECUTABLE_STATISTIC_FORMAT_BOOL32_KHR:
      return Number(new Uint32Array(bits.buffer)[0] !== 0);
    case VK.PIPELINE_EXECUTABLE_STATISTIC_FORMAT_INT64_KHR:
      return Number(BigInt.asIntN(64, bits[0]!));
    case VK.PIPELINE_EXECUTABLE_STATISTIC_FORMAT_FLOAT64_KHR:
      return new Float64Array(bits.buffer)[0]!;
    default:
      return Number(bits[0]);
  }
}

/** The first call gives each listing's size, and the second fills the memory that was made for it. */
function readListings(list: Enumerator): Record<string, string> {
  const name = "VkPipelineExecutableInternalRepresentationKHR";
  const sized = enumerate(name, list);
  const contents = sized.map(
    ({ dataSize }) => new Uint8Array(new ArrayBuffer(Math.max(1, Number(dataSize)))),
  );
  if (sized.length > 0)
    list(
      Uint32Array.of(sized.length),
      encoded(name, ...contents.map((pData) => ({ dataSize: pData.length, pData }))),
    );
  return Object.fromEntries(
    sized.flatMap(({ name, isText }, index) =>
      isText ? [[name, new TextDecoder().decode(contents[index]).replace(/\0+$/, "")]] : [],
    ),
  );
}
