// What a scene is, and the steps that many of them take.
import { join } from "node:path";
import { EXAMPLES } from "../../src/main/base/locations.ts";
import type { DriverFault } from "../../test/main/engine/faults.ts";
import type { Session } from "../../test/support/browser.ts";

export interface Scene {
  /** Of its picture in the docs. A scene with none is only surveyed. */
  readonly theme?: "light" | "dark";
  /** It needs a driver with this fault, and so a window of its own. */
  readonly fault?: DriverFault;
  arrange(session: Session): Promise<unknown>;
  /** Runs before each picture, for what a resize undoes, such as a hover. */
  pose?(session: Session): Promise<unknown>;
  tidy?(session: Session): Promise<unknown>;
}

export const press = (key: string) => (session: Session) => session.page.keyboard.press(key);

/** Opens an example, which runs by itself, and shows a panel. */
export async function show(session: Session, example: string, panel: string = "Timing"): Promise<void> {
  await session.open(join(EXAMPLES, example, `${example}.scoria.json`));
  await session.showTab(panel);
}

/** Writes an experiment of one step with the files that it needs, and opens it. */
export async function openStep(
  session: Session,
  files: Readonly<Record<string, string>>,
  buffers: object,
  step: object,
): Promise<void> {
  const kernel = Object.keys(files)[0]!;
  const path = kernel.replace(/\w+$/, "scoria.json");
  await session.write({ ...files, [path]: { version: 1, buffers, steps: [{ kernel, ...step }] } });
  await session.open(path);
}

export async function command(session: Session, title: string): Promise<void> {
  await session.page.keyboard.press("ControlOrMeta+K");
  await session.page
    .getByRole("dialog")
    .getByRole("option")
    .filter({ has: session.page.getByText(title, { exact: true }) })
    .click();
  await session.page.getByRole("dialog").waitFor({ state: "detached" });
  await session.idle();
}

export function maximised(scene: Scene): Scene {
  return {
    async arrange(session) {
      await scene.arrange(session);
      await session.button("Maximise the panel").click();
    },
    async tidy(session) {
      await session.button("Restore the panel").click();
      await scene.tidy?.(session);
    },
  };
}
