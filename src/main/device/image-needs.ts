import { DESCRIPTOR_NOUNS, type DescriptorType } from "../../compiler/spirv/reader/descriptors.ts";
import type { Device } from "../../native/device.ts";
import type { FormatFeature } from "../../native/formats.ts";
import type { DeviceNeed } from "../../protocol/device.ts";
import type { ShaderBinding, TexelBinding } from "../../protocol/resources.ts";
import { atMost, findFeatureNeed } from "./needs.ts";

const FORMAT_USES: Readonly<Record<TexelBinding["type"], FormatFeature>> = {
  "storage-image": "STORAGE_IMAGE",
  texture: "SAMPLED_IMAGE",
  combined: "SAMPLED_IMAGE",
  "storage-texels": "STORAGE_TEXEL_BUFFER",
  "uniform-texels": "UNIFORM_TEXEL_BUFFER",
};

/** What stands between `shader` and `ArrayDynamicIndexing` in a feature's name. */
const INDEXING_FEATURES: Readonly<Record<DescriptorType, string>> = {
  storage: "StorageBuffer",
  uniform: "UniformBuffer",
  "storage-image": "StorageImage",
  texture: "SampledImage",
  sampler: "SampledImage",
  combined: "SampledImage",
  "storage-texels": "StorageTexelBuffer",
  "uniform-texels": "UniformTexelBuffer",
};

function findFormatNeeds(device: Device, binding: TexelBinding): DeviceNeed[] {
  const { type, buffer, texels, reads, writes, isFiltered } = binding;
  const isUntyped = type.startsWith("storage") && !texels.isDeclared;
  const wanted: FormatFeature[] = [FORMAT_USES[type]];
  if (isFiltered) wanted.push("SAMPLED_IMAGE_FILTER_LINEAR");
  if (isUntyped && reads) wanted.push("STORAGE_READ_WITHOUT_FORMAT");
  if (isUntyped && writes) wanted.push("STORAGE_WRITE_WITHOUT_FORMAT");
  const features = device.formatFeatures(texels.format)[texels.view === "buffer" ? "buffer" : "image"];
  return wanted.map((feature) => ({
    name: `${feature} for ${texels.format.vulkan}`,
    subject: `buffer "${buffer}" as ${DESCRIPTOR_NOUNS[type]}`,
    needed: true,
    available: features.has(feature),
    met: features.has(feature),
  }));
}

function findSizeNeeds(
  device: Device,
  { buffer, texels: { view, extent, layers } }: TexelBinding,
): DeviceNeed[] {
  if (view === "buffer")
    return [atMost(device, "maxTexelBufferElements", `texels of "${buffer}"`, extent[0])];
  const limit = `maxImageDimension${view.startsWith("cube") ? "Cube" : view.slice(0, 2)}`;
  return [
    atMost(device, limit, `longest side of "${buffer}"`, Math.max(...extent)),
    ...(layers > 1 ? [atMost(device, "maxImageArrayLayers", `layers of "${buffer}"`, layers)] : []),
  ];
}

/** What a descriptor's image, and the indexing of its array, ask of the device. */
export function findDescriptorNeeds(device: Device, binding: ShaderBinding): DeviceNeed[] {
  const needs =
    "texels" in binding ? [...findFormatNeeds(device, binding), ...findSizeNeeds(device, binding)] : [];
  // glslang does not declare the capability for this, so the shader's own list does not show it.
  if (binding.isIndexed && !binding.element) {
    const feature = `shader${INDEXING_FEATURES[binding.type]}ArrayDynamicIndexing`;
    needs.push(
      findFeatureNeed(device, feature, `a computed index into binding ${binding.set}:${binding.binding}`),
    );
  }
  return needs;
}
