/** Builds the software arithmetic from its AssemblyScript source: `npm run generate:arithmetic`. */
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const FOLDER = new URL("../src/compiler/numeric/software/", import.meta.url);
export const GENERATED_FILE = new URL("library.generated.ts", FOLDER);

const FLAGS = ["--optimizeLevel", "3", "--shrinkLevel", "2", "--runtime", "stub", "--noExportMemory"];

/** The text that the generated file should have. */
export async function generateArithmetic(): Promise<string> {
  let binary: Uint8Array | string = "";
  const { error, stderr } = await asc.main(
    ["library.as.ts", "--baseDir", fileURLToPath(FOLDER), "--outFile", "library.wasm", ...FLAGS],
    {
      writeFile(_name: string, contents: Uint8Array | string): void {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`AssemblyScript failed:\n${stderr.toString()}`);
  const lines =
    Buffer.from(binary)
      .toString("base64")
      .match(/.{1,100}/g) ?? [];
  return [
    "// Built from library.as.ts by `npm run generate:arithmetic`. Do not edit.",
    "export const LIBRARY_BASE64: string =",
    lines.map((line) => `  "${line}"`).join(" +\n") + ";\n",
  ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(GENERATED_FILE, await generateArithmetic());
