// This folder runs the bundled WAT and AssemblyScript compilers in a worker, so that Stop can end them.
import { untilAborted } from "../../base/abort.ts";
import { TaskThread } from "../../base/task-thread.ts";
import type { BuiltInTasks } from "./built-in-worker.ts";

/** How long an aborted build may go on. Most finish in this time, which saves loading the compiler again. */
const GRACE_MILLISECONDS = 1200;

/** The compilers recurse once for each level of nesting, so they need a large stack. */
const createThread = (): TaskThread<BuiltInTasks> =>
  new TaskThread("toolchain/built-in/built-in-worker", { stackSizeMb: 8 });

/** Listing a large module takes seconds, which a run's build must not wait for. */
const [builds, listings] = [createThread(), createThread()];

/** Runs one of the compilers that ship with Scoria, off the main thread. */
export async function runBuiltIn<Task extends keyof BuiltInTasks>(
  signal: AbortSignal | undefined,
  task: Task,
  ...values: Parameters<BuiltInTasks[Task]>
): Promise<Awaited<ReturnType<BuiltInTasks[Task]>>> {
  signal?.throwIfAborted();
  const overdue = new AbortController();
  const thread = task === "disassembleWasm" ? listings : builds;
  const work = thread.call({ signal: overdue.signal }, task, ...values);
  const endSoon = (): void => void setTimeout(() => overdue.abort(), GRACE_MILLISECONDS).unref();
  return await (signal ? untilAborted(work, signal, endSoon) : work);
}
