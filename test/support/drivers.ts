// Nothing here imports Vitest, so scripts can use it too. Tests usually start from each-driver.ts.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { CompiledKernel } from "../../src/compiler/base/compiled-kernel.ts";
import { NOTHING_REPORTED, type KernelReport } from "../../src/compiler/host/report.ts";
import { loadRevisionTools } from "../../src/main/device/reviser.ts";
import { DeviceSession, type SessionOptions } from "../../src/main/device/session.ts";
import { findSwiftShader } from "../../src/native/swiftshader.ts";
import type { RunResult } from "../../src/protocol/device-api.ts";

await loadRevisionTools();

export type DriverName = "lavapipe" | "swiftshader";

export interface Driver {
  readonly name: DriverName;
  /** For `VK_ICD_FILENAMES`, or a session's or a client's `driver`. */
  readonly manifest: string;
}

function findLavapipe(): string | undefined {
  const folder = "/usr/share/vulkan/icd.d";
  const wanted = [`lvp_icd.${process.arch === "arm64" ? "aarch64" : "x86_64"}.json`, "lvp_icd.json"];
  const name = existsSync(folder) ? readdirSync(folder).find((each) => wanted.includes(each)) : undefined;
  return name && join(folder, name);
}

export const MANIFESTS: Record<DriverName, string | undefined> = {
  lavapipe: findLavapipe(),
  swiftshader: findSwiftShader()?.manifest,
};

/** The CPU drivers that are installed. */
export const DRIVERS = Object.entries(MANIFESTS).flatMap(([name, manifest]) =>
  manifest ? [{ name, manifest } as Driver] : [],
);

/** Opens a driver in this process, with the validation layer on unless `options` say otherwise. */
export function openDriver({ manifest }: Driver, options: SessionOptions = {}): DeviceSession {
  process.env.MESA_VK_IGNORE_CONFORMANCE_WARNING = "true";
  process.env.NODEVICE_SELECT = "1";
  return DeviceSession.open({ driver: manifest, validation: true, ...options });
}

export function assertValid(session: DeviceSession): void {
  const messages = session.takeValidationMessages();
  if (messages.length > 0) throw new Error(`The validation layer objected:\n${messages.join("\n")}`);
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Runs `action` with the arrays as the device's buffers, and copies what it leaves in them back. */
export function withBuffers<Result>(
  session: DeviceSession,
  buffers: Record<string, ArrayBufferView>,
  action: () => Result,
): Result {
  const entries = Object.entries(buffers).map(([name, array]) => ({ name, bytes: bytesOf(array) }));
  try {
    for (const { name, bytes } of entries) session.createBuffer({ name, byteLength: bytes.length, bytes });
    const result = action();
    for (const { name, bytes } of entries) session.buffers.read(name, 0, bytes);
    assertValid(session);
    return result;
  } finally {
    for (const { name } of entries) session.destroyBuffer(name);
  }
}

/** Runs a kernel that was compiled with a `launch`, changing the arrays in place. Throws on a validation message. */
export function runKernel(
  session: DeviceSession,
  kernel: CompiledKernel,
  buffers: Record<string, ArrayBufferView>,
  args: readonly (number | bigint | undefined)[] = [],
): KernelReport & Pick<RunResult, "revision"> {
  const { report = NOTHING_REPORTED, revision } = withBuffers(session, buffers, () =>
    session.run({ kernel, args }),
  );
  return { ...report, revision };
}
