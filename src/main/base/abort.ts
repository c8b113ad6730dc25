import { ScoriaError } from "../../protocol/diagnostic.ts";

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
