// A newcomer's machine: Node and a Vulkan driver, but no layer, clang, rustc, glslang, SPIR-V tools or canvas.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, expect, it } from "vitest";
import { EXAMPLES, PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { Session } from "../support/browser.ts";
import { SCORIA } from "../support/command.ts";
import { bytesOf, DRIVERS } from "../support/drivers.ts";
import { Folder } from "../support/folder.ts";
import { glsl } from "../support/glsl.ts";
import { ADD, adding, COUNTING } from "./engine/kernels.ts";

const folder = new Folder();
afterAll(() => folder.remove());

folder.write(
  "hooks.mjs",
  `export const resolve = (name, context, next) => next(name === "@napi-rs/canvas" ? "absent-package" : name, context);`,
);
folder.write(
  "no-canvas.mjs",
  `import { register } from "node:module"; register("./hooks.mjs", import.meta.url);`,
);
const empty = folder.path("empty");
folder.write("empty/.keep", "");
const env = {
  PATH: empty,
  VK_LAYER_PATH: empty,
  // Scoria also looks in folders that are not on the path, unless it is told where a tool is.
  SCORIA_CLANG: join(empty, "clang"),
  SCORIA_RUSTC: join(empty, "rustc"),
  SCORIA_GLSLANG: join(empty, "glslang"),
  SCORIA_VALIDATION: "",
  NODE_OPTIONS: `--import=${pathToFileURL(folder.path("no-canvas.mjs"))}`,
};

const experiment = (step: object) => ({ version: 1, buffers: { x: COUNTING }, steps: [step] });
const files = { "add.wat": ADD, "add.scoria.json": experiment(adding(1)) };
for (const [name, contents] of Object.entries(files)) folder.write(name, contents);
for (const extension of ["c", "rs", "comp"]) folder.write(`k.${extension}`, "// A kernel.");
folder.write(
  "k.spv",
  bytesOf(glsl("layout(binding = 0) buffer X { int x[]; }; void main() { while (x[0] < 9) x[0]++; }")),
);

function node(...parameters: string[]) {
  const options = { cwd: folder.root, env: { ...env, SCORIA_STATE: folder.path(".state") } };
  return promisify(execFile)(process.execPath, parameters, options).then(
    (output) => ({ code: 0, ...output }),
    ({ code, stdout, stderr }) => ({ code, stdout, stderr }),
  );
}

it.each([
  ["devices", 0, /0: .*CPU device/],
  ["tools", 0, /clang.*\n.*help: .*\nrustc.*\n.*help: .*\nglslang.*\n.*help: /],
  ["compile -v add.wat", 0, /OpEntryPoint/],
  ["run add.scoria.json --races --out out", 0, /matches the CPU/],
  ["run k.spv", 0, /k\.spv/],
  ["run EXAMPLES/saxpy/saxpy.scoria.json", 0, /saxpy/],
  ["bench add.scoria.json --max-time 0.1 --no-explain", 0, /add\.wat/],
  ["compile k.c", 2, /C, C\+\+ and CUDA kernels need clang[^]*help: install/],
  ["compile k.rs", 2, /Rust kernels need rustc[^]*help: install/],
  ["run k.comp", 2, /GLSL and HLSL kernels need glslang[^]*help: install/],
  ["run add.scoria.json --validate", 2, /validation layer is not installed\n.*help: install/],
  [
    "bench add.scoria.json --max-time 0.1 --no-explain --charts charts",
    2,
    /needs the optional package[^]*help: install/,
  ],
])("`scoria %s` exits %i", async (line, exitCode, text) => {
  const { code, stdout, stderr } = await node(
    SCORIA,
    ...line.split(" ").map((word) => word.replace("EXAMPLES", EXAMPLES)),
  );
  expect([code, code === 0 ? stdout : stderr]).toEqual([exitCode, expect.stringMatching(text)]);
  expect(existsSync(folder.path("charts"))).toBe(false);
});

it("the library lists devices, and runs on each", async () => {
  const script = `import { listDevices, runExperiment } from "${pathToFileURL(join(PACKAGE_ROOT, "out/main/index.js"))}";
    for (const { index } of await listDevices()) console.log((await runExperiment("add.scoria.json", { device: index })).ok);`;
  const { code, stdout } = await node(folder.write("program.mjs", script));
  expect([code, stdout]).toEqual([0, expect.stringMatching(new RegExp(`^(true\n){${DRIVERS.length},}$`))]);
});

it("the window lists devices, runs and verifies", async ({ onTestFinished }) => {
  const session = await Session.start({ files, open: "add.scoria.json", env });
  onTestFinished(() => session.close());
  const devices = session.page.getByRole("combobox", { name: "Device", exact: true }).locator("option");
  expect((await devices.allInnerTexts()).join()).toMatch(/llvmpipe.*SwiftShader/);
  expect(await session.run("Verify")).toMatch(/matches the CPU/i);
  expect([session.errors, session.server.log()]).toEqual([[], expect.stringMatching(/^Serving [^\n]*\n$/)]);
});
