import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { spirvWords } from "../../../src/compiler/spirv/reader/parse.ts";

export const VARIED_SHADER = readFileSync(new URL("shaders/varied.comp", import.meta.url), "utf8");

export function compileGlsl(source: string, flags = ["--target-env", "vulkan1.1"], stage = "comp") {
  const folder = mkdtempSync(join(tmpdir(), "scoria-glsl-"));
  try {
    const output = join(folder, "out.spv");
    execFileSync("glslangValidator", ["-V", ...flags, "-o", output, "--stdin", "-S", stage], {
      input: source,
    });
    return spirvWords(readFileSync(output));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
