import { parentPort } from "node:worker_threads";
import { packError } from "./errors.ts";

export type Tasks = Readonly<Record<string, (...values: never[]) => unknown>>;

export type TaskMessage =
  { readonly progress: number } | { readonly value: unknown } | { readonly error: string };

/** Makes this worker answer a `TaskThread`. */
export function serveTasks(tasks: Tasks): void {
  parentPort?.on("message", async ({ task, values }: { task: string; values: never[] }) => {
    try {
      post({ value: await tasks[task]!(...values) });
    } catch (error) {
      post({ error: packError(error) });
    }
  });
}

/** Sends progress to the `onProgress` of the call that is running. */
export function reportProgress(fraction: number): void {
  post({ progress: fraction });
}

function post(message: TaskMessage): void {
  parentPort?.postMessage(message);
}
