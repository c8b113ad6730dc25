// `npm run test:package`: runs `npm run package` on Linux with Node standing in for Electron, and uses the packed tree.
// It shows what the configuration packs. It runs no Electron, and builds no installer around the tree.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
} from "node:fs";
import { basename, join } from "node:path";
import { PACKAGE_ROOT } from "../src/main/base/locations.ts";
import { findSwiftShader } from "../src/native/swiftshader.ts";
import { Folder } from "../test/support/folder.ts";

/** Electron's binary has this marker, a version, a count, and then a digit for each fuse. */
const FUSE_MARKER = "dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x08";
const DEFAULT_FUSES = "10110001";
/** `runAsNode` stays on. NODE_OPTIONS, --inspect and the privileges of `file:` go off. */
const WANTED_FUSES = "10000000";

const folder = new Folder();
try {
  const program = pack();
  const app = join(program, "..", "resources", "app");
  checkContents(program, app);
  checkKernels(program, app);
} finally {
  folder.remove();
}

/** Returns the packed executable. It is outside the checkout, so it can borrow no package from there. */
function pack(): string {
  const swiftShader = findSwiftShader();
  assert.ok(swiftShader, "the stand-in needs Chromium's SwiftShader");
  const standIn = folder.write("electron/electron", "");
  copyFileSync(process.execPath, standIn);
  appendFileSync(standIn, FUSE_MARKER + DEFAULT_FUSES);
  for (const file of [swiftShader.manifest, swiftShader.library])
    copyFileSync(file, folder.path(`electron/${basename(file)}`));
  const options = [
    `-c.electronDist=${folder.path("electron")}`,
    `-c.directories.output=${folder.path("dist")}`,
  ];
  execFileSync("npm", ["run", "package", "--", "--dir", ...options], { cwd: PACKAGE_ROOT, stdio: "inherit" });
  const tree = readdirSync(folder.path("dist")).find((name) => name.endsWith("-unpacked"));
  return folder.path(`dist/${tree}/scoria`);
}

function checkContents(program: string, app: string): void {
  assert.equal(existsSync(`${app}.asar`), false, "the app is in an asar");
  assert.equal(readFileSync(program).subarray(-DEFAULT_FUSES.length).toString(), WANTED_FUSES);
  for (const part of ["resources", "out/main", "out/preload", "out/renderer"]) {
    const missing = readdirSync(join(PACKAGE_ROOT, part), { recursive: true, encoding: "utf8" }).filter(
      (name) => statSync(join(PACKAGE_ROOT, part, name)).isFile() && !existsSync(join(app, part, name)),
    );
    assert.deepEqual(missing, [], `files of ${part} were not packed`);
  }
  assert.deepEqual(readdirSync(app).sort(), ["node_modules", "out", "package.json", "resources"]);
  console.log("✓ The configuration was used: no asar, the fuses set, every resource, and no sources.");
}

function checkKernels(program: string, app: string): void {
  const work = folder.path("work");
  const env = { HOME: work, PATH: folder.path("nothing"), SCORIA_CLANG: "bundled" };
  const scoria = (...parameters: string[]): string =>
    execFileSync(program, [join(app, "out", "main", "processes", "cli.cjs"), ...parameters], {
      cwd: work,
      env,
      encoding: "utf8",
    });
  const run = (kernel: string, text: string): number[] => {
    folder.write(`work/${kernel}`, text);
    const buffers = { x: { type: "i32", init: { values: [2, 3, 4] } } };
    folder.write("work/k.scoria", {
      version: 1,
      buffers,
      steps: [{ kernel, threads: [3], args: [{ each: "x" }], result: "x" }],
    });
    scoria("run", "k.scoria", "--verify", "--device", "swiftshader", "--out", ".");
    return [...new Int32Array(folder.bytes("work/x.bin"))];
  };

  // An edited example no longer matches its stored build, so clang must read the packed headers.
  cpSync(join(app, "resources", "examples", "saxpy"), work, { recursive: true });
  const saxpy = (out: string): Float32Array => {
    scoria("run", "saxpy.scoria.json", "--verify", "--out", out);
    return new Float32Array(folder.bytes(`work/${out}/y.bin`));
  };
  const before = saxpy("before");
  const source = folder.text("work/saxpy.c");
  folder.write("work/saxpy.c", source.replace(/\}\s*$/, "  y[spv_id()] *= 2;\n}\n"));
  assert.deepEqual(
    saxpy("after"),
    before.map((value) => 2 * value),
  );
  console.log("✓ The packed clang builds an edited example, which runs and matches the CPU.");

  assert.deepEqual(
    run("k.c", '#include <stdio.h>\nint k(int x) { printf("%d\\n", x); return x * x; }'),
    [4, 9, 16],
  );
  assert.deepEqual(run("k.ts", "export function k(x: i32): i32 { return x + 1; }"), [3, 4, 5]);
  const report = scoria("doctor", "--device", "swiftshader", "--only", "barriers");
  assert.match(report, /from Electron[^]*No fault was found/);
  console.log(
    "✓ The C library, AssemblyScript and the doctor work, on the SwiftShader beside the executable.",
  );
}
