import { formatBytes } from "./format.ts";
import type { SubgroupFeature } from "../compiler/base/target.ts";
import type { MemoryHeap, MemoryType } from "./memory.ts";
import type { ShaderTarget } from "./source.ts";

export type DeviceType = "discrete" | "integrated" | "virtual" | "cpu" | "other";

export interface QueueFamily {
  readonly index: number;
  readonly count: number;
  readonly capabilities: readonly ("graphics" | "compute" | "transfer" | "sparse")[];
  /** Zero where the family has no timestamps. */
  readonly timestampValidBits: number;
}

/** A Vulkan device, as `scoria devices` and the Device panel show it. */
export interface DeviceDescription {
  /** The device's rank. Device 0 is the best, and is the default. */
  readonly index: number;
  readonly name: string;
  readonly type: DeviceType;
  readonly vendorId: number;
  readonly deviceId: number;
  readonly apiVersion: string;
  /** The version that GLSL is built for: the newest that the device, its loader and Scoria all have. */
  readonly shaderTarget: ShaderTarget;
  readonly driver: { readonly name: string; readonly version: string };
  /** The application that supplied this copy of SwiftShader, when the system has no Vulkan driver. */
  readonly borrowedFrom?: string;
  /** Why Scoria cannot run kernels on it. */
  readonly unusable?: string;
  /** The device's features, keyed by their Vulkan names. */
  readonly features: Readonly<Record<string, boolean>>;
  readonly limits: Readonly<Record<string, number | readonly number[]>>;
  readonly extensions: readonly string[];
  readonly subgroup: { readonly size: number; readonly features: readonly SubgroupFeature[] };
  readonly queueFamilies: readonly QueueFamily[];
  readonly memoryHeaps: readonly MemoryHeap[];
  readonly memoryTypes: readonly MemoryType[];
}

/** A limit or feature that a kernel needs, together with the device's value for it. */
export interface DeviceNeed {
  /** Vulkan's name for the limit or feature. */
  readonly name: string;
  /** What uses it, such as "storage buffers". */
  readonly subject: string;
  readonly needed: number | true;
  readonly available: number | boolean;
  readonly met: boolean;
}

/** `limit` and `request` are the input's fault (exit code 2); the others are the machine's (exit code 3). */
export type DeviceErrorKind =
  | "limit"
  | "request"
  | "no-device"
  | "out-of-memory"
  | "device-lost"
  | "driver"
  | "crashed"
  | "timeout"
  | "stopped";

/** A failure that users see with no stack trace. */
export class DeviceError extends Error {
  override readonly name: string = "DeviceError";

  constructor(
    readonly kind: DeviceErrorKind,
    message: string,
    readonly help?: string,
  ) {
    super(message);
  }
}

/** Refuses a buffer that the device cannot hold, however much of its memory is free. */
export function checkBufferSize({ limits }: DeviceDescription, name: string, byteLength: number): void {
  for (const limit of ["maxBufferSize", "maxMemoryAllocationSize"]) {
    const most = Number(limits[limit] ?? Infinity);
    if (byteLength <= most) continue;
    throw new DeviceError(
      "out-of-memory",
      `buffer "${name}" (${formatBytes(byteLength)}) is larger than the device's ${limit} of ${formatBytes(most)}`,
      "split it into several buffers, or choose another device",
    );
  }
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof DeviceError && error.kind === "out-of-memory";
}
