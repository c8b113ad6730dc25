import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { makeTrace, replay } from "../../../bench/host/trace.ts";
import { LinearAllocator } from "../../../src/native/memory/linear.ts";
import { coverWithAtoms } from "../../../src/native/memory/range.ts";
import { TlsfAllocator } from "../../../src/native/memory/tlsf.ts";

const steps = (scale: number) =>
  fc.array(
    fc.record({
      slot: fc.nat(30),
      size: fc
        .tuple(fc.integer({ min: 1, max: 300 }), fc.nat(8))
        .map(([size, shift]) => size * 2 ** shift * scale),
      alignment: fc.nat(10).map((shift) => 2 ** shift),
    }),
    { maxLength: 200, size: "max" },
  );

describe.each([
  ["TLSF", TlsfAllocator],
  ["linear", LinearAllocator],
])("the %s allocator", (_, Allocator) => {
  it.each([1, 2 ** 21 + 1])("never overlaps, misaligns or loses a byte, at a scale of %d", (scale) => {
    const blockSize = 200_000 * scale;
    const property = fc.property(steps(scale), (list) => {
      const allocator = new Allocator(blockSize);
      const live = new Map<number, { ticket: number; start: number; end: number }>();
      for (const { slot, size, alignment } of list) {
        const old = live.get(slot);
        if (old) allocator.free(old.ticket);
        live.delete(slot);
        const ticket = allocator.allocate(size, alignment);
        if (ticket === undefined) continue;
        const start = allocator.offsetOf(ticket);
        const overlaps = [...live.values()].some((other) => start < other.end && other.start < start + size);
        if (overlaps || start % alignment !== 0 || start + size > blockSize) return false;
        live.set(slot, { ticket, start, end: start + size });
      }
      for (const { ticket } of live.values()) allocator.free(ticket);
      return allocator.allocate(blockSize, 1) !== undefined && allocator.allocate(1, 1) === undefined;
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it("refuses to free a range twice", () => {
    const allocator = new Allocator(100);
    const [first] = [allocator.allocate(10, 1)!, allocator.allocate(10, 1)];
    allocator.free(first);
    expect(() => allocator.free(first)).toThrow("freed twice");
  });
});

it("TLSF fills a hole exactly, before it cuts into the block's end", () => {
  const allocator = new TlsfAllocator(10_000);
  const [, hole] = [1000, 1001, 1000].map((size) => allocator.allocate(size, 1)!);
  allocator.free(hole!);
  expect(allocator.offsetOf(allocator.allocate(1001, 1)!)).toBe(1000);
});

it("TLSF finds a hole past many that only alignment rules out", () => {
  const allocator = new TlsfAllocator(20 * 256 + 1024);
  const misaligned = Array.from(
    { length: 20 },
    () => [allocator.allocate(1, 256), allocator.allocate(255, 1)!][1]!,
  );
  const [, large] = [1, 1022, 1].map((size) => allocator.allocate(size, 1)!);
  for (const ticket of [...misaligned, large!]) allocator.free(ticket);
  expect(allocator.offsetOf(allocator.allocate(255, 256)!)).toBe(21 * 256);
});

it("TLSF packs a random trace within 115% of its live bytes", () => {
  const { highWater, peakLiveBytes } = replay(makeTrace(4, 1000, 100_000))!;
  expect(highWater / peakLiveBytes).toBeLessThan(1.15);
});

it("the linear allocator is a stack and a ring", () => {
  const allocator = new LinearAllocator(100);
  expect([40, 40, 40].map((size) => allocator.allocate(size, 1))).toEqual([0, 40, undefined]);
  allocator.free(40);
  expect(allocator.allocate(50, 1)).toBe(40);
  allocator.free(0);
  expect([30, 11, 10].map((size) => allocator.allocate(size, 1))).toEqual([0, undefined, 30]);
});

it("rounds a flush outward, and clamps it to the block", () => {
  expect(coverWithAtoms({ offset: 70, size: 60 }, 64, 1000)).toEqual({ offset: 64, size: 128 });
  expect(coverWithAtoms({ offset: 990, size: 5 }, 64, 1000)).toEqual({ offset: 960, size: 40 });
});
