import { existsSync, readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import { expect, it } from "vitest";
import { Allocator } from "../../../src/native/memory/allocator.ts";
import { dumpMemory } from "../../../src/native/memory/dump.ts";
import { DescribedDriver, LAYOUTS, MIB } from "./devices.ts";

const SCHEMA = "../shared/vma-dump/GpuMemDump.schema.json";

function dump() {
  const allocator = new Allocator(new DescribedDriver(LAYOUTS.discrete));
  const allocate = (name: string, size: number, placement = {}) =>
    allocator.allocate({ name, size, alignment: 16, typeBits: -1, placement });
  allocator.free([allocate("gone", 256), allocate("x", 100)][0]!);
  allocate("large", 200 * MIB);
  allocate("pooled", 64, { pool: "results", usage: "readback" });
  return JSON.parse(dumpMemory(allocator, { name: "A GPU", apiVersion: "1.3.0", type: "discrete" }, 35));
}

it("lists every allocation and gap", () => {
  const { Total, DefaultPools, CustomPools, MemoryInfo } = dump();
  expect(Total).toMatchObject({
    BlockCount: 3,
    BlockBytes: 264 * MIB,
    AllocationCount: 3,
    AllocationBytes: 200 * MIB + 164,
    UnusedRangeCount: 3,
  });
  expect(DefaultPools["Type 1"].Blocks[0].Suballocations).toEqual([
    { Offset: 0, Type: "FREE", Size: 256 },
    { Offset: 256, Type: "BUFFER", Size: 100, Usage: 35, Name: "x" },
    { Offset: 356, Type: "FREE", Size: 32 * MIB - 356 },
  ]);
  expect(DefaultPools["Type 1"].DedicatedAllocations).toMatchObject([{ Name: "large" }]);
  expect(CustomPools).toMatchObject({ "Type 3": [{ Name: "results" }] });
  expect(MemoryInfo["Heap 2"].MemoryPools["Type 4"].Flags).toEqual([
    "DEVICE_LOCAL",
    "HOST_VISIBLE",
    "HOST_COHERENT",
  ]);
});

it.skipIf(!existsSync(SCHEMA))(
  `is valid against Vulkan Memory Allocator's schema (skipped without ${SCHEMA})`,
  () => {
    const validate = new Ajv({ strict: false }).compile(JSON.parse(readFileSync(SCHEMA, "utf8")));
    expect([validate(dump()), validate.errors]).toEqual([true, null]);
    expect(validate({ ...dump(), Total: {} })).toBe(false);
  },
);
