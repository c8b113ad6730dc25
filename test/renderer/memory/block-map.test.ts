import { expect, it } from "vitest";
import { totalSize, type BlockSnapshot } from "../../../src/protocol/memory.ts";
import { layOutBlock, measureFragmentation, usedExtent } from "../../../src/renderer/memory/block-map.ts";

function block(size: number, ranges: [offset: number, size: number][]): BlockSnapshot {
  const allocations = ranges.map(([offset, size]) => ({
    name: `at ${offset}`,
    internal: false,
    offset,
    size,
    alignment: 16,
    reason: "",
  }));
  return { id: 0, type: 0, size, algorithm: "tlsf", allocations };
}

it("counts holes, but not padding", () => {
  expect(
    measureFragmentation([
      block(400, [
        [0, 4],
        [16, 16],
        [96, 112],
      ]),
    ]),
  ).toEqual({ holeCount: 1, holeBytes: 64, share: 0.25 });
  expect(measureFragmentation([block(16, [[0, 16]]), block(16, [])]).share).toBe(0);
});

it("draws 10,000 allocations as a few stretches, and loses none", () => {
  const many = block(
    2 ** 25,
    Array.from({ length: 10_000 }, (_, index) => [index * 64, 32]),
  );
  const stretches = layOutBlock(many);
  expect(stretches.length).toBeLessThan(130);
  expect(stretches.flatMap(({ allocations }) => allocations)).toEqual(many.allocations);
  expect(totalSize(stretches)).toBe(usedExtent(many));
});
