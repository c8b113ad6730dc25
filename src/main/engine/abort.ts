import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Activities } from "./activities.ts";

/** Past this many milliseconds, `setTimeout` fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export function stopped(): ScoriaError {
  return new ScoriaError({ message: "stopped" }, "cancelled");
}

/** Settles as `work` does, or with the signal's reason as soon as it aborts, after calling `onAbort`. */
export function untilAborted<Result>(
  work: Promise<Result>,
  signal: AbortSignal,
  onAbort?: () => void,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      onAbort?.();
      reject(signal.reason);
    };
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort, { once: true });
  });
}

/** A controller that also aborts with `outer`, or when its time is up, until it is released. */
export function jobController(
  outer: AbortSignal | undefined,
  timeoutSeconds: number | undefined,
  activities: Activities,
): { controller: AbortController; release(): void } {
  const controller = new AbortController();
  // A caller's `AbortSignal.timeout` is a time-out too, though it is the caller who cancels.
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
