import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { canLoadTools } from "../../scripts/setup/checkout.js";
import { installElectron } from "../../scripts/setup/electron.js";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { Folder } from "../support/folder.ts";

afterEach(() => void (vi.unstubAllEnvs(), vi.restoreAllMocks()));

it("knows which versions of Node can load the tools", () => {
  const versions = ["18.20.8", "20.18.3", "20.19.0", "21.7.3", "22.11.0", "22.12.0", "24.0.0"];
  expect(versions.filter(canLoadTools)).toEqual(["20.19.0", "22.12.0", "24.0.0"]);
});

it("Electron's download shows its progress, can be skipped, and says why it failed", async ({
  onTestFinished,
}) => {
  const archive = Buffer.alloc(12 * 2 ** 20);
  let link: "broken" | "stalled" | "working" = "broken";
  const mirror = createServer((_, response) => {
    if (link === "broken") return void response.writeHead(503).end();
    response.writeHead(200, { "content-length": archive.length });
    if (link === "stalled") response.write(archive.subarray(0, 11 * 2 ** 20));
    else response.end(archive);
  });
  await once(mirror.listen(0, "127.0.0.1"), "listening");
  const folder = new Folder();
  onTestFinished(() => (mirror.closeAllConnections(), mirror.close(), folder.remove()));

  const name = `electron-v1.0.0-${process.platform}-${process.arch}.zip`;
  folder.write("package.json", { version: "1.0.0" });
  folder.write("checksums.json", { [name]: createHash("sha256").update(archive).digest("hex") });
  folder.write("install.js", 'require("node:fs").writeFileSync(`${__dirname}/path.txt`, "electron");');
  symlinkSync(join(PACKAGE_ROOT, "node_modules"), folder.path("node_modules"));
  // npm's settings outrank the plain variable, and must not send this test anywhere else.
  for (const variable of Object.keys(process.env).filter((each) => /electron/i.test(each)))
    vi.stubEnv(variable, undefined);
  vi.stubEnv("ELECTRON_MIRROR", `http://127.0.0.1:${(mirror.address() as AddressInfo).port}/`);
  vi.stubEnv("electron_config_cache", folder.path("cache"));
  let told = "";
  vi.spyOn(console, "error").mockImplementation((text) => (told += `${text}\n`));
  vi.spyOn(process.stderr, "write").mockImplementation((text) => Boolean((told += text)));

  expect(await installElectron(folder.root)).toBe(false);
  expect(told).toMatch(/The download failed: Response code 503/);

  link = "stalled";
  const skipped = installElectron(folder.root);
  await expect.poll(() => told, { timeout: 60_000 }).toMatch(/10 of 12 MiB/);
  process.listeners("SIGINT").at(-1)("SIGINT");
  expect([await skipped, told]).toEqual([false, expect.stringMatching(/was skipped/)]);

  link = "working";
  expect([await installElectron(folder.root), existsSync(folder.path("path.txt"))]).toEqual([true, true]);
});
