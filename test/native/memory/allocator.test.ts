import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Allocator, type AllocationRequest } from "../../../src/native/memory/allocator.ts";
import type { Allocation } from "../../../src/native/memory/block.ts";
import { defragment } from "../../../src/native/memory/defragment.ts";
import type { Move } from "../../../src/native/memory/move-plans.ts";
import { takeSnapshot } from "../../../src/native/memory/snapshot.ts";
import { findGaps, totalSize } from "../../../src/protocol/memory.ts";
import { DescribedDriver, GIB, LAYOUTS, MIB } from "./devices.ts";

const IMAGE = { buffer: "photo", description: "2×1 rgba8", usage: 8 };

function open(...options: ConstructorParameters<typeof DescribedDriver>) {
  const driver = new DescribedDriver(...options);
  const allocator = new Allocator(driver);
  let count = 0;
  const allocate = (size: number, more: Partial<AllocationRequest> = {}) =>
    allocator.allocate({ name: `b${count++}`, size, alignment: 16, typeBits: -1, ...more });
  return {
    driver,
    allocator,
    allocate,
    blockSizes: () => [...driver.live.values()].map(({ size }) => size / MIB),
  };
}

/** Every byte of every block is in exactly one allocation or gap, and every allocation is aligned. */
function isSound(allocator: Allocator) {
  return takeSnapshot(allocator).blocks.every(
    (block) =>
      totalSize(block.allocations) + totalSize(findGaps(block)) === block.size &&
      block.allocations.every(({ offset, alignment }) => offset % alignment === 0),
  );
}

describe("blocks", () => {
  it("start small and double, up to 256 MiB or an eighth of a small heap", () => {
    const [large, small] = [open(LAYOUTS.discrete), open(LAYOUTS.mobile)];
    for (let count = 0; count < 62; count++) for (const { allocate } of [large, small]) allocate(8 * MIB);
    expect([large.blockSizes(), small.blockSizes()]).toEqual([
      [32, 64, 128, 256, 256],
      [16, 32, 64, 128, 128, 128],
    ]);
  });

  it("start much smaller where allocating is slow, and the largest is the spare", () => {
    const { driver, allocator, allocate, blockSizes } = open(LAYOUTS.discrete);
    driver.allocatesSlowly = true;
    const made = [1024, MIB, 8 * MIB].map((size) => allocate(size));
    expect(blockSizes()).toEqual([0.5, 2, 16]);
    for (const allocation of made) allocator.free(allocation);
    expect(blockSizes()).toEqual([16]);
  });

  it("shrink when the driver cannot give a whole one", () => {
    const { driver, allocate, blockSizes } = open(LAYOUTS.apple);
    driver.largestAvailable = 5 * MIB;
    allocate(MIB);
    expect(blockSizes()).toEqual([4]);
    expect(() => allocate(6 * MIB)).toThrow(/"b1" \(6 MiB\): the driver has no room in heap 0/);
  });

  it("keep one spare, and give it up when memory is short", () => {
    const { allocator, allocate, blockSizes } = open(LAYOUTS.mobile);
    for (const allocation of [8, 30, 60].map((size) => allocate(size * MIB))) allocator.free(allocation);
    expect(blockSizes()).toEqual([16]);
    allocate(810 * MIB);
    expect(blockSizes()).toEqual([810]);
  });

  it("are dedicated when asked, large or preferred, while allocations are plentiful", () => {
    const { driver, allocate } = open(LAYOUTS.discrete, { maxMemoryAllocationCount: 6 });
    const requests: Partial<AllocationRequest>[] = [
      { placement: { dedicated: true }, resource: { buffer: 7n } },
      { size: 129 * MIB },
      { dedication: "preferred" },
      {},
      { dedication: "preferred" },
      { dedication: "preferred" },
      { dedication: "required" },
    ];
    const kinds = requests.map((request) => allocate(100, request).place.block.algorithm);
    expect(kinds).toEqual(["dedicated", "dedicated", "dedicated", "tlsf", "dedicated", "tlsf", "dedicated"]);
    expect(driver.live.get(1n)).toMatchObject({ size: 100, dedicatedTo: { buffer: 7n } });
    expect(() => allocate(100, { placement: { dedicated: true } })).toThrow("maxMemoryAllocationCount");
  });

  it("keep within the largest allocation", () => {
    const { allocate, blockSizes } = open(LAYOUTS.apple, { maxMemoryAllocationSize: 64 * MIB });
    allocate(30 * MIB);
    expect(blockSizes()).toEqual([64]);
    expect(() => allocate(65 * MIB)).toThrow("maxMemoryAllocationSize");
  });

  it("part non-coherent neighbours by atoms, and images from buffers by pages", () => {
    const mobile = open(LAYOUTS.mobile);
    expect([1, 65, 1].map((size) => mobile.allocate(size).place.range.offset)).toEqual([0, 64, 192]);
    const { allocate } = open(LAYOUTS.discrete);
    expect(
      [allocate(1000), allocate(8, { image: IMAGE }), allocate(100)].map(({ place }) => place.range.offset),
    ).toEqual([0, 1024, 2048]);
  });
});

