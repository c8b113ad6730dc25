import { _electron } from "playwright";
import { expect, it } from "vitest";
import { PACKAGE_ROOT } from "../../../src/main/base/locations.ts";
import { findElectron, hasDisplay } from "../../../src/main/cli/electron-binary.ts";
import { Folder } from "../../support/folder.ts";
import { ADD, adding, documentIn } from "../engine/kernels.ts";

const executablePath = findElectron();
const obstacle = !executablePath
  ? "there is no Electron binary"
  : !hasDisplay()
    ? "there is no display"
    : undefined;

it("Electron opens a file in a sandboxed window, and runs it", async ({ skip, onTestFinished }) => {
  if (obstacle && !process.env.SCORIA_REQUIRE_ELECTRON) {
    process.stderr.write(`Skipped the Electron launch test: ${obstacle}.\n`);
    skip(obstacle);
  }
  expect(obstacle).toBeUndefined();

  const folder = new Folder();
  folder.write("add.wat", ADD);
  const buffers = { x: { type: "i32", length: 4, expect: { values: [7, 7, 7, 7] } } };
  const file = folder.write("test.scoria.json", documentIn(folder, { buffers, steps: [adding(7)] }).text);
  const app = await _electron.launch({
    executablePath,
    args: [PACKAGE_ROOT, file, `--user-data-dir=${folder.path("profile")}`],
    env: { ...process.env, SCORIA_STATE: folder.path("state") },
  });
  onTestFinished(() => app.close().finally(() => folder.remove()));

  const page = await app.firstWindow();
  const idle = page.locator('[data-testid="status"][aria-busy="false"]');
  await idle.waitFor();
  expect(page.url()).toBe("scoria://app/");
  expect(await page.evaluate("[typeof require, typeof process]")).toEqual(["undefined", "undefined"]);

  await page.getByRole("banner").getByRole("button", { name: "Verify", exact: true }).click();
  await expect.poll(() => idle.innerText(), { timeout: 60_000 }).toMatch(/matches the CPU/i);
});
