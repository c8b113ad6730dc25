import { expect, it } from "vitest";
import { chooseDevice, chooseQueueFamily, compareDevices } from "../../src/native/device-choice.ts";
import { readFloatControls } from "../../src/native/target.ts";
import { VK } from "../../src/native/vulkan.generated.ts";
import type { DeviceDescription, QueueFamily } from "../../src/protocol/device.ts";

const device = (name: string, type: string, size: number, more = {}) =>
  ({
    name,
    type,
    driver: { name: "" },
    memoryHeaps: [{ size, deviceLocal: true }],
    ...more,
  }) as unknown as DeviceDescription;

const DEVICES = [
  device("Old", "discrete", 99, { unusable: "it has only Vulkan 1.0" }),
  device("SwiftShader Device", "cpu", 9, { borrowedFrom: "Electron" }),
  device("llvmpipe (LLVM 15)", "cpu", 2),
  device("Shared", "integrated", 32),
  device("Card 4060", "discrete", 8),
  device("Card 4060 Large", "discrete", 16),
]
  .sort(compareDevices)
  .map((each, index) => ({ ...each, index }));

it("ranks discrete devices first, and unusable ones last", () => {
  expect(DEVICES.map(({ name }) => name)).toEqual([
    "Card 4060 Large",
    "Card 4060",
    "Shared",
    "llvmpipe (LLVM 15)",
    "SwiftShader Device",
    "Old",
  ]);
});

it("finds a device by index or by name", () => {
  const wanted = [undefined, 2, "2", "card 4060", "4060", "lavapipe", "SWIFT"];
  expect(wanted.map((each) => chooseDevice(DEVICES, each).index)).toEqual([0, 2, 2, 1, 0, 3, 4]);
  expect(() => chooseDevice(DEVICES, 15)).toThrow(
    expect.objectContaining({
      message: 'there is no device "15"',
      help: expect.stringContaining("2: Shared"),
    }),
  );
  expect(() => chooseDevice(DEVICES, "old")).toThrow("Old cannot be used: it has only Vulkan 1.0");
});

it("takes a queue family that computes, with timestamps if one has them", () => {
  const families = (...list: [QueueFamily["capabilities"], number][]) =>
    list.map(([capabilities, timestampValidBits], index) => ({
      index,
      count: 1,
      capabilities,
      timestampValidBits,
    }));
  expect(
    chooseQueueFamily(families([["transfer"], 64], [["graphics", "compute"], 0], [["compute"], 36])).index,
  ).toBe(2);
  expect(chooseQueueFamily(families([["graphics"], 64], [["compute"], 0])).index).toBe(1);
  expect(() => chooseQueueFamily(families([["transfer"], 64]))).toThrow("no compute queue");
});

it("promises a float mode only where each width can have its own", () => {
  const properties = {
    shaderDenormPreserveFloat32: 1,
    shaderRoundingModeRTEFloat32: 1,
    denormBehaviorIndependence: VK.SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
    roundingModeIndependence: VK.SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE,
  };
  expect(readFloatControls(properties, 32)).toEqual({
    keepsSubnormals: true,
    roundsToEven: false,
    keepsSignedZeroInfNan: false,
  });
  expect(readFloatControls(properties, 64).keepsSubnormals).toBe(false);
});
