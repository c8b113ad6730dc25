// Mesa's driver for AMD can open a device that is not there. It has no memory and runs nothing, but it builds
// pipelines with the compiler that real cards use.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Target } from "../compiler/base/target.ts";
import { DeviceError } from "../protocol/device.ts";
import { DescriptorAllocator } from "./descriptor-allocator.ts";
import { Device } from "./device.ts";
import { Discovery } from "./discovery.ts";
import { readExecutables, type Executable } from "./executables.ts";
import { withVariables } from "./loader.ts";
import { Pipeline, type PipelineRequest } from "./pipeline.ts";
import { describeTarget } from "./target.ts";

const MANIFEST_FOLDERS = ["/usr/share", "/usr/local/share", "/etc"].map((data) => join(data, "vulkan/icd.d"));

/** The manifest of Mesa's RADV, if it is installed. */
export function findRadv(): string | undefined {
  const names = [`radeon_icd.${process.arch === "arm64" ? "aarch64" : "x86_64"}.json`, "radeon_icd.json"];
  return MANIFEST_FOLDERS.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);
}

/** One AMD GPU's compiler. RADV ends the process if it does not know the family, so open it in a child. */
export class NullDevice {
  readonly device: Device;
  readonly target: Target;
  private readonly discovery: Discovery;
  private readonly descriptors: DescriptorAllocator;

  /** `family` is one of Mesa's names, such as "navi21" or "polaris10". */
  constructor(family: string) {
    const driver = findRadv();
    if (!driver) {
      const help = "install mesa-vulkan-drivers (Debian, Fedora) or vulkan-radeon (Arch)";
      throw new DeviceError("no-device", "AMD's compiler is part of Mesa's RADV, which was not found", help);
    }
    const variables = { RADV_FORCE_FAMILY: family, MESA_VK_IGNORE_CONFORMANCE_WARNING: "true" };
    this.discovery = withVariables(variables, () => new Discovery({ driver }));
    try {
      this.device = new Device(this.discovery.choose());
    } catch (error) {
      this.discovery.destroy();
      throw error;
    }
    this.descriptors = new DescriptorAllocator(this.device);
    this.target = describeTarget(this.device);
  }

  compile(request: PipelineRequest): Executable[] {
    const pipeline = new Pipeline(this.device, this.descriptors, { ...request, isInspected: true });
    try {
      return readExecutables(this.device, pipeline);
    } finally {
      pipeline.destroy();
    }
  }

  close(): void {
    this.descriptors.destroy();
    this.device.destroy();
    this.discovery.destroy();
  }
}
