import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { findFloatNeeds } from "../../src/main/device/float-needs.ts";
import { BuiltIn, Decoration, ExecutionMode, MAGIC, Op } from "../../src/compiler/spirv/format/numbers.ts";
import { numbersOf } from "../../src/compiler/spirv/format/grammar.ts";
import { DRIVER_RULES, driverEnvironment, macOsOf, rulesFor, traitsOf } from "../../src/native/drivers.ts";
import { Allocator } from "../../src/native/memory/allocator.ts";
import { surveyShader } from "../../src/native/shader-survey.ts";
import { pinSubgroups, readSubgroupControl } from "../../src/native/subgroups.ts";
import { VK } from "../../src/native/vulkan.generated.ts";
import { DEVICES } from "../support/described-devices.ts";
import { DescribedDriver, GIB, LAYOUTS } from "./memory/devices.ts";

const CPU = ["cpu-width", "lost-loop-values", "late-compilation"];
const METAL = ["metal-precise-calls", "metal-names", "metal-raw-pointers"];
const RULES = {
  lavapipe: [...CPU, "fence-is-barrier", "folded-zeros"],
  swiftShader: [...CPU, "slow-two-armed-ifs", "cleared-memory"],
  nvidia: ["discrete-width"],
  radeon: ["discrete-width", "chosen-subgroup-size"],
  intel: ["chosen-subgroup-size"],
  appleSilicon: [...METAL, "metal-relaxed-atomics", "metal-late-timestamps"],
  oldMacOs: [...METAL, "metal-no-fences", "metal-late-timestamps"],
  oldMoltenVk: [...METAL, "metal-no-fences", "metal-late-timestamps"],
  intelMac: ["unknown-subgroup-size", ...METAL, "metal-no-fences", "metal-varying-period"],
  radeonMac: [
    "discrete-width",
    ...METAL,
    "metal-relaxed-atomics",
    "metal-varying-period",
    "metal-managed-memory",
  ],
};

it.each(Object.entries(RULES))("treats %s by its own rules and no others", (device, names) => {
  expect(rulesFor(DEVICES[device]).map(({ name }) => name)).toEqual(names);
});

it("has a device and a row in the manual for every rule", () => {
  const names = DRIVER_RULES.map(({ name }) => name);
  const rows = readFileSync(new URL("../../docs/devices.md", import.meta.url), "utf8").matchAll(
    /^\| `([a-z]+(?:-[a-z]+)+)` /gm,
  );
  expect(new Set(Object.values(RULES).flat())).toEqual(new Set(names));
  expect(Array.from(rows, ([, name]) => name)).toEqual(names);
});

it("asks nothing special of the compiler for a driver that keeps to Vulkan", () => {
  for (const device of ["nvidia", "radeon", "intel"])
    expect(traitsOf(DEVICES[device]).target).toEqual({ keepsLoopValues: true });
  expect(traitsOf(DEVICES.lavapipe).target).toEqual({
    keepsLoopValues: false,
    forbidsFences: true,
    foldsFloatZeros: true,
  });
});

it("sees the count of workgroups in a variable or in a block's member", () => {
  const reads = (opcode, ...operands) =>
    surveyShader(Uint32Array.of(MAGIC, 0, 0, 0, 0, ((1 + operands.length) << 16) | opcode, ...operands))
      .readsGroupCount;
  expect([
    reads(Op.Decorate, 1, Decoration.BuiltIn, BuiltIn.NumWorkgroups),
    reads(Op.MemberDecorate, 1, 0, Decoration.BuiltIn, BuiltIn.NumWorkgroups),
    reads(Op.MemberDecorate, 1, 0, Decoration.BuiltIn, BuiltIn.WorkgroupId),
  ]).toEqual([true, true, false]);
});

it("knows macOS by its kernel, and sets MoltenVK's maths only there", () => {
  expect(["23.6.0", "24.0.0", "25.1.0"].map((release) => macOsOf("darwin", release))).toEqual([14, 15, 26]);
  expect([macOsOf("linux", "24.0"), driverEnvironment("linux")]).toEqual([undefined, {}]);
  expect(driverEnvironment("darwin")).toEqual({ MVK_CONFIG_FAST_MATH_ENABLED: "2" });
});

