import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  lstatSync,
  readFileSync,
  readdirSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { dirname } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { parseExperiment } from "../../../src/experiment/parse.ts";
import { Client } from "../../support/client.ts";
import { Folder } from "../../support/folder.ts";
import { childrenOf } from "../../support/processes.ts";
import { startServer } from "../../support/server.ts";
import { ADD, adding, documentIn } from "./kernels.ts";

const [folder, state] = [new Folder(), new Folder()];
let server, client: Client;

beforeAll(async () => {
  server = await startServer({ folder: folder.root, state: state.root });
  client = await Client.connect(server.url);
});

afterAll(async () => {
  await server.stop();
  [folder, state].forEach((each) => each.remove());
});

describe("opening", () => {
  it("runs nothing, and writes nothing but the cache", async () => {
    folder.write("theirs/add.wat", ADD);
    const { text } = documentIn(folder, { steps: [adding(1)] });
    const opened = await client.api.open(folder.write("theirs/e.scoria.json", `\uFEFF${text}`));
    expect(opened.text).toBe(text);
    expect(await client.api.describe(opened, 0)).toMatchObject({
      entry: "add",
      parameters: [
        { name: "x", pointer: true },
        { name: "amount", pointer: false },
      ],
    });
    expect(childrenOf(server.pid, "device-process")).toEqual([]);
    expect(readdirSync(folder.path("theirs")).sort()).toEqual(["add.wat", "e.scoria.json"]);
    expect(readdirSync(state.root)).toEqual(["cache"]);
  });

  it.each([
    ["pointers", ADD, "x", [1, 2, 3]],
    [
      "a pure function",
      '(module (func (export "f") (param i32) (result i32) (i32.mul (local.get 0) (local.get 0))))',
      "result",
      [0, 1, 4],
    ],
    [
      "imports",
      `(module (import "spv" "id" (global $id i32)) (import "spv" "buffer:0:3:store" (func $store (param i32 i32)))
        (func $main (call $store (i32.shl (global.get $id) (i32.const 2)) (i32.const 9))) (start $main))`,
      "output",
      [9, 9, 9],
    ],
  ])("proposes an experiment that runs for a kernel with %s", async (name, source, buffer, values) => {
    const opened = await client.api.open(folder.write(`${name}.wat`, source));
    expect([opened.revision, existsSync(opened.path)]).toEqual([null, false]);
    expect((await client.api.run(opened, { verify: true })).ok).toBe(true);
    expect(await client.integers(buffer, 3)).toEqual(values);
  });

  it("opens source that does not build, so that it can be mended", async () => {
    const opened = await client.api.open(folder.write("broken.wat", "(module (func"));
    expect(parseExperiment(opened.text).experiment.steps).toMatchObject([{ kernel: "broken.wat" }]);
  });
});

