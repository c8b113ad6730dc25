import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const built = new Map<string, Uint32Array>();

/** A GLSL compute shader's SPIR-V, built by glslang. `source` follows the `#version` line. */
export function glsl(source: string, environment = "vulkan1.1"): Uint32Array {
  const cached = built.get(environment + source);
  if (cached) return cached;
  const folder = mkdtempSync(join(tmpdir(), "scoria-glsl-"));
  try {
    const output = join(folder, "shader.spv");
    const flags = ["--stdin", "-S", "comp", "--target-env", environment, "-o", output];
    execFileSync("glslangValidator", flags, { input: `#version 450\n${source}`, encoding: "utf8" });
    const words = new Uint32Array(new Uint8Array(readFileSync(output)).buffer);
    built.set(environment + source, words);
    return words;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
