import type { Device } from "./device.ts";
import { structure } from "./ffi.ts";
import type { ImageCopy } from "./operations.ts";
import { VK } from "./vulkan.generated.ts";

/** Storage images need this layout. Textures rest in it too, so that no layout changes between two steps. */
export const RESTING_LAYOUT: number = VK.IMAGE_LAYOUT_GENERAL;

const QUEUE_FAMILY_IGNORED = 0xffffffff;
const STAGES = VK.PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK.PIPELINE_STAGE_TRANSFER_BIT;
const WRITES = VK.ACCESS_SHADER_WRITE_BIT | VK.ACCESS_TRANSFER_WRITE_BIT;
const READS = VK.ACCESS_SHADER_READ_BIT | VK.ACCESS_TRANSFER_READ_BIT;

/** Records the copy, between a change to the layout that suits it and a change back. */
export function recordImageCopy(
  { vk }: Device,
  commandBuffer: bigint,
  { kind, image, buffer }: ImageCopy,
): void {
  const { handle } = image.handles;
  function changeLayout(oldLayout: number, newLayout: number): void {
    const barrier = structure("VkImageMemoryBarrier", {
      srcAccessMask: WRITES,
      dstAccessMask: READS | WRITES,
      oldLayout,
      newLayout,
      srcQueueFamilyIndex: QUEUE_FAMILY_IGNORED,
      dstQueueFamilyIndex: QUEUE_FAMILY_IGNORED,
      image: handle,
      subresourceRange: image.range,
    });
    vk.vkCmdPipelineBarrier(commandBuffer, STAGES, STAGES, 0, 0, null, 0, null, 1, [barrier]);
  }

  const isLoad = kind === "load-image";
  const layout = isLoad ? VK.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL : VK.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
  changeLayout(isLoad ? VK.IMAGE_LAYOUT_UNDEFINED : RESTING_LAYOUT, layout);
  if (isLoad) vk.vkCmdCopyBufferToImage(commandBuffer, buffer.handle, handle, layout, 1, [image.region]);
  else vk.vkCmdCopyImageToBuffer(commandBuffer, handle, layout, buffer.handle, 1, [image.region]);
  changeLayout(layout, RESTING_LAYOUT);
}
