import { once } from "node:events";
import { existsSync, symlinkSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { WebSocket } from "ws";
import { LIMITS } from "../../../src/experiment/limits.ts";
import { Client, socketUrl } from "../../support/client.ts";
import { Folder } from "../../support/folder.ts";
import { startServer } from "../../support/server.ts";

const folder = new Folder();
let server, client: Client, url: URL;

beforeAll(async () => {
  folder.write("outside/private.wat", "(module)");
  folder.write("outside/private.h", "#error PRIVATE-TEXT");
  folder.write("served-too/near.wat", "(module)");
  const file = folder.write("served/e.scoria.json", { version: 1, buffers: {}, steps: [] });
  symlinkSync("../outside", folder.path("served/link"));
  symlinkSync("../outside/private.wat", folder.path("served/link.wat"));
  server = await startServer({ folder: folder.path("served"), state: folder.path("state"), file });
  url = new URL(server.url);
  client = await Client.connect(server.url);
});

afterAll(async () => {
  await server.stop();
  folder.remove();
});

async function request(path: string, headers = {}) {
  const [response] = await once(get({ host: url.hostname, port: url.port, path, headers }), "response");
  return response.resume();
}

async function statusOfSocket(address: string, headers = {}) {
  const socket = new WebSocket(address, { headers });
  const [error] = await Promise.race([once(socket, "error"), once(socket, "open").catch((error) => [error])]);
  if (!error) socket.close();
  return error ? Number(/\d+/.exec(error.message)[0]) : 101;
}

describe("requests", () => {
  it("are on loopback, and need the token", async () => {
    expect(url.hostname).toBe("127.0.0.1");
    expect((await request(`/${url.search}`)).statusCode).toBe(200);
    expect(await statusOfSocket(socketUrl(server.url))).toBe(101);
    for (const query of ["", "?token=", `${url.search}0`]) {
      expect((await request(`/${query}`)).statusCode).toBe(401);
      expect(await statusOfSocket(socketUrl(`${url.origin}/${query}`))).toBe(401);
    }
  });

  it.each([
    { host: "site.example" },
    { host: "localhost.site.example" },
    { origin: "http://site.example" },
    { origin: "null" },
    { origin: "http://127.0.0.1:1" },
  ])("are refused with the header %o", async (headers) => {
    expect((await request(`/${url.search}`, headers)).statusCode).toBe(403);
    expect(await statusOfSocket(socketUrl(server.url), headers)).toBe(403);
  });

  it("may come through a tunnel on another port", async () => {
    expect(
      await statusOfSocket(socketUrl(server.url), {
        host: "localhost:9000",
        origin: "http://localhost:9000",
      }),
    ).toBe(101);
  });

  it("get nothing but the page's own files for its cookie", async () => {
    const cookie = (await request(`/${url.search}`)).headers["set-cookie"][0].split(";")[0];
    const [script] = /\/assets\/[^"]+\.js/.exec(await (await fetch(url)).text());
    expect((await request(script)).statusCode).toBe(401);
    expect((await request(script, { cookie })).statusCode).toBe(200);
    expect(await statusOfSocket(socketUrl(url.origin), { cookie })).toBe(401);
    for (const path of ["/assets/../../main/cli.js", "/assets/..%2f..%2fmain%2fcli.js", "/e.scoria.json"]) {
      expect((await request(path + url.search)).statusCode).toBe(404);
    }
  });

  it("that are too large are refused from their header alone", async () => {
    const other = await Client.connect(server.url);
    const header = Buffer.from([0x81, 0xff, ...Array(12).fill(0)]);
    header.writeBigUInt64BE(BigInt(LIMITS.requestBytes + 1), 2);
    other.socket._socket.write(header);
    expect((await once(other.socket, "close"))[0]).toBe(1009);
  });

  it("that are not RPC end their own connection only", async () => {
    const other = await Client.connect(server.url);
    other.socket.send("{ not a request");
    expect((await once(other.socket, "close"))[0]).toBe(1007);
    expect((await client.api.startup()).folder).toBe(folder.path("served"));
  });
});

describe("paths", () => {
  const OUTSIDE = [
    "../outside/private.wat",
    folder.path("outside/private.wat"),
    "link/private.wat",
    "link.wat",
    "../served-too/near.wat",
  ];
  const experiment = (fields: object) => ({
    path: folder.path("served/e.scoria.json"),
    text: JSON.stringify({ version: 1, buffers: {}, steps: [], ...fields }),
  });

  it.each(OUTSIDE)("cannot leave the folder by %s", async (path) => {
    const { api } = client;
    const withKernel = experiment({ steps: [{ kernel: path, threads: [1] }] });
    const calls = [
      () => api.readText(path),
      () => api.open(path),
      () => api.listFolder(path),
      () => api.writeText(path, "", null),
      () => api.saveAs(experiment({}), path, true),
      () => api.suggest(experiment({}), path),
      () => api.suggestBuffer(path),
      () => api.exportBuffer({ view: { name: "x", type: "u8" }, shape: [1], path }),
      () => api.describe(withKernel, 0),
      () => api.listing(withKernel, 0),
      () => api.run(withKernel),
      () => api.run(experiment({ buffers: { x: { type: "u8", file: path } } })),
      () => api.run(experiment({ buffers: { x: { type: "u8", length: 1, expect: { file: path } } } })),
    ];
    for (const call of calls) await expect(call()).rejects.toThrow("outside the served folder");
    expect(folder.text("outside/private.wat")).toBe("(module)");
  });

  it("cannot make a file outside, or list what links out", async () => {
    await expect(client.api.writeText("link/new.txt", "", null)).rejects.toThrow("outside the served folder");
    await expect(client.api.upload([{ name: "../new.txt", bytes: new Uint8Array() }])).rejects.toThrow(
      "bad argument",
    );
    expect(existsSync(join(folder.root, "outside", "new.txt"))).toBe(false);
    const listing = await client.api.listFolder(".");
    expect([listing.parent, listing.entries.map(({ name }) => name)]).toEqual([undefined, ["e.scoria.json"]]);
  });

  it("cannot leave the folder through a kernel's include", async () => {
    const kernel = folder.path("served/k.c");
    const document = {
      ...experiment({ steps: [{ kernel: "k.c", threads: [1] }] }),
      unsaved: { [kernel]: '#include "../outside/private.h"\nvoid f(void) {}' },
    };
    const error = await client.api.describe(document, 0).catch((error) => error);
    expect(error.failure).toBe("input");
    expect(error.message).not.toContain("PRIVATE-TEXT");
  });
});
