import { DeviceError, type DeviceDescription } from "../protocol/device.ts";
import { describeDevice } from "./describe-device.ts";
import { chooseDevice, compareDevices, matchDevice, noDeviceError } from "./device-choice.ts";
import { driverEnvironment } from "./drivers.ts";
import { enumerateHandles } from "./ffi.ts";
import { VulkanInstance } from "./instance.ts";
import { driversAreChosen, loaderPaths, openLibrary, withDriver } from "./loader.ts";
import { PhysicalDevice } from "./physical-device.ts";
import { findSwiftShader } from "./swiftshader.ts";

export interface DiscoveryOptions {
  /** The manifest of the only driver to use, as `VK_ICD_FILENAMES` would give it. */
  readonly driver?: string;
  /** Where to look for the system's loader. */
  readonly loaders?: readonly string[];
  /** Turns on the validation layer, with its checks of synchronization. */
  readonly validation?: boolean;
  /** Receives the validation layer's messages. */
  readonly onValidationMessage?: (message: string) => void;
}

export interface FoundDevice {
  readonly physical: PhysicalDevice;
  readonly description: DeviceDescription;
}

/** The machine's devices: those of its drivers, then the SwiftShader of Electron or Chromium. */
export class Discovery {
  private readonly instances: VulkanInstance[] = [];
  private readonly devices: FoundDevice[] = [];
  private mayBorrow: boolean;

  constructor(private readonly options: DiscoveryOptions = {}) {
    for (const [name, value] of Object.entries(driverEnvironment(process.platform)))
      process.env[name] ??= value;
    this.mayBorrow = options.driver === undefined && !driversAreChosen();
    this.add(options.loaders ?? loaderPaths(), options.driver);
  }

  list(): DeviceDescription[] {
    this.borrowSwiftShader();
    return this.descriptions();
  }

  choose(wanted?: string | number): FoundDevice {
    // SwiftShader ranks below every usable device, so it is loaded only when none of them will do.
    const match = matchDevice(this.descriptions(), wanted);
    if (!match || match.unusable) this.borrowSwiftShader();
    if (this.devices.length === 0)
      throw noDeviceError(this.options.driver !== undefined || driversAreChosen());
    return this.devices[chooseDevice(this.descriptions(), wanted).index] as FoundDevice;
  }

  destroy(): void {
    for (const instance of this.instances.splice(0)) instance.destroy();
  }

  private descriptions(): DeviceDescription[] {
    return this.devices.map(({ description }) => description);
  }

  private borrowSwiftShader(): void {
    const isInstalled = this.descriptions().some(({ name }) => name.startsWith("SwiftShader"));
    const swiftShader = this.mayBorrow && !isInstalled && findSwiftShader();
    this.mayBorrow = false;
    if (!swiftShader) return;
    const { application, manifest, loader, library } = swiftShader;
    // Layers need a loader, but the driver also works without one.
    if (!this.add(this.options.loaders ?? [...loaderPaths(), loader], manifest, application))
      this.add([library], undefined, application);
  }

  /** Adds the devices of the first library that opens, and says whether it had any. */
  private add(libraries: readonly string[], manifest: string | undefined, borrowedFrom?: string): boolean {
    const entry = openLibrary(libraries);
    if (!entry) return false;
    const { validation, onValidationMessage = (): void => {} } = this.options;
    let found: PhysicalDevice[];
    try {
      const instance = withDriver(
        manifest,
        () => new VulkanInstance(entry, validation ? onValidationMessage : undefined),
      );
      this.instances.push(instance);
      found = enumerateHandles((count, output) =>
        instance.vk.vkEnumeratePhysicalDevices(instance.handle, count, output),
      ).map((handle) => new PhysicalDevice(instance, handle));
    } catch (error) {
      // This is how a loader says that it has no driver, or that no driver found its hardware.
      if (error instanceof DeviceError && error.kind === "driver") return false;
      throw error;
    }
    const added = found
      .map((physical) => ({
        physical,
        description: { ...describeDevice(physical), ...(borrowedFrom && { borrowedFrom }) },
      }))
      // A loader that ignores the manifest, as it does for an administrator, lists the system's devices again.
      .filter(({ description }) => !borrowedFrom || description.name.startsWith("SwiftShader"));
    const ranked = [...this.devices.splice(0), ...added].sort((a, b) =>
      compareDevices(a.description, b.description),
    );
    this.devices.push(
      ...ranked.map(({ physical, description }, index) => ({
        physical,
        description: { ...description, index },
      })),
    );
    return added.length > 0;
  }
}