it.each([1024, 65_536, 131_072])(
  "no image shares a page of %i bytes with a buffer, wherever they move",
  (page) => {
    const part = fc.record({
      size: fc.integer({ min: 1, max: 2 * page }),
      isImage: fc.boolean(),
      stays: fc.boolean(),
    });
    const property = fc.property(fc.array(part, { maxLength: 40, size: "max" }), (parts) => {
      const { allocator, allocate } = open(LAYOUTS.discrete, { bufferImageGranularity: page });
      const fill = () =>
        parts.map(({ size, isImage }) => allocate(size, { image: isImage ? IMAGE : undefined }));
      const expectApart = () => {
        for (const { allocations } of takeSnapshot(allocator).blocks) {
          for (const [index, next] of allocations.slice(1).entries()) {
            const { offset, size, image } = allocations[index];
            if (!image !== !next.image)
              expect(Math.floor((offset + size - 1) / page)).toBeLessThan(Math.floor(next.offset / page));
          }
        }
      };
      fill().forEach((allocation, index) => parts[index].stays || allocator.free(allocation));
      expectApart();
      defragment(allocator, {}, () => {});
      expectApart();
      fill();
      expectApart();
    });
    fc.assert(property, { seed: 15, numRuns: 25 });
  },
);

describe("budgets", () => {
  it("are 80% of a heap, and a full type gives way to the next", () => {
    const { allocate } = open(LAYOUTS.discrete);
    const [first, second, third] = [allocate(3 * GIB), allocate(3 * GIB), allocate(GIB)];
    expect([first, second, third].map(({ place }) => place.block.type.index)).toEqual([1, 1, 3]);
    expect(third.reason).toContain("there was no room in type 1 or type 4");
  });

  it("come from the driver where it has them, and running out changes nothing", () => {
    const { driver, allocator, allocate } = open(LAYOUTS.apple);
    allocate(MIB);
    driver.reported = [{ budget: 1000 * MIB, usage: 900 * MIB }];
    const before = takeSnapshot(allocator);
    expect(before).toMatchObject({
      budgetSource: "driver",
      heaps: [{ budget: 1000 * MIB, usage: 900 * MIB, blockBytes: 32 * MIB }],
    });
    const message =
      'out of device memory for buffer "b1" (200 MiB): heap 0 has 100 MiB left of its budget of 1000 MiB';
    expect(() => allocate(200 * MIB)).toThrow(expect.objectContaining({ kind: "out-of-memory", message }));
    expect(takeSnapshot(allocator)).toEqual(before);
  });

  it("name what was asked for when no type has it", () => {
    const { allocate } = open(LAYOUTS.discrete);
    expect(() => allocate(4, { placement: { usage: "upload", type: 1 } })).toThrow(
      "host-visible and of type 1",
    );
  });
});

describe("pools", () => {
  it("have their own type, block size and counts", () => {
    const { allocator, allocate, blockSizes } = open(LAYOUTS.discrete);
    allocator.configurePool("p", { usage: "readback", blockSize: MIB, minBlocks: 2, maxBlocks: 3 });
    const inPool = (size: number) => allocate(size, { placement: { pool: "p" } });
    const first = inPool(MIB);
    expect([first.place.block.type.index, blockSizes()]).toEqual([3, [1, 1]]);
    const all = [first, inPool(MIB), inPool(MIB)];
    expect(() => inPool(1)).toThrow('pool "p" is full');
    expect(() => inPool(MIB + 1)).toThrow('the blocks of pool "p" hold 1 MiB');
    expect(() => allocator.configurePool("p", {})).toThrow('while it holds buffer "b0"');
    for (const allocation of all.slice(1)) allocator.free(allocation);
    expect(blockSizes()).toEqual([1, 1]);
    allocator.free(first);
    expect(blockSizes()).toEqual([]);
    allocator.configurePool("p", { algorithm: "linear" });
    expect(inPool(1).place.block.algorithm).toBe("linear");
  });
});

it("reports leaks by name", () => {
  const { driver, allocator, allocate } = open(LAYOUTS.apple);
  allocator.free([allocate(1), allocate(1), allocate(GIB)][1]!);
  expect([allocator.close(), driver.live.size]).toEqual([["b0", "b2"], 0]);
});

