import { spawnSync } from "node:child_process";
import { bytesOf } from "./drivers.ts";

/** Throws unless `spirv-val` accepts the module for Vulkan 1.1. */
export function assertValidSpirv(words: Uint32Array): void {
  const { status, stderr, error } = spawnSync("spirv-val", ["--target-env", "vulkan1.1", "-"], {
    input: bytesOf(words),
    encoding: "utf8",
  });
  if (status !== 0) throw error ?? new Error(`spirv-val: ${stderr}`);
}
