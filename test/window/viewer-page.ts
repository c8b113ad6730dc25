import type { Locator } from "playwright";
import type { Session } from "../support/browser.ts";

/** The buffer viewer, as tests and the benchmark drive it. */
export class ViewerPage {
  constructor(private readonly session: Session) {}

  get pane(): Locator {
    return this.session.page.getByRole("region", { name: "Buffer viewer" });
  }

  async show(buffer: string, tab: string): Promise<void> {
    await this.pane.getByRole("combobox", { name: "Buffer", exact: true }).selectOption({ label: buffer });
    await this.pane.getByRole("tab", { name: tab }).click();
  }

  async menu(button: string, item: string): Promise<void> {
    await this.pane.getByRole("button", { name: button }).click();
    await this.session.page.getByRole("menuitem", { name: item }).click();
  }

  option(name: string): Promise<void> {
    return this.pane.getByRole("radio", { name, exact: true }).check();
  }

  /** The cells of the table's row for element `index`. */
  row(index: number): Promise<string[]> {
    return this.pane.locator(`[aria-rowindex="${index + 2}"] [role="gridcell"]`).allInnerTexts();
  }

  readout(): Promise<string> {
    return this.pane.getByLabel("Selected element").innerText();
  }

  async drawn(): Promise<Locator> {
    const canvas = this.pane.locator('canvas[aria-busy="false"]');
    await canvas.waitFor();
    return canvas;
  }

  /** Where a pixel of a fitted image is on the canvas. */
  async locate(x: number, y: number, [height, width]: readonly number[]): Promise<{ x: number; y: number }> {
    const box = (await (await this.drawn()).boundingBox())!;
    const scale = Math.min((box.width - 16) / width!, (box.height - 16) / height!);
    return {
      x: box.width / 2 + (x + 0.5 - width! / 2) * scale,
      y: box.height / 2 + (y + 0.5 - height! / 2) * scale,
    };
  }

  async colourAt(x: number, y: number, shape: readonly number[]): Promise<number[]> {
    const point = await this.locate(x, y, shape);
    return (await this.drawn()).evaluate(
      (canvas: HTMLCanvasElement, at) => [
        ...canvas.getContext("2d")!.getImageData(at.x, at.y, 1, 1).data.subarray(0, 3),
      ],
      point,
    );
  }

  /** The points of each series in the chart. */
  series(): Promise<{ x: number; y: number }[][] | undefined> {
    type Charted = HTMLCanvasElement & {
      chart?: { data: { datasets: { data: { x: number; y: number }[] }[] } };
    };
    return this.pane
      .locator("figure canvas")
      .evaluate((canvas: Charted) =>
        canvas.chart?.data.datasets.map(({ data }) => data.map(({ x, y }) => ({ x, y }))),
      );
  }
}
