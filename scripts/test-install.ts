// `npm run test:install`: installs Scoria outside the checkout, from a tarball and from a git URL, and uses it.
// The git URL gives the last commit, so commit first.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGE_ROOT } from "../src/main/base/locations.ts";
import { launchBrowser } from "../test/support/browser.ts";
import { Folder } from "../test/support/folder.ts";
import { startServer } from "../test/support/server.ts";

const KERNEL = '#include "scoria.h"\nvoid square(int *x) { x[spv_id()] *= x[spv_id()]; }';

const EXPERIMENT = {
  version: 1,
  buffers: { x: { type: "i32", init: { values: [2, 3, 4] } } },
  steps: [{ kernel: "square.c", threads: [3], args: ["x"] }],
};

const PROGRAM = `import { compile, runExperiment, type CompiledKernel } from "scoria";
import { CompileError } from "scoria/compiler";

const emptyStart = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 8, 1, 0, 10, 4, 1, 2, 0, 11];
const kernel: CompiledKernel = compile(Uint8Array.from(emptyStart));
const { buffers } = await runExperiment("square.scoria.json");
// @ts-expect-error The types are real ones, not \`any\`.
export const wrong: number = buffers.x.shape;
console.log(kernel.spirv[0].toString(16), CompileError.name, String(new Int32Array(buffers.x.bytes.buffer)));
`;

const packed = new Folder();
try {
  const tarball = run(PACKAGE_ROOT, "npm", "pack", "--silent", "--pack-destination", packed.root)
    .split("\n")
    .at(-1)!;
  await check("a tarball", packed.path(tarball));
  await check("a git URL", `git+${pathToFileURL(PACKAGE_ROOT)}`);
} finally {
  packed.remove();
}

async function check(kind: string, source: string): Promise<void> {
  const folder = new Folder();
  try {
    folder.write("package.json", { private: true, type: "module" });
    folder.write("square.c", KERNEL);
    folder.write("square.scoria.json", EXPERIMENT);
    folder.write("program.ts", PROGRAM);
    run(folder.root, "npm", "install", "--no-audit", "--no-fund", "--loglevel=error", source);

    const command = folder.path(join("node_modules", ".bin", "scoria"));
    run(folder.root, command, "run", "square.scoria.json", "--verify", "--out", ".");
    assert.deepEqual([...new Int32Array(folder.bytes("x.bin"))], [4, 9, 16]);

    const tsc = join(PACKAGE_ROOT, "node_modules", ".bin", "tsc");
    run(folder.root, tsc, "--strict", "--module", "nodenext", "--target", "es2022", "program.ts");
    assert.equal(run(folder.root, process.execPath, "program.js"), "7230203 CompileError 4,9,16");

    await checkWindow(folder, command);
    console.log(`✓ Installed from ${kind}: the command, the typed library and the window work.`);
  } finally {
    folder.remove();
  }
}

async function checkWindow(folder: Folder, command: string): Promise<void> {
  const server = await startServer({ folder: folder.root, state: folder.path(".state"), command });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.getByTestId("image").waitFor({ timeout: 120_000 });
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
}

function run(cwd: string, program: string, ...parameters: string[]): string {
  return execFileSync(program, parameters, {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();
}
