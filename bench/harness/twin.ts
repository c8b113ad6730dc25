import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import which from "which";

const GLSLANG = which.sync("glslangValidator", { nothrow: true }) ?? which.sync("glslang", { nothrow: true });

/** Why GLSL cannot be built on this machine, if it cannot. */
export const MISSING_GLSL_TOOLS: string | undefined =
  GLSLANG && which.sync("spirv-opt", { nothrow: true })
    ? undefined
    : "the GLSL twins need glslang and spirv-opt (Debian: glslang-tools and spirv-tools; or the Vulkan SDK)";

/** Builds GLSL as people who ship it do: glslang, then `spirv-opt -O`. */
export function buildTwin(path: string, defines: Readonly<Record<string, number>>): Uint32Array {
  const folder = mkdtempSync(join(tmpdir(), "scoria-twin-"));
  const [plain, optimized] = [join(folder, "plain.spv"), join(folder, "optimized.spv")];
  try {
    const flags = Object.entries(defines).map(([name, value]) => `-D${name}=${value}`);
    runTool(GLSLANG!, ["-V", "--target-env", "vulkan1.1", ...flags, path, "-o", plain]);
    runTool("spirv-opt", ["-O", plain, "-o", optimized]);
    return new Uint32Array(Uint8Array.from(readFileSync(optimized)).buffer);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function runTool(tool: string, args: readonly string[]): void {
  try {
    execFileSync(tool, args, { encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    // glslang prints its errors on standard output.
    const { stdout = "", stderr = "" } = error as { stdout?: string; stderr?: string };
    throw new Error(`${tool} failed: ${stdout}${stderr}`.trim(), { cause: error });
  }
}
