// Scenes that only a faulty or a small device can show.
import type { Session } from "../../test/support/browser.ts";
import { openStep, type Scene } from "./steps.ts";

const COUNT_BITS = `(module
  (func (export "bits") (param i32) (result i32)
    (i32.popcnt (local.get 0))))
`;

function openBits(session: Session, length: number): Promise<void> {
  const buffers = { words: { type: "i32", length, init: { range: [0, 1] } } };
  const step = { threads: [1024], args: [{ each: "words" }], result: "words" };
  return openStep(session, { "bits.wat": COUNT_BITS }, buffers, step);
}

async function verifyBits(session: Session): Promise<void> {
  await openBits(session, 1024);
  await session.run("Verify");
}

export const FAULT_SCENES: Readonly<Record<string, Scene>> = {
  "doctor-offer": { fault: "popcount", arrange: verifyBits },
  doctor: {
    fault: "hang-on-barriers",
    async arrange(session) {
      await session.showTab("Device");
      await session.button("Check the devices").click();
      await session.page.getByRole("dialog").getByRole("listitem").nth(3).waitFor();
    },
  },
  spilled: {
    fault: "small",
    async arrange(session) {
      await openBits(session, 2 ** 24);
      await session.showTab("Profile");
      await session.choose("Time limit", "up to 1 s");
      await session.run("Profile");
    },
  },
};