describe("saving", () => {
  it("never overwrites a change on disk unasked, and tells of one", async () => {
    const { path, revision } = await client.api.readText(folder.write("a.c", "mine"));
    await client.api.watch([path]);
    const changed = once(client.events, "fileChanged");
    // The watch takes its first look in the background, so the other editor keeps saving until it is seen.
    const editor = setInterval(() => folder.write("a.c", "theirs"), 50);
    const [, theirs] = await changed.finally(() => clearInterval(editor));
    expect(theirs).not.toBe(revision);

    const refused = await client.api.writeText(path, "edited", revision);
    expect([refused.conflict, folder.text("a.c")]).toEqual([true, "theirs"]);
    expect((await client.api.writeText(path, "edited", null)).conflict).toBe(true);
    await client.api.writeText(path, "edited", refused.revision);
    expect(folder.text("a.c")).toBe("edited");
  });

  it("keeps a link, the permissions, the line ends and a legacy code page", async () => {
    const shiftJis = Buffer.from([0x2f, 0x2f, 0x93, 0xfa, 0x96, 0x7b, 0x0d, 0x0a]);
    chmodSync(folder.write("real.c", shiftJis), 0o640);
    symlinkSync("real.c", folder.path("link.c"));
    const { path, text, revision } = await client.api.readText("link.c");
    await client.api.writeText(path, `${text.replace("\r", "")}x\n`, revision);
    expect(readFileSync(folder.path("real.c"))).toEqual(Buffer.concat([shiftJis, Buffer.from("x\r\n")]));
    expect([lstatSync(path).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([true, 0o640]);
  });

  it.each([
    ["latin1", "// größe", "latin1"],
    // These are the bytes of a comment in GBK, and of one in Windows-1251.
    ["latin1", "// ¼ÆËãÁ½¸öÏòÁ¿µÄºÍ", "latin1"],
    ["latin1", "// Âû÷èñëÿåò ñóììó äâóõ âåêòîðîâ", "latin1"],
    ["utf16le", "\uFEFF// größe", "utf8"],
  ])("saves a file in %s with the same text", async (encoding, source, saved) => {
    const { path, text, revision } = await client.api.readText(
      folder.write("old.c", Buffer.from(source, encoding)),
    );
    await client.api.writeText(path, `${text}!`, revision);
    expect(readFileSync(path, saved)).toBe(`${source.replace("\uFEFF", "")}!`);
  });

  it("saves elsewhere with its comments, mended paths, and copies of what is read-only", async () => {
    const [uploaded] = await client.api.upload([{ name: "up.wat", bytes: new TextEncoder().encode("old") }]);
    await expect(client.api.writeText(uploaded, "new", null)).rejects.toThrow("read-only");
    const stepsFor = (...kernels: string[]) =>
      `{ // why\n "version": 1, "buffers": {}, "steps": [${kernels.map((kernel) => `{ "kernel": "${kernel}", "threads": [1] }`)}] }`;
    const document = {
      path: folder.path("e.scoria.json"),
      text: stepsFor("k.wat", uploaded),
      unsaved: { [uploaded]: "new" },
    };

    const inTheWay = folder.write("copy/up.wat", "precious");
    expect(await client.api.saveAs(document, "copy/e.scoria.json")).toEqual({ conflicts: [inTheWay] });
    expect(readdirSync(folder.path("copy"))).toEqual(["up.wat"]);
    await client.api.saveAs(document, "copy/e.scoria.json", true);
    expect([folder.text("copy/e.scoria.json"), folder.text("copy/up.wat")]).toEqual([
      stepsFor("../k.wat", "up.wat"),
      "new",
    ]);
  });

  it("copies an uploaded kernel with the files that it includes, even for an experiment with errors", async () => {
    const sources = { "k.c": '#include "a.h"', "a.h": '#include "b.h"', "b.h": "old", "unused.h": "" };
    const [kernel, , header] = await client.api.upload(
      Object.entries(sources).map(([name, text]) => ({ name, bytes: new TextEncoder().encode(text) })),
    );
    const text = `{ "version": 1, "buffers": {}, "steps": [{ "kernel": ${JSON.stringify(kernel)}, "threads": [1] }] }`;
    const document = { path: folder.path("own/e.scoria.json"), text, unsaved: { [header]: "new" } };

    await client.api.saveAs(document, "as/e.scoria.json");
    expect(readdirSync(folder.path("as"))).toEqual(["a.h", "b.h", "e.scoria.json", "k.c"]);

    folder.write("own/a.h", "precious");
    for (const broken of [text.slice(0, -3), text]) {
      expect(await client.api.copyUploads({ ...document, text: broken })).toMatchObject([
        { from: kernel, to: "k-2/k.c" },
      ]);
    }
    expect(["as/b.h", "own/k-2/b.h", "own/a.h"].map((name) => folder.text(name))).toEqual([
      "new",
      "new",
      "precious",
    ]);
  });

  it("lets old uploads expire, unless a draft refers to them", async () => {
    const upload = async (name) => (await client.api.upload([{ name, bytes: new Uint8Array(1) }]))[0];
    const paths = [await upload("needed.bin"), await upload("forgotten.bin")];
    await client.api.writeStored("draft-1:/e.scoria.json", {
      time: 1,
      draft: { text: paths[0], base: null },
    });
    for (const path of paths) utimesSync(dirname(path), 0, 0);
    await upload("fresh.bin");
    expect(paths.map((path) => existsSync(path))).toEqual([true, false]);
  });

  it("keeps stored values when the server is killed", async () => {
    await client.api.writeStored("draft:/a/b", { text: "unsaved" });
    await server.stop("SIGKILL");
    server = await startServer({ folder: folder.root, state: state.root });
    client = await Client.connect(server.url);
    expect(await client.api.readStored("draft:/a/b")).toEqual({ text: "unsaved" });
    await client.api.writeStored("draft:/a/b", undefined);
    expect(await client.api.readStored("draft:/a/b")).toBeUndefined();
  });
});
