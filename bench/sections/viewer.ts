import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { Session } from "../../test/support/browser.ts";
import { ViewerPage } from "../../test/window/viewer-page.ts";
import type { Bench } from "../harness/bench.ts";

const JUMPS = 12;
const PATIENCE_MS = 180_000;
const MEBIBYTE = 2 ** 20;

interface Tour {
  readonly pagesMs: number[];
  readonly tilesMs: number[];
  readonly longestTaskMs: number;
  readonly memoryBytes: number;
}

/** The window on a 256 MiB buffer, with a 16 MiB one to compare its memory with. */
export default async function run(bench: Bench): Promise<void> {
  if (!existsSync(join(PACKAGE_ROOT, "out", "renderer"))) return bench.skip("run npm run build first");
  const small = await tour(2048);
  const large = await tour(8192);
  const latency = (name: string, times: number[]): void => {
    const median = times.toSorted((a, b) => a - b)[times.length >> 1]!;
    const detail = `median ${median.toFixed(1)} ms of ${times.length}`;
    bench.figure({ name, value: Math.max(...times), unit: "ms", atMost: 100, detail });
  };
  latency("Slowest page of 256 MiB, scroll to text", large.pagesMs);
  latency("Slowest tile of 256 MiB, request to answer", large.tilesMs);
  const detail = "tasks under 50 ms count as 0";
  bench.figure({
    name: "Longest task in the renderer",
    value: large.longestTaskMs,
    unit: "ms",
    atMost: 100,
    detail,
  });
  bench.figure({
    name: "Renderer memory, 256 MiB against 16 MiB",
    value: large.memoryBytes / small.memoryBytes,
    unit: "×",
    atMost: 1.2,
    detail: [large, small]
      .map(({ memoryBytes }) => `${(memoryBytes / MEBIBYTE).toFixed(1)} MiB`)
      .join(" against "),
  });
}

/** Visits every view of a square buffer whose elements hold their own indices. */
async function tour(side: number): Promise<Tour> {
  const files = {
    "nothing.wat": '(module (func (export "main")))',
    "large.scoria.json": {
      version: 1,
      buffers: { large: { type: "u32", shape: [side, side], init: { range: [0, 1] } } },
      steps: [{ kernel: "nothing.wat", threads: [1] }],
    },
  };
  const session = await Session.start({ files, open: "large.scoria.json" });
  try {
    const { page } = session;
    const viewer = new ViewerPage(session);
    page.setDefaultTimeout(PATIENCE_MS);
    await page.evaluate(WATCH);
    await session.run();
    await viewer.drawn();

    await viewer.show("large", "Table");
    const pagesMs: number[] = [];
    for (let jump = 1; jump <= JUMPS; jump++)
      pagesMs.push(await page.evaluate<number>(`timeJump(${jump / JUMPS})`));
    const last = side * side - 1;
    if (String(await viewer.row(last)) !== String(last)) throw new Error("the last row was not reached");

    await viewer.show("large", "Summary");
    await viewer.pane.getByRole("cell", { name: String(last), exact: true }).waitFor();
    await viewer.show("large", "Plot");
    for (const kind of ["Line", "Histogram"]) {
      await viewer.option(kind);
      await viewer.pane.locator("figure canvas").waitFor();
    }
    // The two low bytes of an index fill the scatter plot's whole grid, which is its worst case.
    await session.choose("Read the bytes as", "as rgba8");
    await viewer.option("Scatter");
    await viewer.pane.getByText("points stand for").waitFor();
    await page.keyboard.press("Alt+I");
    await viewer.drawn();
    await session.choose("Read the bytes as", "u32");
    await page.keyboard.press("Alt+I");
    for (let zoom = 0; zoom < 6; zoom++) {
      await viewer.drawn();
      await page.keyboard.press("+");
    }
    await viewer.drawn();
    const watched = await page.evaluate<Pick<Tour, "tilesMs" | "longestTaskMs">>("watched");
    return { ...watched, pagesMs, memoryBytes: await measureMemory(page) };
  } finally {
    await session.close();
  }
}

async function measureMemory(page: Page): Promise<number> {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("HeapProfiler.collectGarbage");
  const { usedSize, backingStorageSize, embedderHeapUsedSize } = await devtools.send("Runtime.getHeapUsage");
  return usedSize + backingStorageSize + embedderHeapUsedSize;
}

// Text, because the bench's TypeScript loader adds helpers to functions that the page would lack.
const WATCH = `{
  const watched = (window.watched = { tilesMs: [], longestTaskMs: 0 });
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) watched.longestTaskMs = Math.max(watched.longestTaskMs, duration);
  }).observe({ type: "longtask" });

  const { send } = WebSocket.prototype;
  WebSocket.prototype.send = function (message) {
    if (message.includes('"tile"')) {
      const [envelope, ...values] = JSON.parse(message);
      const [id, start] = [JSON.stringify(values[envelope.i - 1]), performance.now()];
      const listener = ({ data }) => {
        if (!data.slice(0, 200).includes(id)) return;
        watched.tilesMs.push(performance.now() - start);
        this.removeEventListener("message", listener);
      };
      this.addEventListener("message", listener);
    }
    send.call(this, message);
  };

  window.timeJump = (fraction) => new Promise((resolve) => {
    const grid = document.querySelector('[role="grid"]');
    const lastRow = () => [...grid.querySelectorAll('[role="row"]')].at(-1);
    const [before, start] = [lastRow().ariaRowIndex, performance.now()];
    const observer = new MutationObserver(() => {
      const { ariaRowIndex, lastElementChild } = lastRow();
      if (ariaRowIndex === before || lastElementChild.textContent.trim() !== String(ariaRowIndex - 2)) return;
      observer.disconnect();
      resolve(performance.now() - start);
    });
    observer.observe(grid, { subtree: true, childList: true, characterData: true });
    grid.scrollTop = fraction * grid.scrollHeight;
  });
}`;
