import { formatDuration } from "../../protocol/format.ts";
import { withSample, type Check } from "./check.ts";
import { sample } from "./kernels.ts";

/** Long enough that submitting and waking are a small part of the wait. */
const LONG_ENOUGH_NS = 40e6;
const MOST_REPEATS = 4096;
/** A busy computer can lengthen any one wait, so one good span among these is enough. */
const TRIES = 6;
const LEAST_SHARE = 0.6;

/** A span that is longer than its wait never gets here: the device process has already rejected it. */
export const TIMESTAMP_CHECK: Check = {
  area: "timestamps",
  name: "agree with the computer's clock",
  obstacle: ({ description }) =>
    description.queueFamilies.some(
      (family) => family.capabilities.includes("compute") && family.timestampValidBits > 0,
    )
      ? undefined
      : "the device has none, so steps are timed by the computer's clock",
  run(job) {
    const work = sample("control", "churn", { threads: [2 ** 14], args: [{ each: "in" }, 2000] });
    return withSample(job, work, async ({ device, steps: [step] }) => {
      const dispatch = step!.dispatch(0);
      await device.run(dispatch);
      let [repeat, measured] = [1, ""];
      for (let tries = 0; tries < TRIES;) {
        const { deviceNs, wallNs } = await device.run(dispatch, repeat);
        if (wallNs < LONG_ENOUGH_NS && repeat < MOST_REPEATS) {
          repeat *= 2;
          continue;
        }
        tries++;
        const told =
          deviceNs === undefined
            ? "gave zero, reversed or overlong timestamps for"
            : `measured ${formatDuration(deviceNs)} of`;
        measured = `the device ${told} a wait of ${formatDuration(wallNs)}`;
        if ((deviceNs ?? 0) >= LEAST_SHARE * wallNs) return { status: "passed", details: [measured] };
      }
      return { status: "failed", details: [measured] };
    });
  },
};
