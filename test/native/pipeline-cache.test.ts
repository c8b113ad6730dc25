import { afterEach, expect, it, vi } from "vitest";
import { pipelineCacheHeader, withPipelineCache } from "../../src/native/pipeline-cache.ts";
import { describeEachDriver } from "../support/each-driver.ts";

afterEach(() => void vi.restoreAllMocks());

describeEachDriver("a pipeline cache", (session) => {
  it("has the header that the driver writes", () => {
    const { device } = session().context;
    const header = new Uint8Array(32);
    withPipelineCache(device, { load: () => undefined, save() {} }, (cache) => {
      device.vk.vkGetPipelineCacheData(device.handle, cache, BigUint64Array.of(32n), header);
      return 0n;
    });
    expect([...header]).toEqual([...pipelineCacheHeader(device)]);
  });

  it("starts only from data with that header", () => {
    const { device } = session().context;
    const create = vi.spyOn(device.vk, "vkCreatePipelineCache");
    const bytesGiven = (data) => {
      withPipelineCache(device, { load: () => data, save() {} }, () => 0n);
      return create.mock.lastCall[1].initialDataSize;
    };
    const good = Uint8Array.of(...pipelineCacheHeader(device), 0, 0, 0, 0);
    expect(bytesGiven(good)).toBe(36);
    for (const at of [0, 4, 8, 12, 16, 31]) expect(bytesGiven(good.with(at, good[at] ^ 1))).toBe(0);
    expect(bytesGiven(good.subarray(0, 20))).toBe(0);
  });

  it("is saved when the driver has added to it", () => {
    const { device } = session().context;
    const data = Uint8Array.of(...pipelineCacheHeader(device), 1, 2, 3);
    // Neither CPU driver adds anything, so this stands in for one that does.
    vi.spyOn(device.vk, "vkGetPipelineCacheData").mockImplementation((_device, _cache, size, output) => {
      size[0] = BigInt(data.length);
      output?.set(data);
      return 0;
    });
    const save = vi.fn();
    for (const loaded of [undefined, data]) withPipelineCache(device, { load: () => loaded, save }, () => 0n);
    expect(save.mock.calls).toEqual([[data]]);
  });
});
