import { on } from "node:events";
import type { ResourceLimits, Worker } from "node:worker_threads";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { formatBytes } from "../../protocol/format.ts";
import { untilAborted } from "./abort.ts";
import { unpackError } from "./errors.ts";
import { startWorker } from "./locations.ts";
import type { TaskMessage, Tasks } from "./serve-tasks.ts";
import { Turns } from "./turns.ts";

/** Node 24 would reserve 512 MiB for each thread's compiled JavaScript, which a limit on a process's memory counts. */
const CODE_RANGE_MEBIBYTES = 128;

export interface TaskOptions {
  /** Ends the thread, even in an endless loop. The call rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

/**
 * A worker that does one task at a time. It starts at the first call, and again after one that was aborted.
 * While idle, it does not keep the process alive.
 */
export class TaskThread<Served extends Tasks> {
  private worker?: Worker;
  private readonly turns = new Turns();

  /** `name` is as for `startWorker`. */
  constructor(
    private readonly name: string,
    private readonly resourceLimits: ResourceLimits = {},
  ) {}

  /** Runs a task in the worker. What the task throws arrives as `packError` describes. */
  call<Task extends keyof Served>(
    { signal, onProgress }: TaskOptions,
    task: Task,
    ...values: Parameters<Served[Task]>
  ): Promise<Awaited<ReturnType<Served[Task]>>> {
    const result = this.turns.take(async () =>
      unpack(await this.ask({ task, values }, { signal, onProgress })),
    );
    return (signal ? untilAborted(result, signal) : result) as Promise<Awaited<ReturnType<Served[Task]>>>;
  }

  /** Starts the thread ahead of need, so that it loads while something else is awaited. */
  start(): Worker {
    if (this.worker) return this.worker;
    const resourceLimits = { codeRangeSizeMb: CODE_RANGE_MEBIBYTES, ...this.resourceLimits };
    const worker = startWorker(this.name, { resourceLimits });
    const forget = (): void => {
      if (this.worker === worker) this.worker = undefined;
    };
    worker.on("error", forget).on("exit", forget).unref();
    return (this.worker = worker);
  }

  async dispose(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async ask(request: object, { signal, onProgress }: TaskOptions): Promise<TaskMessage> {
    signal?.throwIfAborted();
    const worker = this.start();
    const heapBytes = (worker.resourceLimits?.maxOldGenerationSizeMb ?? 0) * 2 ** 20;
    try {
      worker.ref();
      worker.postMessage(request);
      for await (const [message] of on(worker, "message", { signal, close: ["exit"] })) {
        if (!("progress" in message)) return message;
        onProgress?.(message.progress);
      }
      throw new Error(`${this.name} ended without an answer`);
    } catch (error) {
      void this.dispose();
      if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      throw new ScoriaError(
        { message: `this needs more memory than the limit of ${formatBytes(heapBytes)}` },
        "device",
      );
    } finally {
      worker.unref();
    }
  }
}

function unpack(message: TaskMessage): unknown {
  if ("error" in message) throw unpackError(message.error);
  return "value" in message ? message.value : undefined;
}