it("pins Intel's subgroups, and asks for full ones where Vulkan allows it", () => {
  const sizes = { minSubgroupSize: 8, maxSubgroupSize: 32, maxComputeWorkgroupSubgroups: 16 };
  const control = (changes, features = { subgroupSizeControl: true, computeFullSubgroups: true }) =>
    readSubgroupControl(
      {
        moreProperties: () =>
          changes && { ...sizes, requiredSubgroupSizeStages: VK.SHADER_STAGE_COMPUTE_BIT, ...changes },
      },
      features,
    );
  const choices = [{}, { requiredSubgroupSizeStages: 0 }, { minSubgroupSize: 32 }, undefined].map(
    (each) => control(each).choice,
  );
  expect(choices).toEqual(["can-be-pinned", "varies", "fixed", "varies"]);
  expect(
    [
      [64, 1, 1],
      [8, 8, 1],
      [32, 32, 1],
    ].map((workgroup) => pinSubgroups(control({}), 32, workgroup)),
  ).toEqual([{ size: 32, isFull: true }, { size: 32, isFull: false }, undefined]);
  expect(pinSubgroups(control({}, { subgroupSizeControl: true }), 32, [64, 1, 1]).isFull).toBe(false);
});

it("keeps buffers out of an Intel Mac's managed memory, unless they ask for it", () => {
  // Private, shared and managed, as MoltenVK lists them for a discrete GPU.
  const types = [
    [0, 1],
    [1, 2 | 4 | 8],
    [0, 1 | 2 | 8],
  ].map(([heap, flags], index) => ({ index, heap, flags }));
  const typeFor = (device, placement) => {
    const driver = new DescribedDriver({ heaps: LAYOUTS.discrete.heaps.slice(0, 2), types });
    driver.shunsManagedMemory = traitsOf(DEVICES[device]).shunsManagedMemory;
    return new Allocator(driver).allocate({ name: "x", size: 64, alignment: 4, typeBits: 7, placement }).place
      .block.type.index;
  };
  const placements = [{}, { usage: "readback" }, { type: 2 }, { required: ["device-local", "host-visible"] }];
  expect(placements.map((placement) => typeFor("radeonMac", placement))).toEqual([0, 1, 2, 2]);
  expect(typeFor("radeon", {})).toBe(2);
});

it("calls a buffer spilled only if it wanted the device's memory", () => {
  const allocator = new Allocator(new DescribedDriver(LAYOUTS.discrete));
  const spills = (usage) =>
    allocator.allocate({ name: "x", size: 3 * GIB, alignment: 4, typeBits: -1, placement: { usage } })
      .isSpilled;
  expect(["auto", "device", "auto", "readback"].map(spills)).toEqual([false, false, true, false]);
});

it("checks each float mode at its own width, and which widths may differ", () => {
  const modes = { ...ExecutionMode, ...numbersOf("ExecutionMode", ["DenormFlushToZero"]) };
  const unmet = (properties, ...wanted) => {
    const words = wanted.flatMap(([mode, width]) => [(4 << 16) | Op.ExecutionMode, 1, modes[mode], width]);
    return findFloatNeeds(properties, Uint32Array.of(MAGIC, 0, 0, 0, 0, ...words)).flatMap(({ name, met }) =>
      met ? [] : name,
    );
  };
  const device = {
    shaderDenormPreserveFloat16: 1,
    shaderDenormFlushToZeroFloat32: 1,
    shaderDenormFlushToZeroFloat64: 1,
  };
  expect(unmet(device, ["DenormPreserve", 16], ["DenormPreserve", 32])).toEqual([
    "shaderDenormPreserveFloat32",
  ]);
  const mixed = (independence, width) =>
    unmet(
      { ...device, denormBehaviorIndependence: VK[`SHADER_FLOAT_CONTROLS_INDEPENDENCE_${independence}`] },
      ["DenormPreserve", 16],
      ["DenormFlushToZero", width],
    ).join();
  expect([mixed("ALL", 64), mixed("32_BIT_ONLY", 32), mixed("32_BIT_ONLY", 64), mixed("NONE", 32)]).toEqual([
    "",
    "",
    "denormBehaviorIndependence",
    "denormBehaviorIndependence",
  ]);
});
