import { mkdir, readdir, readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { scoria } from "../../support/command.ts";
import { eventually } from "./steps.ts";
import type { Workbench } from "./steps.ts";

/** Runs in the page. A click, a drop, a choice, a key that types nothing, and filling in a field are one action each. */
function countActions() {
  if (window.actions) return void (window.actions.length = 0);
  const actions = (window.actions = []);
  let field;
  const note = (kind, { target }) => {
    field = undefined;
    actions.push(
      `${kind} ${target.ariaLabel ?? (target.closest("label") ?? target).textContent.trim().slice(0, 30)}`,
    );
  };
  addEventListener("click", (event) => event.detail > 0 && note("click", event), true);
  addEventListener("drop", () => actions.push("drop"), true);
  addEventListener(
    "input",
    (event) => {
      if (event.target === field || event.target.matches("[type=radio], [type=checkbox], .cm-content"))
        return;
      note("fill", event);
      if (!event.target.matches("select")) field = event.target;
    },
    true,
  );
  addEventListener(
    "keydown",
    (event) => {
      const { key, ctrlKey, metaKey, altKey, target } = event;
      const isPlain = !ctrlKey && !metaKey && !altKey;
      const types = isPlain && (key.length === 1 || (key === "Enter" && target === field));
      if (!types && !["Control", "Meta", "Alt", "Shift"].includes(key)) note(key, event);
    },
    true,
  );
}

/** A newcomer's way from an empty folder to a saved experiment. The page itself counts what they do. */
export class Journey {
  private constructor(private readonly bench: Workbench) {}

  /** Empties the served folder, and starts counting. */
  static async begin(bench: Workbench): Promise<Journey> {
    const { folder } = bench.session;
    for (const name of await readdir(folder)) await rm(join(folder, name), { recursive: true });
    await bench.page.evaluate(countActions);
    return new Journey(bench);
  }

  /** What the user has done so far, besides typing kernels. */
  actions(): Promise<string[]> {
    return this.bench.page.evaluate(() => window.actions);
  }

  /** Two actions, or three if the language is not the one chosen last. Returns the status of the run that follows. */
  async startFrom(language: string, start: string): Promise<string> {
    const { page, session } = this.bench;
    const before = await page.locator("h1").getAttribute("title");
    await page.getByRole("banner").getByRole("button", { name: "New", exact: true }).click();
    const dialog = page.getByRole("dialog");
    await dialog.getByRole("radio", { name: language, exact: true }).check();
    await dialog.getByRole("button", { name: start }).click();
    await eventually(() => page.locator("h1").getAttribute("title")).not.toBe(before);
    await page.getByTestId("status").filter({ hasNotText: "Ready" }).waitFor();
    return session.idle();
  }

  /** Replaces the kernel's text. It is not counted. */
  async typeKernel(source: string): Promise<void> {
    const { page, editor } = this.bench;
    const { length } = await this.actions();
    await editor.focus();
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.insertText(source);
    await page.evaluate((count) => void (window.actions.length = count), length);
  }

  /** Drops a file on the window: one action. */
  async drop(name: string, contents: string | Uint8Array): Promise<void> {
    await this.bench.page.evaluate(
      ([name, base64]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, Buffer.from(contents).toString("base64")],
    );
  }

  /** Saves as NAME.scoria.json in the served folder: two actions. */
  async save(name: string): Promise<void> {
    const { page, session } = this.bench;
    await page.keyboard.press("ControlOrMeta+S");
    await session.choosePath(name);
    // The title may have this name before anything is written.
    await this.bench.notices.getByText(`Saved ${name}.scoria.json.`).waitFor();
    await eventually(() => page.title()).toBe(`${name}.scoria.json – Scoria`);
  }

  /**
   * Moves all that was saved to another folder, and runs it from the command line with none of the window's state.
   * Returns a reader of the buffers' bytes.
   */
  async runMoved(name: string): Promise<(buffer: string) => Promise<ArrayBuffer>> {
    const { folder } = this.bench.session;
    const moved = join(dirname(folder), "moved", name);
    await mkdir(moved, { recursive: true });
    for (const file of await readdir(folder)) await rename(join(folder, file), join(moved, file));
    // The uploads are still there, so a path that led to them would go unnoticed.
    expect(await readFile(join(moved, `${name}.scoria.json`), "utf8")).not.toMatch(/uploads|\.\.\//);
    const { code, stderr } = await scoria(["run", `${name}.scoria.json`, "--out", "out"], { cwd: moved });
    expect(code, stderr).toBe(0);
    return async (buffer) => Uint8Array.from(await readFile(join(moved, "out", `${buffer}.bin`))).buffer;
  }
}
