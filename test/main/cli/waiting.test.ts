import { appendFileSync, chmodSync, existsSync, rmSync } from "node:fs";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import which from "which";
import { ProgressLine } from "../../../src/main/cli/progress-line.ts";
import { scoria } from "../../support/command.ts";
import { Folder } from "../../support/folder.ts";
import { ADD } from "../engine/kernels.ts";

const folder = new Folder();
afterAll(() => folder.remove());

describe("the progress line", () => {
  const { isTTY } = process.stderr;
  afterEach(() => {
    process.stderr.isTTY = isTTY;
    vi.useRealTimers().restoreAllMocks();
  });

  function written(onTerminal, ...stages) {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] });
    process.stderr.isTTY = onTerminal;
    const write = vi.spyOn(process.stderr, "write").mockImplementation(() => true);
    const line = new ProgressLine();
    for (const [stage, milliseconds] of stages) {
      line.show({ stage, label: "a.c", bytes: 2048 });
      vi.advanceTimersByTime(milliseconds);
    }
    line.end();
    return write.mock.calls.map(([text]) => text);
  }

  it("logs each slow stage of a build once", () => {
    expect(written(false, ["compile", 1000], ["pipeline", 9000], ["dispatch", 9000])).toEqual([
      "Still building the driver's pipeline for a.c (2 KiB of SPIR-V)…\n",
    ]);
  });

  it("shows nothing on a terminal for a quick command", () => {
    expect(written(true, ["compile", 300])).toEqual([]);
  });

  it("counts the seconds on a terminal, and clears itself", () => {
    expect(written(true, ["recompile", 3000]).slice(-2)).toEqual([
      "\r\x1b[Kcompiling a.c again (2 KiB of WebAssembly), 3 s",
      "\r\x1b[K",
    ]);
  });
});

it("`scoria compile --strategy interpret` writes an interpreter", async () => {
  folder.write("add.wat", ADD);
  const { code, stderr } = await scoria(["compile", "add.wat", "--strategy", "interpret"], {
    cwd: folder.root,
  });
  expect([code, stderr]).toEqual([0, expect.stringContaining("this kernel is interpreted")]);
});

const clang = which.sync("clang", { nothrow: true });

it.skipIf(!clang)("a second process calls clang only if a header or clang itself has changed", async () => {
  const calls = folder.path("calls");
  const wrapper = folder.write("clang", `#!/bin/sh\necho >> "${calls}"\nexec "${clang}" "$@"\n`);
  chmodSync(wrapper, 0o755);
  folder.write("k.c", '#include "k.h"\nint k(int x) { return x * FACTOR; }');
  const build = async () => {
    rmSync(calls, { force: true });
    const { code } = await scoria(["compile", "k.c"], { cwd: folder.root, env: { SCORIA_CLANG: wrapper } });
    expect(code).toBe(0);
    return { called: existsSync(calls), words: [...new Uint32Array(folder.bytes("out.spv"))] };
  };

  folder.write("k.h", "#define FACTOR 12345");
  const first = await build();
  expect(first).toEqual({ called: true, words: expect.arrayContaining([12345]) });
  expect(await build()).toEqual({ ...first, called: false });
  folder.write("k.h", "#define FACTOR 54321");
  expect(await build()).toEqual({ called: true, words: expect.arrayContaining([54321]) });
  appendFileSync(wrapper, "# A later release.\n");
  expect((await build()).called).toBe(true);
});
