import { parentPort } from "node:worker_threads";
import { CompileError } from "../../compiler/base/errors.ts";
import type { Diagnostic, Failure } from "../../protocol/diagnostic.ts";
import { toScoriaError } from "./errors.ts";

export type Tasks = Readonly<Record<string, (...values: never[]) => unknown>>;

export type TaskMessage =
  | { readonly progress: number }
  | { readonly value: unknown }
  | { readonly refusal: Pick<CompileError, "message" | "position" | "help"> }
  | { readonly diagnostics: readonly Diagnostic[]; readonly failure: Failure; readonly stack?: string };

/** Makes this worker answer a `TaskThread`. */
export function serveTasks(tasks: Tasks): void {
  parentPort?.on("message", async ({ task, values }: { task: string; values: never[] }) => {
    try {
      post({ value: await tasks[task]!(...values) });
    } catch (error) {
      post(packError(error));
    }
  });
}

/** Reaches the `onProgress` of the task that is running. */
export function reportProgress(fraction: number): void {
  post({ progress: fraction });
}

function post(message: TaskMessage): void {
  parentPort?.postMessage(message);
}

/** An error loses its class on the way to another thread. */
function packError(error: unknown): TaskMessage {
  if (error instanceof CompileError) {
    return { refusal: { message: error.message, position: error.position, help: error.help } };
  }
  const { diagnostics, failure } = toScoriaError(error);
  return { diagnostics, failure, stack: error instanceof Error ? error.stack : undefined };
}
