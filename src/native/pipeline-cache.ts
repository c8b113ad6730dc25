import type { Device } from "./device.ts";
import { createHandle, structure, type Handle } from "./ffi.ts";

/** Keeps what the driver compiled for one pipeline, between processes. */
export interface PipelineData {
  load(): Uint8Array | undefined;
  save(data: Uint8Array): void;
}

const HEADER_BYTES = 32;
const HEADER_VERSION = 1;

/** The `VkPipelineCacheHeaderVersionOne` that this device's data starts with. It is little-endian on any machine. */
export function pipelineCacheHeader({ physical }: Device): Uint8Array {
  const { vendorID, deviceID, pipelineCacheUUID } = physical.properties;
  const header = Buffer.alloc(HEADER_BYTES);
  [HEADER_BYTES, HEADER_VERSION, vendorID, deviceID].forEach((word, index) =>
    header.writeUInt32LE(word, 4 * index),
  );
  header.set(pipelineCacheUUID, 16);
  return header;
}

/** Runs `build` with a `VkPipelineCache` that starts from `store`, and saves what the driver adds to it. */
export function withPipelineCache(
  device: Device,
  store: PipelineData | undefined,
  build: (cache: Handle) => bigint,
): bigint {
  if (!store) return build(null);
  const loaded = store.load();
  // Drivers should ignore another's data, but some crash on it.
  const initial = loaded && isFor(device, loaded) ? loaded : undefined;
  const cache = createCache(device, initial) ?? createCache(device);
  if (!cache) return build(null);
  try {
    const pipeline = build(cache);
    const data = readCache(device, cache);
    // The CPU drivers give a header and nothing else.
    if (data.length > HEADER_BYTES && data.length !== initial?.length) store.save(data);
    return pipeline;
  } finally {
    device.vk.vkDestroyPipelineCache(device.handle, cache, null);
  }
}

function isFor(device: Device, data: Uint8Array): boolean {
  return Buffer.compare(data.subarray(0, HEADER_BYTES), pipelineCacheHeader(device)) === 0;
}

function createCache({ vk, handle }: Device, data?: Uint8Array): bigint | undefined {
  const info = structure("VkPipelineCacheCreateInfo", {
    initialDataSize: data?.length ?? 0,
    pInitialData: data ?? null,
  });
  try {
    return createHandle((output) => vk.vkCreatePipelineCache(handle, info, null, output));
  } catch {
    return undefined;
  }
}

/** Empty if the driver cannot give it, which must not cost the pipeline. */
function readCache({ vk, handle }: Device, cache: bigint): Uint8Array {
  const size = new BigUint64Array(1);
  try {
    vk.vkGetPipelineCacheData(handle, cache, size, null);
    const data = new Uint8Array(Number(size[0]));
    vk.vkGetPipelineCacheData(handle, cache, size, data);
    return data.subarray(0, Number(size[0]));
  } catch {
    return new Uint8Array();
  }
}
