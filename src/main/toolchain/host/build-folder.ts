import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { closePipesAfterExit } from "../../base/child-pipes.ts";
import { homebrewFolders } from "./homebrew.ts";

export interface ToolResult {
  readonly ok: boolean;
  /** Standard output, then standard error. */
  readonly output: string;
}

export interface ToolOptions {
  readonly input?: string;
  /** The working folder. If it is absent or does not exist, the build folder is used. */
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

const OUTPUT_CHARACTERS = 4 * 2 ** 20;
const IS_WINDOWS = process.platform === "win32";

/** The variables that a compiler needs. Others could add flags, or leak through a kernel's `env!`. */
const PASSED_VARIABLES =
  /^(PATH|PATHEXT|HOME|USERPROFILE|SYSTEMROOT|WINDIR|(DY)?LD_LIBRARY_PATH|RUSTUP_\w+|CARGO_HOME)$/i;

const open = new Set<BuildFolder>();
process.on("exit", () => open.forEach((buildFolder) => buildFolder.close()));

/**
 * Gives `work` a temporary folder to run tools in. Afterwards the folder is removed, and any running
 * tool is killed.
 */
export async function withBuildFolder<T>(
  signal: AbortSignal | undefined,
  work: (buildFolder: BuildFolder) => Promise<T>,
): Promise<T> {
  const buildFolder = new BuildFolder(signal);
  try {
    return await work(buildFolder);
  } finally {
    buildFolder.close();
  }
}

export class BuildFolder {
  readonly path: string = makeFolder();
  private readonly running = new Set<ChildProcess>();

  constructor(private readonly signal?: AbortSignal) {
    open.add(this);
  }

  file(name: string): string {
    return join(this.path, name);
  }

  async run(
    command: string,
    args: readonly string[],
    { input, cwd, env }: ToolOptions = {},
  ): Promise<ToolResult> {
    const { signal, path: folder } = this;
    signal?.throwIfAborted();
    const passed = Object.entries(process.env).filter(([name]) => PASSED_VARIABLES.test(name));
    const child = spawn(command, args, {
      cwd: cwd && existsSync(cwd) ? cwd : folder,
      env: {
        ...Object.fromEntries(passed),
        ...pathWithLinker(),
        ...env,
        TMPDIR: folder,
        TMP: folder,
        TEMP: folder,
      },
      // Its own process group, so that the linker that it starts can be ended with it.
      detached: !IS_WINDOWS,
      windowsHide: true,
    });
    this.running.add(child);
    closePipesAfterExit(child);
    const texts = [child.stdout, child.stderr].map((stream) => {
      const collected = { text: "" };
      stream.setEncoding("utf8").on("data", (chunk: string) => {
        if (collected.text.length < OUTPUT_CHARACTERS) collected.text += chunk;
      });
      return collected;
    });
    // A tool that fails early closes its input. Its exit code tells of that.
    child.stdin.on("error", () => undefined).end(input);
    const stop = (): void => kill(child);
    signal?.addEventListener("abort", stop);
    const [code, ending] = await once(child, "close")
      .catch((error: Error) => [1, error.message])
      .finally(() => signal?.removeEventListener("abort", stop));
    this.running.delete(child);
    signal?.throwIfAborted();
    const output = [...texts.map(({ text }) => text), ending ?? ""].join("\n").replaceAll("\r", "");
    return { ok: code === 0, output: output.trim() };
  }

  close(): void {
    open.delete(this);
    this.running.forEach(kill);
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}

function kill({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (IS_WINDOWS) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
    else process.kill(-pid, "SIGKILL");
  } catch {
    // It has just ended by itself.
  }
}

/** clang looks for wasm-ld beside itself and on PATH, and Homebrew keeps it in a formula of its own. */
function pathWithLinker(): { PATH?: string } {
  const folders = homebrewFolders("lld").filter((folder) => existsSync(folder));
  if (IS_WINDOWS || folders.length === 0) return {};
  return { PATH: [process.env.PATH || "/usr/bin:/bin", ...folders].join(delimiter) };
}

function makeFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), "scoria-build-"));
  } catch (error) {
    throw new ScoriaError({
      message: `cannot make a temporary folder in ${tmpdir()} (${(error as NodeJS.ErrnoException).code})`,
      help: "free some space there, or set TMPDIR to another folder",
    });
  }
}
