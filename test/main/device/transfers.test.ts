import { expect, it, vi } from "vitest";
import type { DeviceSession } from "../../../src/main/device/session.ts";
import { copyMemory } from "../../../src/native/host-memory.ts";
import { bytesOf, withBuffers } from "../../support/drivers.ts";
import { describeEachDriver } from "../../support/each-driver.ts";
import { increment } from "./shaders.ts";
import koffi from "koffi";

/** Makes mapped memory truly non-coherent: the host gets a copy, which only flushes and invalidations join to the device's. */
function separateHostCache(session: DeviceSession) {
  const { vk } = session.context.device;
  const { vkMapMemory, vkFlushMappedMemoryRanges, vkInvalidateMappedMemoryRanges } = vk;
  const atom = session.context.device.limit("nonCoherentAtomSize");
  const mappings = new Map<bigint | null | undefined, { real: bigint; cache: bigint; size: number }>();
  vk.vkMapMemory = (device, memory, offset, size, flags, output) => {
    const result = vkMapMemory(device, memory, offset, size, flags, output);
    const addresses = output as BigUint64Array;
    mappings.set(memory, {
      real: addresses[0]!,
      cache: koffi.alloc("uint8_t", Number(size)),
      size: Number(size),
    });
    addresses[0] = mappings.get(memory)!.cache;
    return result;
  };
  const joining =
    (command: typeof vkFlushMappedMemoryRanges, isFlush: boolean): typeof command =>
    (device, count, ranges) => {
      for (const { memory, offset, size } of Array.from(ranges ?? [])) {
        const { real, cache, size: blockSize } = mappings.get(memory)!;
        const [start, length] = [Number(offset), Number(size)];
        expect(start % atom === 0 && (length % atom === 0 || start + length === blockSize)).toBe(true);
        copyMemory(
          (isFlush ? real : cache) + BigInt(start),
          (isFlush ? cache : real) + BigInt(start),
          length,
        );
      }
      return command(device, count, ranges);
    };
  vk.vkFlushMappedMemoryRanges = joining(vkFlushMappedMemoryRanges, true);
  vk.vkInvalidateMappedMemoryRanges = joining(vkInvalidateMappedMemoryRanges, false);
}

for (const force of [{ staging: true }, { flushing: true }, { staging: true, flushing: true }]) {
  describeEachDriver(
    `transfers with ${Object.keys(force).join(" and ")} forced`,
    (open) => {
      let prepared: DeviceSession | undefined;
      const session = () => {
        if (!prepared && force.flushing) separateHostCache(open());
        return (prepared ??= open());
      };

      it("carry more than the ring holds, to the byte", () => {
        const copies = vi.spyOn(session().context.device.vk, "vkCmdCopyBuffer");
        const bytes = bytesOf(new Uint32Array(4_600_000).map((_, index) => index)).subarray(0, -1);
        session().createBuffer({ name: "large", byteLength: bytes.length, bytes });
        expect(Buffer.compare(session().readBuffer("large", 3), bytes.subarray(3))).toBe(0);
        expect(copies.mock.calls.length > 8).toBe(force.staging === true);
        const own = session()
          .memorySnapshot()
          .blocks.flatMap(({ allocations }) => allocations.filter(({ internal }) => internal));
        expect(own.map(({ size }) => size)).toEqual(force.staging ? [2 ** 24, 2 ** 24] : []);
        copies.mockRestore();
      });

      it("do not undo the device's writes beside the host's", () => {
        const [data, neighbour] = [Uint32Array.of(10, 20, 30), Uint32Array.of(5)];
        withBuffers(session(), { data, neighbour }, () => {
          session().run(increment("data", 3));
          session().run(increment("neighbour"));
          session().writeBuffer("data", 5, Uint8Array.of(1));
          session().run(increment("data", 3));
        });
        expect([...data, ...neighbour]).toEqual([12, 22 + 256, 32, 6]);
      });
    },
    { force },
  );
}
