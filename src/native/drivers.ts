// What is known of particular drivers. Nothing else in Scoria looks at a vendor or a driver's name: it reads the
// `Traits` that these rules give. docs/devices.md says which of them have been run, and which only read.
import { availableParallelism } from "node:os";
import type { Target } from "../compiler/base/target.ts";
import type { DeviceDescription } from "../protocol/device.ts";

/** All that a rule may ask of a device. */
export interface DriverIdentity extends Pick<DeviceDescription, "type" | "vendorId" | "driver"> {
  /** The system's major version, on a Mac. */
  readonly macOs?: number;
  /** The driver chooses among several subgroup sizes, and may let a pipeline require one. */
  readonly subgroupSize: "fixed" | "can-be-pinned" | "varies";
}

/** How a device must be treated. */
export interface Traits {
  readonly target: Partial<Target>;
  /** About how many invocations keep the largest device of its kind busy. */
  readonly width: number;
  /** The workgroups that the smallest device of its kind runs at once. A slice has a multiple of them. */
  readonly fewestGroups: number;
  /** About what the slowest device of its kind takes for one instruction of one invocation. */
  readonly instructionNs: number;
  readonly compilesAtFirstDispatch?: boolean;
  readonly pinsSubgroupSize?: boolean;
  readonly stripsNames?: boolean;
  readonly defersTimestamps?: boolean;
  readonly timestampPeriodVaries?: boolean;
  readonly shunsManagedMemory?: boolean;
  readonly allocatesSlowly?: boolean;
}

export interface DriverRule {
  readonly name: string;
  applies(device: DriverIdentity): boolean;
  readonly reason: string;
  readonly source: string;
  readonly traits: Partial<Traits>;
}

const VENDORS = { apple: 0x106b, google: 0x1ae0, intel: 0x8086, mesa: 0x10005 } as const;

/** For a device that keeps to Vulkan, and is about as wide as an integrated GPU. */
const USUAL_TRAITS: Traits = {
  target: { keepsLoopValues: true },
  width: 2 ** 16,
  fewestGroups: 16,
  instructionNs: 0.01,
};

const isCpu = ({ type }: DriverIdentity): boolean => type === "cpu";
const isLavapipe = (device: DriverIdentity): boolean => isCpu(device) && device.vendorId === VENDORS.mesa;
const isSwiftShader = (device: DriverIdentity): boolean =>
  isCpu(device) && device.vendorId === VENDORS.google;
const isMoltenVk = ({ driver }: DriverIdentity): boolean => driver.name === "MoltenVK";

/** Whether both MoltenVK and macOS are at least that new. A version that cannot be read counts as old. */
function isAtLeast(
  { driver, macOs = 0 }: DriverIdentity,
  moltenVk: `${number}.${number}`,
  system: number,
): boolean {
  const rank = (version: string): number => {
    const [major = 0, minor = 0] = /\d+\.\d+/.exec(version)?.[0].split(".").map(Number) ?? [];
    return 1000 * major + minor;
  };
  return rank(driver.version) >= rank(moltenVk) && macOs >= system;
}

