import type { Page } from "playwright";
import { median } from "../../src/main/profile/measure/statistics.ts";
import { Session } from "../../test/support/browser.ts";
import type { Bench } from "../harness/bench.ts";

const SIDE = 512;
const EDITS = 15;
const PICTURE = '[aria-label="Buffer viewer"] canvas';

/** A gradient in green and blue. Its red is the number on the last line of code. */
const KERNEL = `(module
  (import "spv" "global_id.x" (global $x i32))
  (import "spv" "global_id.y" (global $y i32))
  (func (export "main") (result i32)
    (i32.shl (i32.shr_u (global.get $x) (i32.const 1)) (i32.const 8))
    (i32.or (i32.shl (i32.shr_u (global.get $y) (i32.const 1)) (i32.const 16)))
    (i32.or (i32.const 0xff000000))
    (i32.or (i32.const
      100
    ))))`;

const EXPERIMENT = {
  version: 1,
  buffers: { picture: { type: "rgba8", shape: [SIDE, SIDE] } },
  steps: [{ kernel: "edit.wat", threads: [SIDE, SIDE], workgroup: [8, 8], result: "picture" }],
};

/** Changes the red, and gives the milliseconds from the input event to the first frame that shows it. */
async function timeEdit(page: Page, red: number): Promise<number> {
  await page
    .locator(".cm-line")
    .getByText(String(red - 1), { exact: true })
    .dblclick();
  const watch = await page.evaluateHandle(
    ([selector, wanted]) => ({
      elapsed: (async () => {
        const { timeStamp } = await new Promise<Event>((typed) =>
          addEventListener("beforeinput", typed, { once: true, capture: true }),
        );
        const canvas = document.querySelector<HTMLCanvasElement>(selector)!;
        const context = canvas.getContext("2d")!;
        while (performance.now() - timeStamp < 30_000) {
          await new Promise(requestAnimationFrame);
          const isDrawn = canvas.ariaBusy === "false";
          if (isDrawn && context.getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[0] === wanted) {
            return performance.now() - timeStamp;
          }
        }
        throw new Error("the edit never reached the picture");
      })(),
    }),
    [PICTURE, red] as const,
  );
  await page.keyboard.insertText(String(red));
  return watch.evaluate(({ elapsed }) => elapsed);
}

/** How long a small edit to a WAT kernel takes to show in the window, with live mode on. */
export default async function run(bench: Bench): Promise<void> {
  const session = await Session.start({
    files: { "edit.wat": KERNEL, "edit.scoria.json": EXPERIMENT },
    open: "edit.scoria.json",
  });
  const { page } = session;
  try {
    await session.run();
    await session.button("Live").click();
    let red = 100;
    await bench.eachDevice(async (_, { index }) => {
      await page.getByRole("combobox", { name: "Device", exact: true }).selectOption({ index });
      await session.run();
      const times: number[] = [];
      while (times.length < EDITS) times.push(await timeEdit(page, ++red));

      bench.figure({
        name: `WAT edit to new ${SIDE}×${SIDE} picture, median`,
        value: median(times),
        unit: "ms",
        atMost: 250,
        detail: `slowest of ${EDITS}: ${Math.max(...times).toFixed(0)} ms`,
      });
    });
  } finally {
    await session.close();
  }
}
