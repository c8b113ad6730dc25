import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { compile } from "../../../src/compiler/compile.ts";
import type { DeviceSession } from "../../../src/main/device/session.ts";
import { assembleWat } from "../../../src/main/toolchain/wat/assemble.ts";
import { resultError } from "../../../src/native/ffi.ts";
import { VK } from "../../../src/native/vulkan.generated.ts";
import { assertValid, bytesOf, openDriver } from "../../support/drivers.ts";
import { describeEachDriver } from "../../support/each-driver.ts";
import { increment, wordsOf } from "./shaders.ts";

const MIB = 2 ** 20;

function destroyAll(session: DeviceSession) {
  for (const name of session.buffers.names()) session.destroyBuffer(name);
}

describeEachDriver("device memory", (session, driver) => {
  afterEach(() => {
    vi.restoreAllMocks();
    destroyAll(session());
  });

  it("gives a new buffer zeros, padding included, where another one was", () => {
    session().createBuffer({ name: "dirty", byteLength: 8, bytes: new Uint8Array(8).fill(255) });
    session().destroyBuffer("dirty");
    session().createBuffer({ name: "odd", byteLength: 5, bytes: Uint8Array.of(1, 0, 0, 0, 2) });
    const padded = new Uint8Array(8);
    session().context.transfers.read(session().buffers.get("odd").buffer, 0, padded);
    expect(wordsOf(padded)).toEqual([1, 2]);
    session().createBuffer({ name: "odd", byteLength: 5 });
    expect([...session().readBuffer("odd")]).toEqual([0, 0, 0, 0, 0]);
  });

  it("keeps contents through any defragmentation, and rebinds what moved", () => {
    session().configurePool("small", { blockSize: 16384 });
    const buffer = fc.record({ words: fc.integer({ min: 1, max: 1500 }), keep: fc.boolean() });
    const options = fc.record({
      mode: fc.constantFrom("fast", "full"),
      maxMovesPerPass: fc.integer({ min: 1, max: 9 }),
    });
    let moved = 0;
    const property = fc.property(
      fc.array(buffer, { maxLength: 24, size: "max" }),
      options,
      (buffers, limits) => {
        const all = buffers.map(({ words, keep }, index) => ({
          name: `b${index}`,
          keep,
          data: Uint32Array.from({ length: words }, (_, at) => index * 10_000 + at),
        }));
        for (const { name, data } of all)
          session().createBuffer({
            name,
            byteLength: data.byteLength,
            bytes: bytesOf(data),
            placement: { pool: "small" },
          });
        for (const { name, keep } of all) if (!keep) session().destroyBuffer(name);
        const kept = all.filter(({ keep }) => keep);
        const runOnAll = () =>
          session().submit(kept.map(({ name }) => ({ kind: "dispatch", dispatch: increment(name) })));
        runOnAll();
        moved += session().defragment(limits).allocationsMoved;
        runOnAll();
        for (const { name, data } of kept)
          expect(Buffer.compare(session().readBuffer(name), bytesOf(data.with(0, data[0]! + 2)))).toBe(0);
        destroyAll(session());
      },
    );
    fc.assert(property, { seed: 3, numRuns: 20 });
    expect(moved).toBeGreaterThan(20);
  });

  it("lets the mover ignore or destroy a buffer", () => {
    const { context } = session();
    const [hole, ignored, destroyed] = [1024, 256, 256].map((byteLength, index) =>
      context.createBuffer({ name: `m${index}`, byteLength, placement: { pool: "moves" } }),
    );
    context.destroyBuffer(hole!);
    expect(
      context.defragment({}, (buffer) => (buffer === destroyed ? "destroy" : "ignore")).allocationsMoved,
    ).toBe(0);
    expect(
      session()
        .memorySnapshot()
        .blocks.find(({ pool }) => pool === "moves")?.allocations,
    ).toMatchObject([{ name: "m1", offset: 1024 }]);
    context.destroyBuffer(ignored!);
  });

  it("leaves every buffer whole when an allocation fails", () => {
    session().createBuffer({ name: "data", byteLength: 4, bytes: Uint8Array.of(41, 0, 0, 0) });
    const overBudget = Math.min(session().memorySnapshot().heaps[0]!.budget + 4, 2 ** 31);
    expect(() => session().createBuffer({ name: "data", byteLength: overBudget })).toThrow(
      expect.objectContaining({ kind: "out-of-memory" }),
    );
    vi.spyOn(session().context.device.vk, "vkAllocateMemory").mockImplementation(() => {
      throw resultError("vkAllocateMemory", VK.ERROR_OUT_OF_DEVICE_MEMORY);
    });
    expect(() => session().createBuffer({ name: "data", byteLength: 200 * MIB })).toThrow(
      'out of device memory for buffer "data" (200 MiB): the driver has no room',
    );
    vi.restoreAllMocks();
    session().run(increment("data"));
    expect(wordsOf(session().readBuffer("data"))).toEqual([42]);
  });

  if (driver.name === "swiftshader")
    it("holds 10,000 buffers in a few of its 4,096 allocations", () => {
      const names = Array.from({ length: 10_000 }, (_, index) => `n${index}`);
      names.forEach((name, index) =>
        session().createBuffer({ name, byteLength: 4, bytes: bytesOf(Uint32Array.of(index)) }),
      );
      session().run(increment("n9999"));
      expect(names.filter((name, index) => wordsOf(session().readBuffer(name))[0] !== index)).toEqual([
        "n9999",
      ]);
      const { blocks, maxBlockCount } = session().memorySnapshot();
      expect([maxBlockCount, blocks.length < 5]).toEqual([4096, true]);
    });

  if (driver.name === "lavapipe")
    it("runs a kernel over 512 MiB, four times its storage range", async () => {
      const byteLength = 512 * MIB;
      // Each invocation marks the last word of its own 4 KiB.
      const { bytes } = await assembleWat(`(module (import "spv" "id" (global $id i32))
      (import "spv" "buffer:0:0:store" (func $store (param i32 i32)))
      (func (export "main") (call $store (i32.add (i32.shl (global.get $id) (i32.const 12)) (i32.const 4092)) (global.get $id))))`);
      const target = session().target();
      const threads = byteLength / 4096;
      const kernel = compile(bytes, {
        target,
        args: [],
        bindings: { "0:0": "big" },
        launch: { threads: [threads, 1, 1], buffers: { big: { byteLength, element: "u32" } } },
      });
      session().createBuffer({ name: "big", byteLength });
      session().run({ kernel });
      expect(target.maxStorageBufferRange).toBe(byteLength / 4);
      const ids = Array.from({ length: threads }, (_, id) => id);
      expect(ids.filter((id) => wordsOf(session().readBuffer("big", id * 4096 + 4092, 4))[0] !== id)).toEqual(
        [],
      );
      expect(() => session().run(increment("big"))).toThrow("maxStorageBufferRange");
    });

  it("names what was leaked when the device closes", () => {
    const other = openDriver(driver);
    other.createBuffer({ name: "held", byteLength: 4 });
    other.context.createBuffer({ name: "forgotten", byteLength: 4 });
    expect(other.close()).toEqual(["forgotten"]);
    assertValid(other);
  });
});