describe("defragmentation", () => {
  /** Two blocks of four, each with its first and third free. */
  function checkered() {
    const opened = open(LAYOUTS.apple);
    opened.allocator.configurePool("p", { blockSize: 4 * MIB });
    const all = Array.from({ length: 8 }, () => opened.allocate(MIB, { placement: { pool: "p" } }));
    for (const allocation of all.filter((_, index) => index % 2 === 0)) opened.allocator.free(allocation);
    return { ...opened, live: all.filter((_, index) => index % 2 === 1) };
  }

  it("fast empties a block, in passes within their limits", () => {
    const { allocator } = checkered();
    expect(defragment(allocator, { mode: "fast", maxMovesPerPass: 1 }, () => {})).toEqual({
      passes: 2,
      allocationsMoved: 2,
      bytesMoved: 2 * MIB,
      blocksFreed: 1,
      bytesFreed: 4 * MIB,
    });
  });

  it("only full closes the holes within a block", () => {
    const { allocator, live } = checkered();
    for (const allocation of live.splice(2)) allocator.free(allocation);
    expect(defragment(allocator, { mode: "fast" }, () => {}).allocationsMoved).toBe(0);
    defragment(allocator, { mode: "full" }, () => {});
    expect(live.map(({ place }) => place.range.offset / MIB).sort()).toEqual([0, 1]);
  });

  it("full also closes a hole that nothing fits", () => {
    const { allocator, allocate } = open(LAYOUTS.apple);
    const [small, ...rest] = [1, 9, 9, 4].map((size) => allocate(size * MIB));
    allocator.free(small!);
    expect(defragment(allocator, {}, () => {}).allocationsMoved).toBe(3);
    expect(Math.max(...rest.map(({ place: { range } }) => range.offset + range.size))).toBe(22 * MIB);
    expect(defragment(allocator, {}, () => {}).passes).toBe(0);
  });

  it("moves nothing in a pass that fails", () => {
    const { allocator } = checkered();
    const before = takeSnapshot(allocator);
    const fail = () => {
      throw new Error("no copy");
    };
    expect(() => defragment(allocator, {}, fail)).toThrow("no copy");
    expect(takeSnapshot(allocator)).toEqual(before);
    expect(defragment(allocator, {}, () => {}).blocksFreed).toBe(1);
  });

  it("keeps every allocation's contents, whatever is copied, ignored or destroyed", () => {
    const request = fc.record({
      size: fc.integer({ min: 1, max: 900 }),
      shift: fc.nat(7),
      keep: fc.boolean(),
      action: fc.constantFrom<Move["action"]>("copy", "copy", "copy", "ignore", "destroy"),
    });
    const options = fc.record({
      mode: fc.constantFrom("fast", "full"),
      maxBytesPerPass: fc.integer({ min: 500, max: 9000 }),
      maxMovesPerPass: fc.integer({ min: 1, max: 20 }),
    });
    const property = fc.property(
      fc.array(request, { maxLength: 60, size: "max" }),
      options,
      (requests, limits) => {
        const { driver, allocator, allocate } = open(LAYOUTS.mobile);
        allocator.configurePool("p", { blockSize: 4096 });
        const memory = new Map<bigint, Uint8Array>();
        const view = ({ block, range }: Allocation["place"]) => {
          if (!memory.has(block.memory.handle)) memory.set(block.memory.handle, new Uint8Array(block.size));
          return memory.get(block.memory.handle)!.subarray(range.offset, range.offset + range.size);
        };
        const live = new Map(
          requests.map((each, index) => [
            allocate(each.size, { alignment: 2 ** each.shift, placement: { pool: "p" } }),
            { ...each, mark: index + 1 },
          ]),
        );
        for (const [allocation, { keep, mark }] of live) {
          view(allocation.place).fill(mark);
          if (!keep && live.delete(allocation)) allocator.free(allocation);
        }
        const blocksBefore = driver.live.size;
        const { blocksFreed } = defragment(allocator, limits, (moves) => {
          expect(moves.length).toBeLessThanOrEqual(limits.maxMovesPerPass);
          expect(totalSize(moves.map(({ destination }) => destination.range))).toBeLessThanOrEqual(
            limits.maxBytesPerPass,
          );
          for (const move of moves) {
            move.action = live.get(move.allocation)!.action;
            if (move.action === "copy") view(move.destination).set(view(move.allocation.place));
            if (move.action === "destroy") live.delete(move.allocation);
          }
        });
        expect([isSound(allocator), blocksBefore - driver.live.size]).toEqual([true, blocksFreed]);
        expect([...live].every(([{ place }, { mark }]) => view(place).every((byte) => byte === mark))).toBe(
          true,
        );
        for (const allocation of live.keys()) allocator.free(allocation);
        // With nothing left reserved, a whole block is free again.
        allocate(4096, { name: "whole", placement: { pool: "p" } });
        expect([driver.live.size, allocator.close()]).toEqual([1, ["whole"]]);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 150 });
  });
});
