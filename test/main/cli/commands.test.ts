import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { scoria } from "../../support/command.ts";
import { DRIVERS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { adding, COUNTING, writeKernels } from "../engine/kernels.ts";

const IMPORTING = `(module
  (import "spv" "id" (global $id i32))
  (import "spv" "buffer:1:2:store" (func $store (param i32 i32)))
  (func $main (call $store (i32.shl (get_global $id) (i32.const 2)) (i32.const 9)))
  (start $main))`;

const folder = new Folder();
const command = (line: string, env = {}) => scoria(line.split(" "), { cwd: folder.root, env });
const experiment = (name: string, steps: object[], x = {}) =>
  folder.write(name, { version: 1, buffers: { x: { ...COUNTING, ...x } }, steps });

writeKernels(folder);
folder.write("store.wat", IMPORTING);
folder.write("bad.wat", "(module\n  (func (i32.cnst 1)))");
folder.write("bad.wasm", "not a module");
experiment("good.json", [adding(5)], { expect: { values: [5, 6, 7, 8] } });
experiment("trap.json", [adding(5, { threads: [5] })]);
experiment("unknown.json", [adding(5, { thread: 1 })]);
afterAll(() => folder.remove());

describe("compile", () => {
  it("writes out.spv for any host, and prints nothing", async () => {
    expect(await command("compile store.wat")).toEqual({ code: 0, stdout: "", stderr: "" });
    execFileSync("spirv-val", ["--target-env", "vulkan1.1", folder.path("out.spv")]);
    const text = execFileSync("spirv-dis", [folder.path("out.spv")], { encoding: "utf8" });
    expect(text).toMatch(/OpEntryPoint GLCompute \S+ "main"/);
    expect(text.match(/LocalSize.*|DescriptorSet.*|Binding.*|PushConstant/g)).toEqual([
      "LocalSize 64 1 1",
      "DescriptorSet 1",
      "Binding 2",
    ]);
    expect(existsSync(folder.path("out.spv.json"))).toBe(false);
  });

  it("prints the IR after every stage, or after one", async () => {
    const [all, one] = await Promise.all([
      command("compile --dump-ir store.wat all.spv"),
      command("compile store.wat one.spv --dump-ir=lower-memory"),
    ]);
    expect(all.stdout).toMatch(/^; after translate\n[^]*\n; after structure\n/);
    expect(one.stdout.match(/^; after.*/gm)).toEqual(["; after lower-memory"]);
    expect(one.stdout).toMatch(/write "1:2" v\d+, 9 +; store.wat:4\n/);
  });

  it("says what more a kernel needs, and writes its layout", async () => {
    const { code, stdout, stderr } = await command(
      "compile -v --workgroup 8,4 --floats fast --no-checks add.wat add.spv",
    );
    expect([code, stdout]).toEqual([0, expect.stringContaining("LocalSize 8 4 1")]);
    expect(stderr).toContain("argument 2, an i32");
    expect(JSON.parse(folder.text("add.spv.json"))).toMatchObject({
      version: 1,
      workgroup: [8, 4, 1],
      pushConstants: [{ kind: "argument", parameter: 1, offset: 0 }],
    });
  });

  it("tells the host of a coarsened shader to dispatch fewer groups", async () => {
    const { code, stderr } = await command("compile store.wat coarse.spv --coarsen 4");
    expect([code, stderr]).toEqual([0, expect.stringContaining("1/4 as many groups along x")]);
    expect(JSON.parse(folder.text("coarse.spv.json"))).toMatchObject({ version: 1, coarsen: 4 });
  });

  it("keeps all that a version 1 layout said", async () => {
    const fixture = (name: string) =>
      readFileSync(new URL(`../../fixtures/version-1/${name}`, import.meta.url), "utf8");
    folder.write("layout.wat", fixture("layout.wat"));
    await command("compile layout.wat layout.spv");
    expect(JSON.parse(folder.text("layout.spv.json"))).toMatchObject(JSON.parse(fixture("layout.json")));
  });
});

describe.each(DRIVERS)("on $name", ({ name, manifest }) => {
  const env = { VK_ICD_FILENAMES: manifest };

  it("run writes its results", async () => {
    const ran = await command(
      `run good.json --json --verify --validate --out ${name}/out --memory-dump ${name}.json`,
      env,
    );
    expect([ran.code, ran.stderr]).toEqual([0, ""]);
    expect(JSON.parse(ran.stdout)).toMatchObject({
      ok: true,
      verify: { ok: true },
      steps: [{ label: "add.wat" }],
    });
    expect([...new Int32Array(folder.bytes(`${name}/out/x.bin`))]).toEqual([5, 6, 7, 8]);
    expect(JSON.parse(folder.text(`${name}.json`)).General.API).toBe("Vulkan");
  });

  it("devices lists only the driver that the loader was given", async () => {
    const devices = JSON.parse((await command("devices --json", env)).stdout);
    expect(devices).toMatchObject([{ index: 0, type: "cpu", memoryTypes: [{ heap: 0 }] }]);
    const { stdout } = await command("devices", env);
    expect(stdout).toContain(`0: ${devices[0].name} (CPU device)`);
    expect(stdout).toMatch(/maxStorageBufferRange +\d+/);
  });
});

it("a trap exits 1, on standard error, and the buffers are still written", async () => {
  const { code, stdout, stderr } = await command("run trap.json --out trapped");
  expect([code, stdout]).toEqual([1, expect.stringContaining("(CPU device)")]);
  expect(stderr).toMatch(/^add.wat:6:21: read past the end of buffer "x"/);
  expect([...new Int32Array(folder.bytes("trapped/x.bin"))]).toEqual([5, 6, 7, 8]);
});

it.each([
  ["compile bad.wat never.spv", 2, /^bad.wat:2:10: /],
  ["compile bad.wasm never.spv", 2, /^bad.wasm: /],
  ["compile store.wat store.wat", 2, /would replace the input/],
  ["compile store.wat no/folder/never.spv", 2, /^no\/folder\/never.spv: no such file/],
  ["compile --coarsen 17 store.wat never.spv", 2, /from 1 to 16/],
  ["compile --floats loose store.wat", 2, /device, exact, fast/],
  [
    "compile --dump-ir=lower store.wat",
    2,
    /no stage "lower"\n.*translate, simplify, interpret, place-accesses/,
  ],
  ["run", 2, /missing required argument/],
  ["run missing.json", 2, /^missing.json: no such file/],
  ["run unknown.json", 2, /^unknown.json:\d+:\d+: unknown key "thread".*\n {2}help: did you mean "threads"/],
  ["run good.json --timeout soon", 2, /seconds/],
  ["run good.json --device no-such-device", 3, /no-such-device/],
  ["compil", 2, /did you mean "compile"/],
  ["serve missing.json", 2, /^missing.json: no such file/],
])("`scoria %s` exits %i with a message and no stack trace", async (line, exitCode, message) => {
  const { code, stdout, stderr } = await command(line);
  expect({ code, stdout, stderr }).toEqual({
    code: exitCode,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
  expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
  expect(existsSync(folder.path("never.spv"))).toBe(false);
});

it("with no driver, exits 3, and --json says so too", async () => {
  const { code, stdout } = await command("run good.json --json", {
    VK_ICD_FILENAMES: folder.path("none.json"),
  });
  expect([code, JSON.parse(stdout)]).toMatchObject([3, { ok: false, failure: "device" }]);
});

it("with no driver, `scoria devices` says so", async () => {
  const listed = await command("devices", { VK_ICD_FILENAMES: folder.path("none.json") });
  expect(listed).toEqual({
    code: 0,
    stdout: "",
    stderr: expect.stringContaining("no Vulkan device was found"),
  });
});
