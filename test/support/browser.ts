// The real `scoria serve` in the system's Chromium, for tests, benchmarks and screenshots. It needs a build.
import { mkdir, mkdtemp, readFile, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { chromium } from "playwright";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright";
import which from "which";
import { startServer } from "./server.ts";
import type { Server } from "./server.ts";

/** By path inside the served folder. An object is written as JSON. */
export type Files = Readonly<Record<string, string | Uint8Array | object>>;

export interface SessionOptions extends BrowserContextOptions {
  readonly files?: Files;
  /** The file to name on the command line. Without it the first example opens, and runs. */
  readonly open?: string;
  /** For the server, such as a driver's. */
  readonly env?: NodeJS.ProcessEnv;
}

const BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const PATIENCE_MS = 30_000;

export function launchBrowser(): Promise<Browser> {
  const executablePath =
    process.env.SCORIA_CHROMIUM ??
    BROWSER_NAMES.map((name) => which.sync(name, { nothrow: true })).find(Boolean);
  const args = ["--disable-gpu", "--font-render-hinting=none", "--disable-lcd-text"];
  return chromium.launch(executablePath ? { executablePath, args } : { channel: "chrome", args });
}

/** A temporary folder, a server on it, and a window. */
export class Session {
  page!: Page;
  server!: Server;
  readonly folder: string;
  /** Uncaught exceptions and console errors, content security violations among them. */
  readonly errors: string[] = [];

  private constructor(
    private readonly root: string,
    private readonly browser: Browser,
    private readonly options: SessionOptions,
  ) {
    this.folder = join(root, "work");
  }

  static async start(options: SessionOptions = {}): Promise<Session> {
    const root = await realpath(await mkdtemp(join(tmpdir(), "scoria-window-")));
    const session = new Session(root, await launchBrowser(), options);
    try {
      await mkdir(session.folder);
      await session.write(options.files ?? {});
      await session.restart(options.open);
      return session;
    } catch (error) {
      const shown = await session.page?.locator("body").innerText();
      await session.close();
      const told = [shown, ...session.errors, session.server?.log()].join("\n");
      throw new Error(`The window did not open:\n${told}`, { cause: error });
    }
  }

  /** A new server and a window with no memory, on the same files and the same store. */
  async restart(file?: string): Promise<void> {
    const { env, ...context } = this.options;
    await this.page?.context().close();
    await this.server?.stop();
    [this.server, this.page] = await Promise.all([
      startServer({ folder: this.folder, state: join(this.root, "state"), file, env }),
      this.browser
        .newContext({ viewport: { width: 1440, height: 900 }, ...context })
        .then((made) => made.newPage()),
    ]);
    this.page.setDefaultTimeout(PATIENCE_MS);
    this.page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
    this.page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
    await this.page.goto(this.server.url);
    await this.page
      .getByRole("combobox", { name: "Device", exact: true })
      .filter({ hasNotText: "Finding" })
      .waitFor();
    await this.idle();
  }

  async write(files: Files): Promise<void> {
    for (const [name, contents] of Object.entries(files)) {
      const path = join(this.folder, name);
      const isRaw = typeof contents === "string" || contents instanceof Uint8Array;
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, isRaw ? contents : JSON.stringify(contents, undefined, 2));
    }
  }

  read(name: string): Promise<string> {
    return readFile(join(this.folder, name), "utf8");
  }

  /** Opens an experiment or a kernel through the Open dialog. */
  async open(path: string): Promise<void> {
    await this.page.keyboard.press("ControlOrMeta+O");
    await this.choosePath(path);
    const stem = resolve(this.folder, path).replace(/(\.scoria)?\.\w+$/, "");
    await this.page.locator(`h1[title^=${JSON.stringify(stem)}]`).waitFor();
    await this.idle();
  }

  /** Answers an Open or Save dialog that is on its way. */
  async choosePath(path: string): Promise<void> {
    const dialog = this.page.getByRole("dialog");
    await dialog.locator("header span[title]").waitFor();
    await dialog.getByRole("combobox").fill(resolve(this.folder, path));
    await this.page.keyboard.press("Enter");
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Presses a button such as Run, Verify or Profile, and returns the status bar's text when it is done. */
  async run(button: string = "Run"): Promise<string> {
    await this.page.getByRole("banner").getByRole("button", { name: button, exact: true }).click();
    return this.idle();
  }

  async idle(): Promise<string> {
    return this.page.locator('[data-testid="status"][aria-busy="false"]').innerText();
  }

  /** Chooses a tab of the editor or the viewer, or one of the panels below them, through its group. */
  async showTab(name: string): Promise<void> {
    const dock = this.page.getByRole("region", { name: "Panels" });
    const group = dock.getByRole("tab").and(dock.getByTitle(new RegExp(`(^|, )${name}(,|$)`)));
    if ((await group.count()) === 0) return this.page.getByRole("tab", { name }).click();
    await group.click();
    await dock.getByRole("radio", { name, exact: true }).first().check();
  }

  /** Types into a form's field, and commits. */
  async fill(label: string, text: string): Promise<void> {
    const field = this.page.getByRole("textbox", { name: label, exact: true });
    await field.fill(text);
    await field.press("Enter");
  }

  async choose(label: string, option: string): Promise<void> {
    await this.page.getByRole("combobox", { name: label, exact: true }).selectOption({ label: option });
  }

  async close(): Promise<void> {
    await Promise.all([this.browser.close(), this.server?.stop()]);
    await rm(this.root, { recursive: true, force: true, maxRetries: 3 });
  }
}
