import { Worker } from "node:worker_threads";
import { requestDeathSignal } from "../../native/death-signal.ts";

/** A hung driver blocks the main thread, so a second one watches standard input, which closes when the parent dies. */
const WATCHER = `
  const end = () => process.kill(process.pid, "SIGKILL");
  new (require("node:net").Socket)({ fd: 0, writable: false }).on("error", end).on("close", end).resume();
`;

/** Makes this process end when its parent does, whatever it is doing then. */
export function endWithParent(parent: number): void {
  // Node's job object ends children, and the watcher's read would block whoever else touches the handle.
  if (process.platform === "win32") return;
  // A thread is slow to start. But no signal comes for a parent that has died already.
  if (requestDeathSignal() && process.ppid === parent) return;
  new Worker(WATCHER, { eval: true, execArgv: [] }).unref();
}
