import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { DataError } from "../../../src/experiment/data/errors.ts";
import { DeviceClient, type ClientOptions, type DeviceExit } from "../../../src/main/device/client.ts";
import { DeviceError } from "../../../src/protocol/device.ts";
import { MANIFESTS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { isAlive } from "../../support/processes.ts";
import { increment, onWords, wordsOf } from "./shaders.ts";

const folder = new Folder();
const clients: DeviceClient[] = [];
afterEach(() => Promise.all(clients.splice(0).map((client) => client.dispose())));
afterAll(() => folder.remove());

function connect(options: ClientOptions = {}) {
  const client = new DeviceClient({ driver: MANIFESTS.swiftshader, validation: true, ...options });
  const exits: DeviceExit[] = [];
  client.onExit((exit) => exits.push(exit));
  clients.push(client);
  return { client, api: client.api, exits };
}

const endless = () => onWords("data", "while (words[0] == 0) words[1]++;");

async function completesARun({ api }: DeviceClient) {
  await api.createBuffer({ name: "data", byteLength: 8 });
  await api.run(increment("data", 2), 3);
  expect(wordsOf(await api.readBuffer("data"))).toEqual([3, 3]);
  expect(await api.takeValidationMessages()).toEqual([]);
}

describe.skipIf(!MANIFESTS.swiftshader || process.platform !== "linux")(
  "the device process (needs SwiftShader and Linux)",
  () => {
    it("makes, inspects and saves buffers where they live, and keeps errors' classes", async () => {
      const { api } = connect();
      const length = 5_000_000;
      const loaded = await api.loadBuffer({
        name: "x",
        source: { type: "u32", length, init: { range: [0, 1] } },
      });
      expect(loaded).toMatchObject({ shape: [length], byteLength: length * 4 });
      const words = new Uint32Array((await api.readBuffer("x", 4)).buffer);
      expect(words.length).toBe(length - 1);
      expect(words.every((word, index) => word === index + 1)).toBe(true);

      await api.copyBuffer("x", "before/x");
      await api.run(increment("x"));
      const { bytes, against } = await api.inspect({
        kind: "rows",
        view: { name: "x", type: "u32", against: "before" },
        start: 0,
        count: 1,
      });
      expect([bytes[0], against?.[0]]).toEqual([1, 0]);

      await api.createBuffer({ name: "odd", byteLength: 3, bytes: Uint8Array.of(1, 2, 3) });
      await api.saveBuffer("odd", folder.path("odd.bin"));
      expect([readdirSync(folder.root), [...readFileSync(folder.path("odd.bin"))]]).toEqual([
        ["odd.bin"],
        [1, 2, 3],
      ]);

      await expect(api.readBuffer("x", 8, length * 4)).rejects.toBeInstanceOf(DeviceError);
      await expect(
        api.loadBuffer({ name: "y", source: { type: "u8", file: folder.path("none.bin") } }),
      ).rejects.toBeInstanceOf(DataError);
      await expect(api.createBuffer({ name: "huge", byteLength: 2 ** 40 })).rejects.toMatchObject({
        kind: "out-of-memory",
        help: expect.any(String),
      });
      expect((await api.listBuffers()).map(({ name }) => name)).toEqual(["x", "before/x", "odd"]);
    });

    it("leaves no file behind when it is stopped while saving", async () => {
      const { client, api } = connect({ validation: false });
      const names = () => readdirSync(folder.root).filter((name) => name !== "odd.bin");
      await api.createBuffer({ name: "large", byteLength: 2 ** 28 });
      const saving = api.saveBuffer("large", folder.path("large.bin"));
      await vi.waitFor(() => expect(names()).toEqual([expect.stringMatching(/partial$/)]), {
        timeout: 30_000,
        interval: 2,
      });
      client.stop();
      await expect(saving).rejects.toMatchObject({ kind: "stopped" });
      expect(names()).toEqual([]);
    });

    it("survives a hung kernel and a crash, and leaves no process", async () => {
      const { client, api, exits } = connect();
      await api.createBuffer({ name: "data", byteLength: 8 });
      await api.prepare(endless());
      const first = client.pid!;
      const hung = api.run(endless());
      setTimeout(() => client.stop("timeout"), 100);
      await expect(hung).rejects.toMatchObject({ name: "DeviceError", kind: "timeout" });
      await completesARun(client);
      expect(isAlive(first)).toBe(false);

      await api.createBuffer({ name: "data", byteLength: 8 });
      const crashed = api.run(endless());
      process.kill(client.pid!, "SIGKILL");
      await expect(crashed).rejects.toMatchObject({
        kind: "crashed",
        message: expect.stringContaining("SIGKILL"),
      });
      expect(await api.listBuffers()).toEqual([]);
      await completesARun(client);
      expect(exits.map(({ error }) => error.kind)).toEqual(["timeout", "crashed"]);

      const last = client.pid!;
      await client.dispose();
      expect(isAlive(last)).toBe(false);
      await expect(api.describe()).rejects.toMatchObject({ kind: "stopped" });
    });

    it("loses at most the process to malformed SPIR-V", async () => {
      const { client, api } = connect({ validation: false });
      vi.spyOn(process.stderr, "write").mockReturnValue(true);
      const dispatch = increment("data");
      await api.createBuffer({ name: "data", byteLength: 8 });
      const spirv = dispatch.spirv.slice().fill(0x0005ffff, 40);
      await expect(api.run({ ...dispatch, spirv })).rejects.toBeInstanceOf(DeviceError);
      await completesARun(client);
      vi.restoreAllMocks();
    });

    it("ends with its parent, even inside a hung kernel", async () => {
      const script = `
      import { DeviceClient } from "./src/main/device/client.ts";
      import { onWords } from "./test/main/device/shaders.ts";
      const client = new DeviceClient({ driver: ${JSON.stringify(MANIFESTS.swiftshader)} });
      const endless = onWords("data", "while (words[0] == 0) words[1]++;");
      await client.api.createBuffer({ name: "data", byteLength: 8 });
      await client.api.prepare(endless);
      client.api.run(endless);
      setTimeout(() => console.log(String(client.pid)), 100);`;
      const parent = spawn(process.execPath, ["--import", "tsx", "--input-type", "module", "-e", script], {
        stdio: ["ignore", "pipe", "inherit"],
      });
      const pid = Number(String((await once(parent.stdout, "data"))[0]));
      expect(isAlive(pid)).toBe(true);
      parent.kill("SIGKILL");
      await vi.waitFor(() => expect(isAlive(pid)).toBe(false), 20_000);
    });

    it("honours the loader's variables, and says when they leave no device", async () => {
      const { client, api } = connect({
        driver: undefined,
        validation: false,
        env: { VK_DRIVER_FILES: undefined, VK_ICD_FILENAMES: folder.path("none.json") },
      });
      expect(await client.listDevices()).toEqual([]);
      await expect(api.describe()).rejects.toMatchObject({
        kind: "no-device",
        help: expect.stringContaining("VK_ICD_FILENAMES"),
      });
    });

    it("borrows SwiftShader when the system has no driver", async () => {
      const nowhere = {
        XDG_DATA_DIRS: folder.root,
        XDG_CONFIG_DIRS: folder.root,
        VK_ICD_FILENAMES: undefined,
        VK_DRIVER_FILES: undefined,
      };
      const { client, api } = connect({ driver: undefined, validation: false, env: nowhere });
      expect(await api.describe()).toMatchObject({
        index: 0,
        type: "cpu",
        borrowedFrom: expect.stringMatching(/Electron|Chromium/),
      });
      await completesARun(client);
    });

    it("opens SwiftShader directly when there is no loader either", async () => {
      const { client, api } = connect({
        driver: undefined,
        validation: false,
        loaders: [],
        env: { VK_ICD_FILENAMES: undefined, VK_DRIVER_FILES: undefined },
      });
      expect((await api.describe()).name).toContain("SwiftShader");
      await completesARun(client);
    });
  },
);
