// `npm run test:windows`: runs the built command line and server with Node for Windows, under Wine.
// Wine passes Vulkan on to this system's drivers.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "../../test/support/client.ts";
import { buildIfStale } from "../setup/checkout.js";
import { TO_TEST_WINDOWS } from "../setup/requirements.js";
import { installSystemPackages } from "../setup/system.js";
import { Wine, type Program } from "./wine.ts";

const PATIENCE_SECONDS = 240;

const experiment = (kernel: string): string =>
  JSON.stringify({
    version: 1,
    buffers: { x: { type: "i32", init: { values: [2, 3, 4] } } },
    steps: [{ kernel, threads: [3], args: ["x"] }],
  });

const FILES = {
  "square.c":
    '#include "scoria.h"\r\n#include "power.h"\r\nvoid square(int *x) { x[spv_id()] = power(x[spv_id()]); }\r\n',
  "power.h": "#include <stdlib.h>\r\nstatic int power(int x) { return abs(x) * x; }\r\n",
  "square.scoria": experiment(".\\square.c"),
  "endless.wat": `(module (memory 1) (func (export "wait") (param i32)
    (loop (br_if 0 (i32.atomic.load (local.get 0))))))`,
  "endless.scoria": experiment("endless.wat"),
  "notes.txt": "old",
};

/** As a virus scanner does, it keeps notes.txt open. It lets go when the file `release` appears. */
const HOLDER = `const fs = require("fs"); fs.openSync("notes.txt"); console.log("held");
  setInterval(() => fs.existsSync("release") && process.exit(), 50);`;

if (!(await installSystemPackages(TO_TEST_WINDOWS))) process.exit(1);
buildIfStale();

const wine = new Wine();
process.once("exit", () => wine.close());
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(130));
await wine.start();
for (const [name, text] of Object.entries(FILES)) writeFileSync(wine.path(name), text);

await check("devices", async () => {
  const [first] = JSON.parse(await succeed("devices", "--json"));
  assert.match(first.apiVersion, /^1\.\d/);
});

await check("compile, with the bundled clang", async () => {
  await succeed("compile", "square.c", "square.spv");
  assert.equal(readFileSync(wine.path("square.spv")).readUInt32LE(), 0x07230203);
});

await check("run --verify", async () => {
  assert.match(await succeed("run", "square.scoria", "--verify", "--out", "results"), /matches the CPU/);
  assert.deepEqual(
    [...new Int32Array(Uint8Array.from(readFileSync(wine.path("results/x.bin"))).buffer)],
    [4, 9, 16],
  );
});

await check("a time-out, which leaves no process", async () => {
  const run = wine.scoria("run", "endless.scoria", "--timeout", "20");
  assert.equal(await run.ended, 3, run.stderr());
  assert.match(run.stderr(), /timed out after 20 s while running the kernel/);
  await until(() => wine.deviceProcesses() === 0);
});

await check("doctor", async () => {
  const report = await succeed("doctor", "--only", "barriers", "subgroups", "timestamps");
  assert.match(report, /^Windows_NT [^]*^No fault was found/m);
});

const server = wine.scoria("serve");
let client: Client;

await check("serve", async () => {
  const url = await firstLine(server);
  assert.match(await (await fetch(url)).text(), /<title>Scoria/);
  client = await Client.connect(url);
  assert.equal((await client.api.startup()).folder, "C:\\My Kernels é");
  assert.equal((await client.api.run(await client.api.open("square.c"))).ok, true);
  assert.deepEqual(await client.integers("x", 3), [4, 9, 16]);
  await assert.rejects(client.api.readText("..\\windows\\win.ini"), /outside the served folder/);
});

await check("a save while the file is held open", async () => {
  const partials = (): string[] => readdirSync(wine.path()).filter((name) => name.endsWith(".partial"));
  const state = (): unknown[] => [readFileSync(wine.path("notes.txt"), "utf8"), partials()];
  const { revision } = await client.api.readText("notes.txt");
  await firstLine(wine.node("-e", HOLDER));
  await assert.rejects(
    client.api.writeText("notes.txt", "new", revision),
    /another program has this file open/,
  );
  assert.deepEqual(state(), ["old", []]);

  const saving = client.api.writeText("notes.txt", "new", revision);
  await until(() => partials().length > 0);
  writeFileSync(wine.path("release"), "");
  assert.equal((await saving).conflict, false);
  assert.deepEqual(state(), ["new", []]);
});

await check("a hung device process ends with its parent", async () => {
  const reached = client.reaches("dispatch");
  void client.api.run(await client.api.open("endless.scoria")).catch(() => undefined);
  await reached;
  assert.ok(wine.deviceProcesses() > 0);
  server.process.kill("SIGKILL");
  await until(() => wine.deviceProcesses() === 0);
});

process.exit();

async function check(name: string, body: () => Promise<void>): Promise<void> {
  const late = async (): Promise<never> => {
    await sleep(PATIENCE_SECONDS * 1000, undefined, { ref: false });
    throw new Error(`it did not finish in ${PATIENCE_SECONDS} s`);
  };
  try {
    await Promise.race([body(), late()]);
    console.log(`✓ ${name}`);
  } catch (error) {
    console.log(`✗ ${name}\n`, error);
    process.exitCode = 1;
  }
}

async function succeed(...parameters: string[]): Promise<string> {
  const command = wine.scoria(...parameters);
  assert.equal(await command.ended, 0, command.stdout() + command.stderr());
  return command.stdout();
}

async function firstLine(program: Program): Promise<string> {
  await until(() => program.stdout().includes("\n") || program.process.exitCode !== null);
  assert.equal(program.process.exitCode, null, program.stderr());
  return program.stdout().split(/\r?\n/)[0]!;
}

async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await sleep(100);
}
