import type { DriverIdentity } from "../../src/native/drivers.ts";

function device(type, vendorId, name, version, subgroupSize, macOs?: number): DriverIdentity {
  return { type, vendorId, driver: { name, version }, subgroupSize, macOs };
}

/** What each kind of device says of itself, by its driver's sources. Only the first two were read from real ones. */
export const DEVICES = {
  lavapipe: device("cpu", 0x10005, "llvmpipe", "Mesa 22.3.6 (LLVM 15.0.6)", "fixed"),
  swiftShader: device("cpu", 0x1ae0, "SwiftShader driver", "5.0.0", "fixed"),
  nvidia: device("discrete", 0x10de, "NVIDIA", "550.78", "fixed"),
  radeon: device("discrete", 0x1002, "radv", "Mesa 24.1.0", "can-be-pinned"),
  intel: device("integrated", 0x8086, "Intel open-source Mesa driver", "Mesa 24.1.0", "can-be-pinned"),
  appleSilicon: device("integrated", 0x106b, "MoltenVK", "1.4.1", "varies", 26),
  oldMacOs: device("integrated", 0x106b, "MoltenVK", "1.10.0", "varies", 14),
  oldMoltenVk: device("integrated", 0x106b, "MoltenVK", "1.3.0", "varies", 15),
  intelMac: device("integrated", 0x8086, "MoltenVK", "1.2.11", "varies", 13),
  radeonMac: device("discrete", 0x1002, "MoltenVK", "1.10.0", "fixed", 15),
};
