import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it, vi } from "vitest";
import { SCORIA, scoria } from "../../support/command.ts";
import { Folder } from "../../support/folder.ts";
import { childrenOf, isAlive } from "../../support/processes.ts";
import { adding, COUNTING, writeKernels } from "../engine/kernels.ts";

const folder = new Folder();
writeKernels(folder);
afterAll(() => folder.remove());

const experiment = (values) => ({
  version: 1,
  buffers: { x: { ...COUNTING, expect: { values } } },
  steps: [adding(2)],
});
folder.write("right.scoria.json", experiment([2, 3, 4, 5]));
folder.write("wrong.scoria.json", experiment([2, 3, 4, 6]));

const run = (name, cache, env = {}) =>
  scoria(["run", `${name}.scoria.json`], { cwd: folder.root, env: { SCORIA_CACHE: cache, ...env } });
const FINE = { code: 0, stdout: expect.stringContaining('"x" is as expected'), stderr: "" };

it("keeps each process's bytecode, and replaces what is damaged or refused", async () => {
  const cache = folder.path("cache");
  const files = () =>
    readdirSync(cache).flatMap((name) => (name.startsWith("code-") ? join(cache, name) : []));
  // A file that is written again is renamed into place.
  const versions = () => files().map((file) => statSync(file).ino);
  const contents = () => files().map((file) => readFileSync(file));
  expect(await run("right", cache)).toEqual(FINE);
  const first = versions();
  expect(first).toHaveLength(2);

  // Neither the toolchain nor the compiler may start a thread now.
  const spy = folder.write("spy.cjs", 'process.on("worker", () => console.error("a worker started"));');
  expect(await run("right", cache, { NODE_OPTIONS: `--require ${spy}` })).toEqual(FINE);
  expect(versions()).toEqual(first);

  for (const file of files()) writeFileSync(file, readFileSync(file).fill(0xff, 5000, 9000));
  const damaged = contents();
  expect(await run("wrong", cache)).toMatchObject({ code: 1, stderr: expect.stringContaining("1 of 4") });
  const mended = contents();
  expect(mended.map((bytes, index) => bytes.equals(damaged[index]))).toEqual([false, false]);

  // V8 refuses bytecode that was made under other flags.
  expect(await run("right", cache, { NODE_OPTIONS: "--disallow-code-generation-from-strings" })).toEqual(
    FINE,
  );
  expect(contents().map((bytes, index) => bytes.equals(mended[index]))).toEqual([false, false]);
});

it("runs with a cache folder that cannot be made", async () => {
  expect(await run("right", join(folder.write("a-file", ""), "cache"))).toEqual(FINE);
});

it.runIf(process.platform === "linux")(
  "ends the device process that a refused command did not use",
  async () => {
    // This holds the command at its end, until its input closes.
    const hold = folder.write(
      "hold.cjs",
      `const { ChildProcess } = require("node:child_process");
     const { spawn } = ChildProcess.prototype;
     ChildProcess.prototype.spawn = function (options) { const result = spawn.call(this, options); console.log(this.pid); return result; };
     process.stdin.resume();`,
    );
    const command = spawn(process.execPath, [
      "--require",
      hold,
      SCORIA,
      "run",
      folder.path("absent.scoria.json"),
    ]);
    const pid = parseInt(String((await once(command.stdout, "data"))[0]));
    expect(pid).toBeGreaterThan(0);
    await vi.waitFor(() => expect([isAlive(pid), childrenOf(command.pid)]).toEqual([false, []]), 20_000);
    command.stdin.end();
    expect((await once(command, "exit"))[0]).toBe(2);
  },
);
