import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { Client } from "../../support/client.ts";
import { scoria } from "../../support/command.ts";
import { MANIFESTS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { childrenOf, isAlive } from "../../support/processes.ts";
import { startServer } from "../../support/server.ts";
import { buildFaultyDriver, setFault, writeHangs } from "./faults.ts";
import { adding, COUNTING, documentIn } from "./kernels.ts";

const PATIENCE = { timeout: 30_000 };

const folder = new Folder();
const hangs = writeHangs(folder);
const temporary = folder.path("temporary");
let env, server, client: Client;

async function start() {
  server = await startServer({ folder: folder.root, state: folder.path(".state"), env });
  client = await Client.connect(server.url);
}

/** Returns the run's outcome, once it is well inside the stage that hangs. */
async function hang({ document, options, stage, fault } = hangs[0], through = client) {
  setFault(folder, fault);
  const reached = through.reaches(stage);
  const outcome = through.api.run(document, options).catch((error) => error);
  await Promise.race([reached, outcome]);
  await sleep(300);
  return { outcome };
}

beforeAll(() => {
  mkdirSync(temporary);
  env = { ...buildFaultyDriver(folder, MANIFESTS.swiftshader), TMPDIR: temporary };
});

afterAll(() => folder.remove());

describe("the next run is correct after", () => {
  beforeAll(start);
  afterAll(() => server.stop());

  afterEach(async () => {
    setFault(folder);
    expect((await client.api.run(documentIn(folder, { steps: [adding(3)] }), { verify: true })).ok).toBe(
      true,
    );
    expect(await client.integers("x", 4)).toEqual([3, 4, 5, 6]);
    await expect
      .poll(() => [childrenOf(server.pid).length, readdirSync(temporary)], PATIENCE)
      .toEqual([1, []]);
  });

  it.each(hangs)("Stop ends a hung $name, and what waits behind it", async (each) => {
    const { outcome } = await hang(each);
    const waiting = client.api.run(each.document).catch((error) => error);
    await client.api.stop();
    expect([await outcome, await waiting]).toMatchObject([
      { failure: "cancelled" },
      { failure: "cancelled" },
    ]);
  });

  it("the device process is killed in a run", async () => {
    const { outcome } = await hang();
    process.kill(childrenOf(server.pid, "device-process")[0], "SIGKILL");
    expect(await outcome).toMatchObject({ failure: "device", message: expect.stringContaining("SIGKILL") });
  });

  it("the device process is killed between runs", async () => {
    const told = once(client.events, "buffersLost");
    process.kill(childrenOf(server.pid, "device-process")[0], "SIGKILL");
    await told;
    expect(await client.api.buffers()).toEqual([]);
  });

  it.each([
    ["crash", "SIGSEGV", { steps: [adding(1, { workgroup: [5] })] }],
    ["lost", "device was lost", { steps: [adding(1)] }],
    ["full", "memory", { buffers: { x: { ...COUNTING, memory: { dedicated: true } } }, steps: [] }],
    ["none", "(3 GiB) is larger than", { buffers: { x: { type: "u8", length: 3 * 2 ** 30 } }, steps: [] }],
  ])("the driver's fault is %s, and the message has %j", async (fault, words, fields) => {
    setFault(folder, fault);
    const failure = { failure: "device", message: expect.stringContaining(words) };
    await expect(client.api.run(documentIn(folder, fields))).rejects.toMatchObject(failure);
  });

  it("a user's SPIR-V is malformed in a way that only the driver meets", async () => {
    const source = folder.write(
      "malformed.spvasm",
      `OpCapability Shader OpMemoryModel Logical GLSL450
       OpEntryPoint GLCompute %main "main" OpExecutionMode %main LocalSize 1 1 1
       %void = OpTypeVoid %type = OpTypeFunction %void %int = OpTypeInt 32 0
       %main = OpFunction %void None %type %start = OpLabel
       %sum = OpIAdd %int %nothing %main OpBranch %nowhere OpFunctionEnd`,
    );
    execFileSync("spirv-as", ["--target-env", "vulkan1.1", source, "-o", folder.path("malformed.spv")]);
    const run = client.api.run(documentIn(folder, { steps: [{ kernel: "malformed.spv", threads: [1] }] }));
    await expect(run).rejects.toMatchObject({ failure: expect.stringMatching(/device|input/) });
  });

  it("a window's connection drops in a hung run", async () => {
    const other = await Client.connect(server.url);
    await hang(hangs[0], other);
    other.socket.terminate();
  });
});

it.each([
  ["SIGTERM", hangs[0]],
  ["SIGINT", hangs[2]],
  ["SIGKILL", hangs[0]],
])("nothing outlives a server that gets %s", async (signal, each) => {
  await start();
  await hang(each);
  const children = childrenOf(server.pid);
  expect(children.length).toBeGreaterThan(0);
  await server.stop(signal);
  await expect.poll(() => [children.filter(isAlive), readdirSync(temporary)], PATIENCE).toEqual([[], []]);
});

it.each(hangs)("--timeout ends a hung $name, with exit code 3", async ({ document, options, fault }) => {
  setFault(folder, fault);
  const parameters = [
    "run",
    folder.write("hang.json", document.text),
    "--timeout",
    "1",
    ...(options ? ["--verify"] : []),
  ];
  expect(await scoria(parameters, { cwd: folder.root, env })).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("timed out after 1 s"),
  });
  expect(readdirSync(temporary)).toEqual([]);
});

describe("a write that runs out of room leaves the old file whole", () => {
  // Under this limit a write falls short, just as on a full disk. SwiftShader cannot live with it.
  const cramped = () => ({
    cwd: folder.root,
    env: { VK_ICD_FILENAMES: MANIFESTS.lavapipe },
    ulimits: ["-f 1"],
  });

  it.each([
    ["compile add.wat full/x.bin"],
    ["run large.json --out full"],
    ["run large.json --memory-dump full/x.bin"],
  ])("scoria %s", async (line) => {
    folder.write("large.json", { version: 1, buffers: { x: { type: "u8", length: 1e6 } }, steps: [] });
    folder.write("full/x.bin", "old");
    const { code, stderr } = await scoria(line.split(" "), cramped());
    expect([code, stderr]).toEqual([2, expect.stringContaining("x.bin")]);
    expect([readdirSync(folder.path("full")), folder.text("full/x.bin")]).toEqual([["x.bin"], "old"]);
  });

  it("and says so when the disk is full", async () => {
    const { code, stderr } = await scoria(["compile", "add.wat", "/dev/full"], { cwd: folder.root });
    expect([code, stderr]).toEqual([2, expect.stringContaining("the disk is full")]);
  });
});
