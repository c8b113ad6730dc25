import type { Activities } from "./activities.ts";

/** Past this many milliseconds, `setTimeout` fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** A controller that also aborts with `outer`, or when its time is up, until it is released. */
export function jobController(
  outer: AbortSignal | undefined,
  timeoutSeconds: number | undefined,
  activities: Activities,
): { controller: AbortController; release(): void } {
  const controller = new AbortController();
  // A caller's `AbortSignal.timeout` gets a time-out's message, but keeps the failure `cancelled`.
  const follow = (): void =>
    controller.abort(
      outer?.reason?.name === "TimeoutError" ? activities.timedOut("cancelled") : outer?.reason,
    );
  if (outer?.aborted) follow();
  outer?.addEventListener("abort", follow);
  const timer =
    timeoutSeconds === undefined
      ? undefined
      : setTimeout(
          () => controller.abort(activities.timedOut("device", timeoutSeconds)),
          Math.min(timeoutSeconds * 1000, LONGEST_TIMER),
        );
  return {
    controller,
    release() {
      outer?.removeEventListener("abort", follow);
      clearTimeout(timer);
    },
  };
}
