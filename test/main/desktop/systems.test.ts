// Each test describes a system that cannot be run here: its folders, its settings, or how its calls fail.
import { chmodSync, readdirSync, writeFileSync } from "node:fs";
import { rename } from "node:fs/promises";
// Loaded before a test changes the platform, for which it has no binary.
import "koffi";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import which from "which";
import { writeAtomically } from "../../../src/main/base/disk.ts";
import { explainSandbox } from "../../../src/main/cli/electron-binary.ts";
import { withBuildFolder } from "../../../src/main/toolchain/host/build-folder.ts";
import { findTool } from "../../../src/main/toolchain/host/tools.ts";
import { noDeviceError } from "../../../src/native/device-choice.ts";
import { scoria } from "../../support/command.ts";
import { Folder } from "../../support/folder.ts";
import { isAlive } from "../../support/processes.ts";

vi.mock("node:fs/promises", { spy: true });
vi.mock("node:timers/promises", () => ({ setTimeout: async () => {} }));

const folder = new Folder();
const real = { platform: process.platform, execPath: process.execPath };

function become(system: Partial<typeof real>): void {
  for (const [name, value] of Object.entries(system)) Object.defineProperty(process, name, { value });
}

function script(name: string, body: string): string {
  chmodSync(folder.write(name, `#!/bin/sh\n${body}\n`), 0o755);
  return folder.path(name);
}

afterEach(() => {
  become(real);
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  vi.mocked(rename).mockReset();
});
afterAll(() => folder.remove());

describe("macOS", () => {
  it.each([
    "Scoria.app/Contents/MacOS/Scoria",
    "Scoria.app/Contents/Frameworks/Scoria Helper.app/Contents/MacOS/Scoria Helper",
  ])("finds Electron's SwiftShader from %s", async (program) => {
    const libraries = "Scoria.app/Contents/Frameworks/Electron Framework.framework/Libraries";
    const manifest = folder.write(`${libraries}/vk_swiftshader_icd.json`, {});
    const library = folder.write(`${libraries}/libvk_swiftshader.dylib`, "");
    become({ platform: "darwin", execPath: folder.path(program) });
    vi.resetModules();
    const { findSwiftShader } = await import("../../../src/native/swiftshader.ts");
    expect(findSwiftShader()).toMatchObject({ application: "Electron", manifest, library });
  });

  it("with the Finder's PATH, links with the wasm-ld of Homebrew's lld, and says when there is none", async () => {
    const clang = script(
      "brew/opt/llvm/bin/clang",
      `echo "clang version 22.1.0"; echo "    wasm32 - WebAssembly 32-bit"
       echo ' "clang" "-cc1" "-resource-dir" "lib"'; echo " \\"$(command -v wasm-ld || echo wasm-ld)\\""`,
    );
    vi.stubEnv("PATH", folder.path("bare"));
    vi.stubEnv("HOMEBREW_PREFIX", folder.path("brew"));
    const find = () => withBuildFolder(undefined, (build) => findTool("clang", build, { clang }));
    become({ platform: "darwin" });
    await expect(find()).rejects.toThrow(/has no wasm-ld, its linker\n.*brew install llvm lld/);
    script("brew/opt/lld/bin/wasm-ld", "exit 0");
    expect(await find()).toBe(clang);
  });
});

it.each([
  ["darwin", /brew install molten-vk/],
  ["win32", /your GPU's maker/],
  ["linux", /mesa-vulkan-drivers/],
] as const)("with no device on %s, the help suits that system", (platform, help) => {
  become({ platform });
  expect(noDeviceError(false).help).toMatch(help);
});

it("on Ubuntu 24.04, says how to give Electron its sandbox", () => {
  const [electron, helper] = ["electron", "chrome-sandbox"].map((name) => script(`it's/${name}`, ""));
  const explain = (restricted: number) => {
    folder.write("kernel/apparmor_restrict_unprivileged_userns", `${restricted}\n`);
    return explainSandbox(electron, folder.path("kernel"));
  };
  const user = vi.spyOn(process, "getuid").mockReturnValue(1000);
  const quoted = `'${helper.replace("'", "'\\''")}'`;
  expect(explain(1)).toContain(`sudo chown root ${quoted} && sudo chmod 4755 ${quoted}`);
  expect(explain(0)).toBeUndefined();
  user.mockReturnValue(0);
  expect(explain(0)).toMatch(/does not run as root/);
});

describe("Windows, where a file that is open cannot be replaced", () => {
  const refusal = Object.assign(new Error("EPERM"), { code: "EPERM", syscall: "rename" });
  const save = (name: string) => {
    become({ platform: "win32" });
    return writeAtomically(folder.path(`${name}/k.c`), "new");
  };
  const state = (name: string) => [folder.text(`${name}/k.c`), readdirSync(folder.path(name))];

  it("a save waits for a virus scanner", async () => {
    folder.write("brief/k.c", "old");
    vi.mocked(rename).mockRejectedValueOnce(refusal).mockRejectedValueOnce(refusal);
    await save("brief");
    expect(state("brief")).toEqual(["new", ["k.c"]]);
  });

  it("a save gives up on a program that keeps the file, and names the cause", async () => {
    folder.write("held/k.c", "old");
    vi.mocked(rename).mockRejectedValue(refusal);
    await expect(save("held")).rejects.toThrow(
      /k\.c: another program has this file open.*\n.*help: close it/,
    );
    expect(state("held")).toEqual(["old", ["k.c"]]);
  });

  it("a save keeps what that program wrote meanwhile", async () => {
    const path = folder.write("edited/k.c", "old");
    vi.mocked(rename).mockImplementationOnce(() => (writeFileSync(path, "theirs"), Promise.reject(refusal)));
    await expect(save("edited")).rejects.toThrow("another program has just changed this file");
    expect(state("edited")).toEqual(["theirs", ["k.c"]]);
  });
});

describe("a grandchild that inherits the output pipes", () => {
  const sleep = which.sync("sleep");
  const survivor = (onTestFinished) => {
    const pid = Number(folder.text("pid"));
    onTestFinished(() => void process.kill(pid));
    return isAlive(pid);
  };

  it("does not hold up a build", async ({ onTestFinished }) => {
    const tool = script("tool", `${sleep} 200 & echo $! > '${folder.path("pid")}'; echo built`);
    const result = await withBuildFolder(undefined, (build) => build.run(tool, []));
    expect([survivor(onTestFinished), result]).toEqual([true, { ok: true, output: "built" }]);
  });

  it("does not keep the command from ending", async ({ onTestFinished }) => {
    const driver = folder.write(
      "driver.cjs",
      `if (process.send && require("node:worker_threads").isMainThread) {
        const child = require("node:child_process").spawn("${sleep}", ["200"], { stdio: ["ignore", 1, 2], detached: true });
        require("node:fs").writeFileSync("pid", String(child.pid));
        child.unref();
      }`,
    );
    const { code } = await scoria(["devices"], {
      cwd: folder.root,
      env: { NODE_OPTIONS: `--require=${driver}` },
    });
    expect([survivor(onTestFinished), code]).toEqual([true, 0]);
  });
});