export const DRIVER_RULES: readonly DriverRule[] = [
  {
    name: "cpu-width",
    applies: isCpu,
    reason: "A CPU runs one workgroup on each core, so a small slice of a dispatch already keeps it busy.",
    source: "An estimate, from runs on lavapipe and SwiftShader",
    traits: { width: 256 * availableParallelism(), fewestGroups: availableParallelism(), instructionNs: 0.5 },
  },
  {
    name: "discrete-width",
    applies: ({ type }) => type === "discrete",
    reason:
      "A large card has over 100 cores of up to 2,048 invocations, and a smaller slice leaves some idle.",
    source: "An estimate",
    traits: { width: 2 ** 18 },
  },
  {
    name: "lost-loop-values",
    applies: isCpu,
    reason: "An invocation that leaves a loop before its neighbours loses the loop's values.",
    source: "Runs on lavapipe 22.3 and SwiftShader",
    traits: { target: { keepsLoopValues: false } },
  },
  {
    name: "late-compilation",
    applies: isCpu,
    reason: "A shader is compiled at its first dispatch, which would count as the kernel's time.",
    source: "Runs on lavapipe 22.3",
    traits: { compilesAtFirstDispatch: true },
  },
  {
    name: "fence-is-barrier",
    applies: isLavapipe,
    reason:
      "A memory fence acts as a workgroup barrier and drops invocations. Atomics are ordered without one.",
    source: "Runs on lavapipe 22.3",
    traits: { target: { forbidsFences: true } },
  },
  {
    name: "folded-zeros",
    applies: isLavapipe,
    reason: "`x * 0` is taken for 0 and `x / 0` for undefined, in any float mode.",
    source: "Runs on lavapipe 22.3",
    traits: { target: { foldsFloatZeros: true } },
  },
  {
    name: "slow-two-armed-ifs",
    applies: isSwiftShader,
    reason: "Each two-armed branch in a loop doubles the time to build it.",
    source: "Runs on SwiftShader",
    traits: { target: { needsOneArmedIfs: true } },
  },
  {
    name: "cleared-memory",
    applies: isSwiftShader,
    reason: "All of a new allocation is cleared at once, which for 32 MiB takes as long as Node's start.",
    source: "Runs on SwiftShader",
    traits: { allocatesSlowly: true },
  },
  {
    name: "chosen-subgroup-size",
    applies: ({ subgroupSize }) => subgroupSize === "can-be-pinned",
    reason: "Unless a pipeline requires a size, Intel's drivers can say 32 lanes and run 8.",
    source: "google/uVkCompute issue 43",
    traits: { pinsSubgroupSize: true },
  },
  {
    name: "unknown-subgroup-size",
    applies: ({ subgroupSize, vendorId }) => subgroupSize === "varies" && vendorId === VENDORS.intel,
    reason: "The same, where no size can be required, as on an Intel Mac.",
    source: "MoltenVK's MVKDevice.mm (requiredSubgroupSizeStages), and its issue 1553",
    traits: { target: { hasShortSubgroups: true } },
  },
  {
    name: "metal-precise-calls",
    applies: isMoltenVk,
    reason:
      "Each `NoContraction` add or multiply becomes a call that is not optimised, and a product loses -0.",
    source: "SPIRV-Cross's spirv_msl.cpp (spvFMul)",
    traits: { target: { avoidsNoContraction: true } },
  },
  {
    name: "metal-names",
    applies: isMoltenVk,
    reason: "A debug name such as `new` or `char` goes into the Metal source as it is, and cannot compile.",
    source: "SPIRV-Cross's spirv_msl.cpp (replace_illegal_names)",
    traits: { stripsNames: true },
  },
  {
    name: "metal-raw-pointers",
    applies: isMoltenVk,
    reason: "A buffer is a plain pointer with no bounds, although the device claims robust access.",
    source: "MoltenVK's MVKDevice.mm (robustBufferAccess)",
    traits: { target: { lacksRobustAccess: true } },
  },
  {
    name: "metal-relaxed-atomics",
    applies: (device) => isMoltenVk(device) && isAtLeast(device, "1.4", 15),
    reason: "Every atomic is relaxed, whatever it asks for. Metal 3.2 has fences.",
    source: "SPIRV-Cross's spirv_msl.cpp (get_memory_order), and the notes of MoltenVK 1.4.0",
    traits: { target: { atomicOrder: "by-fences" } },
  },
  {
    name: "metal-no-fences",
    applies: (device) => isMoltenVk(device) && !isAtLeast(device, "1.4", 15),
    reason: "Every atomic is relaxed, and a fence becomes a workgroup barrier, which can hang in a branch.",
    source: "SPIRV-Cross's spirv_msl.cpp (emit_barrier)",
    traits: { target: { atomicOrder: "none" } },
  },
  {
    name: "metal-late-timestamps",
    applies: (device) => isMoltenVk(device) && device.vendorId === VENDORS.apple,
    reason:
      "A timestamp is written when Metal's encoder ends, and before macOS 15 a barrier does not end it.",
    source: "MoltenVK's MVKCommandBuffer.mm (encodeTimestampStageCounterSamples) and MVKCmdPipeline.mm",
    traits: { defersTimestamps: true },
  },
  {
    name: "metal-varying-period",
    applies: (device) => isMoltenVk(device) && device.vendorId !== VENDORS.apple,
    reason: "The timestamp period changes with the GPU's power state.",
    source: "MoltenVK's user guide, under Timestamping",
    traits: { timestampPeriodVaries: true },
  },
  {
    name: "metal-managed-memory",
    applies: (device) => isMoltenVk(device) && device.type === "discrete",
    reason: "Mapped memory that is not coherent is copied to the host at the end of every submission.",
    source: "MoltenVK's MVKBuffer.mm (needsHostReadSync)",
    traits: { shunsManagedMemory: true },
  },
];

/**
 * Variables that a driver reads when it is loaded, so before it can be told apart. Before 1.4, MoltenVK compiles every
 * shader with fast maths unless it is told to heed `SignedZeroInfNanPreserve` (MVK_CONFIG_FAST_MATH_ON_DEMAND).
 */
export function driverEnvironment(platform: NodeJS.Platform): Readonly<Record<string, string>> {
  return platform === "darwin" ? { MVK_CONFIG_FAST_MATH_ENABLED: "2" } : {};
}

/** The major version of macOS with that kernel. Darwin 20 to 24 are macOS 11 to 15, and 25 is macOS 26. */
export function macOsOf(platform: NodeJS.Platform, kernelRelease: string): number | undefined {
  const darwin = parseInt(kernelRelease);
  return platform === "darwin" ? darwin + (darwin < 25 ? -9 : 1) : undefined;
}

export function rulesFor(device: DriverIdentity): DriverRule[] {
  return DRIVER_RULES.filter((rule) => rule.applies(device));
}

export function traitsOf(device: DriverIdentity): Traits {
  return rulesFor(device).reduce<Traits>(
    (all, { traits }) => ({ ...all, ...traits, target: { ...all.target, ...traits.target } }),
    USUAL_TRAITS,
  );
}
