// Rebuilds resources/examples/prebuilt, so that the examples run where no toolchain is installed, and resources/objects,
// which C kernels are linked with.
// Run it after changing an example's kernel, its defines or a header. It needs clang, rustc and glslang.
import { mkdir, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../src/main/base/locations.ts";
import { buildKernel } from "../src/main/toolchain/build.ts";
import { compileFlags, SUPPORT } from "../src/main/toolchain/clang/flags.ts";
import { findToolchain } from "../src/main/toolchain/clang/toolchain.ts";
import { withBuildFolder } from "../src/main/toolchain/host/build-folder.ts";
import { notesFile, PREBUILT, type PrebuiltNotes, prebuiltSuffix } from "../src/main/toolchain/prebuilt.ts";
import { exampleSources, HEADERS_DIGEST_FILE, headersDigest } from "./example-sources.ts";

await mkdir(dirname(SUPPORT.hosted.object), { recursive: true });
await withBuildFolder(undefined, async (buildFolder) => {
  const { clang } = await findToolchain("c", buildFolder);
  for (const { source, object } of Object.values(SUPPORT)) {
    const flags = compileFlags(clang, { standard: "gnu17" });
    const { ok, output } = await clang.compile(buildFolder, [...flags, source, "-o", object]);
    if (!ok) throw new Error(output);
  }
});

const files = new Map<string, string | Uint8Array>([[HEADERS_DIGEST_FILE, await headersDigest()]]);
for (const source of await exampleSources()) {
  // A stored shader must run on every device.
  const { bytes, lines, signatures, warnings, inputs } = await buildKernel({
    ...source,
    fresh: true,
    vulkan: "1.1",
  });
  const name = basename(source.path);
  if (warnings[0]) throw new Error(`${name}:${warnings[0].line}: ${warnings[0].message}`);
  if (inputs.length > 1) throw new Error(`${name} includes other files, which its digest does not cover`);
  if ([PACKAGE_ROOT, homedir(), "/usr/"].some((folder) => Buffer.from(bytes).includes(folder))) {
    throw new Error(`${name} was built with a path of this machine in it`);
  }
  const module = join(PREBUILT, name + prebuiltSuffix(source));
  const notes: PrebuiltNotes = { signatures, rows: [...lines.rows] };
  files.set(module, bytes).set(notesFile(module), `${JSON.stringify(notes)}\n`);
  console.log(`${name} ${JSON.stringify(source.defines)}: ${bytes.length} bytes`);
}

await rm(PREBUILT, { recursive: true, force: true });
await mkdir(PREBUILT);
for (const [file, contents] of files) await writeFile(file, contents);
