import { stopped } from "../engine/abort.ts";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Aborts when the user ends the command, so that it can tidy up first. A second Ctrl+C ends the process at once. */
export function commandSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ENDING_SIGNALS) process.once(name, () => controller.abort(stopped()));
  return controller.signal;
}
