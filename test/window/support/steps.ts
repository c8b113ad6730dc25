import type { Locator } from "playwright";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { Session } from "../../support/browser.ts";
import type { SessionOptions } from "../../support/browser.ts";
import { scaleFiles } from "./kernels.ts";

const POLLING = { timeout: 12_000, interval: 30 };

/** Waits for the window to show something. */
export function eventually<Value>(read: () => Value): ReturnType<typeof expect.poll<Value>> {
  return expect.poll(read, POLLING);
}

/** One window for a whole test file. A console error fails the test that caused it, and a failure leaves a screenshot. */
export class Workbench {
  session!: Session;
  private folders = 0;

  constructor(options: SessionOptions = {}) {
    beforeAll(async () => {
      this.session = await Session.start({
        files: scaleFiles("."),
        open: "scale.scoria.json",
        ...options,
      });
    });
    afterEach(async ({ task }) => {
      if (task.result?.state === "fail")
        await this.page.screenshot({ path: `test-results/${task.name.replace(/\W+/g, "-")}.png` });
      expect(this.session.errors.splice(0)).toEqual([]);
    });
    afterAll(() => this.session?.close());
  }

  get page(): Session["page"] {
    return this.session.page;
  }

  /** Opens a fresh copy of the scale experiment, and returns its folder. */
  async openScale(): Promise<string> {
    const folder = `copy${++this.folders}`;
    await this.session.write(scaleFiles(folder));
    await this.session.open(`${folder}/scale.scoria.json`);
    return folder;
  }

  /** Writes a kernel and a one-step experiment for it, and opens that. */
  async openKernel(name: string, source: string, buffers: object, step: object): Promise<void> {
    const experiment = `${name}.scoria.json`;
    await this.session.write({
      [`${name}`]: source,
      [experiment]: { version: 1, buffers, steps: [{ kernel: name, ...step }] },
    });
    await this.session.open(experiment);
  }

  get editor(): Locator {
    return this.page.getByRole("textbox", { name: /^Text of/ });
  }

  async editorText(): Promise<string> {
    return (await this.editor.locator(".cm-line").allTextContents()).join("\n");
  }

  /** Edits the text in the editor, as pasting over it would. */
  async replaceInEditor(before: string, after: string): Promise<void> {
    const text = await this.editorText();
    expect(text).toContain(before);
    await this.editor.focus();
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(text.replace(before, after));
  }

  /** Waits for the table to start with these values. */
  async expectCells(...values: (string | number)[]): Promise<void> {
    const cells = async (): Promise<string[]> =>
      (await this.page.getByRole("gridcell").allTextContents())
        .slice(0, values.length)
        .map((text) => text.trim());
    await eventually(cells).toEqual(values.map(String));
  }

  async chooseFromMenu(menu: string, item: string | RegExp): Promise<void> {
    await this.page.getByTitle(menu, { exact: true }).click();
    await this.page.getByRole("menuitem", { name: item }).click();
  }

  get notices(): Locator {
    return this.page.getByRole("region", { name: "Notices" });
  }

  /** Drops files on the window, as a file manager would. */
  async drop(files: Readonly<Record<string, string>>): Promise<void> {
    await this.page.evaluate((entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of entries) dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, Object.entries(files));
  }

  async save(): Promise<void> {
    await this.page.keyboard.press("ControlOrMeta+S");
    await eventually(() => this.page.title()).not.toContain("•");
  }
}
