import { describeImage, type ImageShape } from "../protocol/resources.ts";
import type { Device } from "./device.ts";
import { createHandle, structure, type Input } from "./ffi.ts";
import { vulkanFormat } from "./formats.ts";
import { readRequirements, type Requirements } from "./memory-requirements.ts";
import type { Allocator } from "./memory/allocator.ts";
import type { Allocation, BlockRange } from "./memory/block.ts";
import { VK } from "./vulkan.generated.ts";

export interface ImageOptions extends ImageShape {
  /** That of the buffer whose contents it holds. */
  readonly name: string;
}

/** A `VkImage` and the view of all of it. */
export interface ImageHandles {
  readonly handle: bigint;
  readonly view: bigint;
  /** Unique for the life of the process, whereas Vulkan may reuse a handle. */
  readonly id: number;
}

const VIEW_TYPES: Readonly<Partial<Record<ImageShape["view"], readonly [image: number, view: number]>>> = {
  "1D": [VK.IMAGE_TYPE_1D, VK.IMAGE_VIEW_TYPE_1D],
  "1D array": [VK.IMAGE_TYPE_1D, VK.IMAGE_VIEW_TYPE_1D_ARRAY],
  "2D": [VK.IMAGE_TYPE_2D, VK.IMAGE_VIEW_TYPE_2D],
  "2D array": [VK.IMAGE_TYPE_2D, VK.IMAGE_VIEW_TYPE_2D_ARRAY],
  "3D": [VK.IMAGE_TYPE_3D, VK.IMAGE_VIEW_TYPE_3D],
  cube: [VK.IMAGE_TYPE_2D, VK.IMAGE_VIEW_TYPE_CUBE],
  "cube array": [VK.IMAGE_TYPE_2D, VK.IMAGE_VIEW_TYPE_CUBE_ARRAY],
};

let nextId = 0;

/** An optimally tiled image of one mip level, and its memory. Its contents are undefined until a copy fills it. */
export class DeviceImage {
  handles: ImageHandles;
  readonly allocation: Allocation;
  /** Whatever the format allows, so that one step can write the image and the next sample it. */
  private readonly usage: number;

  constructor(
    private readonly device: Device,
    private readonly allocator: Allocator,
    readonly shape: ImageOptions,
  ) {
    const { image: features } = device.formatFeatures(shape.format);
    this.usage =
      VK.IMAGE_USAGE_TRANSFER_SRC_BIT |
      VK.IMAGE_USAGE_TRANSFER_DST_BIT |
      (features.has("SAMPLED_IMAGE") ? VK.IMAGE_USAGE_SAMPLED_BIT : 0) |
      (features.has("STORAGE_IMAGE") ? VK.IMAGE_USAGE_STORAGE_BIT : 0);
    let allocation: Allocation | undefined;
    try {
      this.handles = this.create((image, requirements) => {
        allocation = allocator.allocate({
          name: `${shape.name} (${shape.format.name} image)`,
          placement: { usage: "device" },
          image: { buffer: shape.name, description: describeImage(shape), usage: this.usage },
          resource: { image },
          ...requirements,
        });
        return allocation.place;
      });
    } catch (error) {
      if (allocation) allocator.free(allocation);
      throw error;
    }
    this.allocation = allocation!;
  }

  get range(): Input<"VkImageSubresourceRange"> {
    return { aspectMask: VK.IMAGE_ASPECT_COLOR_BIT, levelCount: 1, layerCount: this.shape.layers };
  }

  /** For a copy between the whole image and tightly packed texels. */
  get region(): Input<"VkBufferImageCopy"> {
    const { extent, layers: layerCount } = this.shape;
    const [width, height, depth] = extent;
    return {
      imageSubresource: { aspectMask: VK.IMAGE_ASPECT_COLOR_BIT, layerCount },
      imageExtent: { width, height, depth },
    };
  }

  /** A second, empty image like this one at `place`, for defragmentation to `adopt`. */
  createTwin(place: BlockRange): ImageHandles {
    return this.create(() => place);
  }

  adopt(twin: ImageHandles): void {
    this.destroyHandles();
    this.handles = twin;
  }

  /** Leaves the memory allocated. */
  destroyHandles({ handle, view }: ImageHandles = this.handles): void {
    this.device.vk.vkDestroyImageView(this.device.handle, view, null);
    this.device.vk.vkDestroyImage(this.device.handle, handle, null);
  }

  destroy(): void {
    this.destroyHandles();
    this.allocator.free(this.allocation);
  }

  private create(findPlace: (image: bigint, requirements: Requirements) => BlockRange): ImageHandles {
    const { vk, handle: device } = this.device;
    const { view: kind, layers } = this.shape;
    const [imageType, viewType] = VIEW_TYPES[kind]!;
    const format = vulkanFormat(this.shape.format);
    const info = structure("VkImageCreateInfo", {
      flags: kind.startsWith("cube") ? VK.IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0,
      imageType,
      format,
      extent: this.region.imageExtent,
      mipLevels: 1,
      arrayLayers: layers,
      samples: VK.SAMPLE_COUNT_1_BIT,
      tiling: VK.IMAGE_TILING_OPTIMAL,
      usage: this.usage,
    });
    const image = createHandle((output) => vk.vkCreateImage(device, info, null, output));
    try {
      const question = structure("VkImageMemoryRequirementsInfo2", { image });
      const requirements = readRequirements((output) =>
        vk.vkGetImageMemoryRequirements2(device, question, output),
      );
      const { block, range } = findPlace(image, requirements);
      vk.vkBindImageMemory(device, image, block.memory.handle, range.offset);
      const viewInfo = structure("VkImageViewCreateInfo", {
        image,
        viewType,
        format,
        subresourceRange: this.range,
      });
      const view = createHandle((output) => vk.vkCreateImageView(device, viewInfo, null, output));
      return { handle: image, view, id: nextId++ };
    } catch (error) {
      vk.vkDestroyImage(device, image, null);
      throw error;
    }
  }
}
