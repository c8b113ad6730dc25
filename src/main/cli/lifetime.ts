import { ScoriaError } from "../../protocol/diagnostic.ts";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Past this, `setTimeout` fires at once. */
const LONGEST_MILLISECONDS = 2 ** 31 - 1;

/**
 * A signal that aborts when the user ends the command or its time is up, so that it can tidy up first.
 * A second Ctrl+C ends the process at once.
 */
export function commandSignal(timeoutSeconds?: number): AbortSignal {
  const controller = new AbortController();
  for (const name of ENDING_SIGNALS) {
    process.once(name, () => controller.abort(new ScoriaError({ message: "stopped" }, "cancelled")));
  }
  if (timeoutSeconds !== undefined) {
    const problem = {
      message: `timed out after ${timeoutSeconds} s`,
      help: "look for a loop that never ends, or allow more time with --timeout",
    };
    const milliseconds = Math.min(timeoutSeconds * 1000, LONGEST_MILLISECONDS);
    setTimeout(() => controller.abort(new ScoriaError(problem, "device")), milliseconds).unref();
  }
  return controller.signal;
}
