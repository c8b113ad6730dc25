import type { ChildProcess } from "node:child_process";

const DRAIN_MS = 500;

/**
 * Closes a child's pipes soon after it exits. A program that it started, such as a driver's crash reporter or a
 * compiler's cache server, can inherit them, and they would then keep this process waiting.
 */
export function closePipesAfterExit(child: ChildProcess): void {
  child.once("exit", () => {
    // An immediate runs after the next poll, so what is in the pipes is read even if the timer was late.
    const close = (): void => void setImmediate(() => child.stdio.forEach((stream) => stream?.destroy()));
    // Node sends no `close` for a child that was disconnected, so only open pipes may keep this process waiting.
    const timer = setTimeout(close, DRAIN_MS).unref();
    child.once("close", () => clearTimeout(timer));
  });
}
