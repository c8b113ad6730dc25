import { expect, it } from "vitest";
import { explainChoice, rankMemoryTypes } from "../../../src/native/memory/type-choice.ts";
import type { Placement } from "../../../src/protocol/memory.ts";
import { LAYOUTS } from "./devices.ts";

const rank = (device: keyof typeof LAYOUTS, placement: Placement, typeBits = -1) =>
  rankMemoryTypes(LAYOUTS[device].types, placement, typeBits).map(({ index }) => index);

it.each([
  ["discrete", { auto: 1, device: 1, upload: 2, readback: 3 }],
  ["resizableBar", { auto: 2, device: 2, upload: 3, readback: 4 }],
  ["integrated", { auto: 2, device: 0, upload: 1, readback: 2 }],
  ["apple", { auto: 1, device: 0, upload: 1, readback: 1 }],
  ["mobile", { auto: 2, device: 1, upload: 1, readback: 2 }],
] as const)("chooses for each usage on a device that is %s", (device, expected) => {
  const usages = ["auto", "device", "upload", "readback"] as const;
  expect(Object.fromEntries(usages.map((usage) => [usage, rank(device, { usage })[0]]))).toEqual(expected);
});

it("falls back to all of the device's memory before the host's", () => {
  expect(rank("discrete", {})).toEqual([1, 4, 3, 0, 2]);
});

it("never offers lazily allocated, protected or vendors' types", () => {
  expect([rank("mobile", {}), rank("apple", { type: 2 }), rank("resizableBar", { type: 0 })]).toEqual([
    [2, 1],
    [],
    [],
  ]);
});

it("puts the user's flags before the usage's", () => {
  expect(rank("discrete", { required: ["device-local", "host-visible"] })).toEqual([4]);
  expect(rank("discrete", { preferred: ["host-cached"] })[0]).toBe(3);
  expect(rank("integrated", { unwanted: ["host-cached", "host-visible"] })).toEqual([0, 1, 2]);
});

it("keeps to the mask, the index and what the buffer allows", () => {
  expect([rank("discrete", { typeMask: 0b01101 }, 0b00111), rank("discrete", { type: 3 })]).toEqual([
    [0, 2],
    [3],
  ]);
  const types = Array.from({ length: 32 }, (_, index) => ({ index, heap: 0, flags: 1 }));
  expect(rankMemoryTypes(types, { typeMask: 2 ** 31 }, 2 ** 32 - 1)).toEqual([types[31]]);
});

it("explains its choice", () => {
  const ranked = rankMemoryTypes(LAYOUTS.discrete.types, { usage: "readback" }, -1);
  expect(explainChoice(ranked[0]!, ranked, { usage: "readback" })).toBe(
    "Memory type 3 (host-visible, host-coherent, host-cached) is the best of 3 for reading by the host.",
  );
  expect(explainChoice(ranked[1]!, ranked, { usage: "readback" })).toContain("there was no room in type 3");
});
