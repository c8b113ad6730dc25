import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { expect, it } from "vitest";
import { Client } from "../../support/client.ts";
import { SCORIA } from "../../support/command.ts";
import { Folder } from "../../support/folder.ts";

it("with no display, `scoria FILE` says so and serves the file's folder", async ({ onTestFinished }) => {
  const folder = new Folder();
  const file = folder.write("inner/k.wat", "(module)");
  const env = { ...process.env, DISPLAY: "", WAYLAND_DISPLAY: "", SCORIA_STATE: folder.path("state") };
  const child = spawn(process.execPath, [SCORIA, "inner/k.wat"], { cwd: folder.root, env });
  onTestFinished(() => (child.kill(), folder.remove()));
  const stderr = text(child.stderr);

  const [url] = await once(createInterface(child.stdout), "line");
  const client = await Client.connect(url);
  expect(await client.api.startup()).toMatchObject({ file, folder: folder.path("inner") });
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(await stderr).toMatch(/no display, so the workbench is served/);
});
