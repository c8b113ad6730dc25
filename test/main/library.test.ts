import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, it } from "vitest";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import { launchBrowser } from "../support/browser.ts";
import { Folder } from "../support/folder.ts";
import { ADD, adding, COUNTING, writeKernels } from "./engine/kernels.ts";

const BUILT = join(PACKAGE_ROOT, "out", "main");
const { compile, runExperiment, ScoriaError } = await import(join(BUILT, "index.js"));

const folder = new Folder();
writeKernels(folder);
afterAll(() => folder.remove());

const experiment = (...steps: object[]) => ({ version: 1, buffers: { x: COUNTING }, steps });

it("exports only what it promises to keep", async () => {
  expect(Object.keys(await import(join(BUILT, "index.js"))).sort()).toEqual([
    ...["CompileError", "PORTABLE_TARGET", "ScoriaError"],
    ...["compile", "disassemble", "listDevices", "runExperiment"],
  ]);
});

it("runs an experiment that is given as an object", async () => {
  const { ok, buffers } = await runExperiment(experiment(adding(2)), { folder: folder.root });
  expect([ok, ...new Int32Array(buffers.x.bytes.buffer)]).toEqual([true, 2, 3, 4, 5]);
});

it("leaves V8's flags as the program set them", () => {
  const script = `const { cachedDataVersionTag } = require("node:v8");
    import(${JSON.stringify(pathToFileURL(join(BUILT, "index.js")))}).then(async ({ runExperiment }) => {
      const before = cachedDataVersionTag();
      const { ok } = await runExperiment(${JSON.stringify(experiment(adding(2)))});
      console.log(ok, cachedDataVersionTag() === before);
    });`;
  // The tag is a hash of the flags. Only Node 20 has this one.
  const flags = process.versions.v8.startsWith("11.") ? ["--interrupt-budget=50000"] : [];
  const env = { ...process.env, SCORIA_CACHE: folder.path("empty-cache") };
  const printed = execFileSync(process.execPath, [...flags, "-e", script], { cwd: folder.root, env });
  expect(String(printed)).toBe("true true\n");
});

it("rejects with diagnostics when it cannot run, or is aborted", async () => {
  const error = await runExperiment(experiment(adding("y"))).catch((error) => error);
  expect(error).toBeInstanceOf(ScoriaError);
  expect(error).toMatchObject({ failure: "input", diagnostics: [{ message: 'there is no buffer "y"' }] });
  const aborted = runExperiment(experiment(), { signal: AbortSignal.abort() });
  await expect(aborted).rejects.toMatchObject({ failure: "cancelled" });
});

it("compiles to the same words in a browser", async ({ onTestFinished }) => {
  const { bytes } = await assembleWat(ADD);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  // Every request is answered from here, so none reaches a socket.
  await page.route("**", (route) => {
    const { pathname } = new URL(route.request().url());
    return route.fulfill(
      pathname === "/" ? { contentType: "text/html", body: "" } : { path: join(BUILT, pathname) },
    );
  });
  await page.goto("http://scoria.test/");
  const script = `import("/compiler.js").then(({ compile }) => [...compile(Uint8Array.of(${bytes})).spirv])`;
  expect(await page.evaluate(script)).toEqual([...compile(bytes).spirv]);
});
