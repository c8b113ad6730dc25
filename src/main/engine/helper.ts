import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import { CompileError } from "../../compiler/errors.ts";
import { LIMITS } from "../../experiment/limits.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { startWorker } from "../locations.ts";
import { untilAborted } from "./abort.ts";
import type { HelperReply, HelperTasks } from "./helper-worker.ts";
import { Turns } from "./turns.ts";

/** The engine's end of helper-worker.ts. Aborting a task ends the thread, and the next task starts another. */
export class Helper {
  private worker?: Worker;
  private readonly turns = new Turns();

  call<Task extends keyof HelperTasks>(
    signal: AbortSignal,
    task: Task,
    ...values: Parameters<HelperTasks[Task]>
  ): Promise<Awaited<ReturnType<HelperTasks[Task]>>> {
    const result = this.turns.take(async () => unwrap(await this.ask(signal, { task, values })));
    return untilAborted(result, signal) as Promise<Awaited<ReturnType<HelperTasks[Task]>>>;
  }

  /** Starts the thread ahead of need, so that it loads while something else is awaited. */
  start(): Worker {
    this.worker ??= startWorker("engine/helper-worker", {
      resourceLimits: { maxOldGenerationSizeMb: LIMITS.compilerHeapBytes / 2 ** 20 },
    }).on("error", () => (this.worker = undefined));
    return this.worker;
  }

  async dispose(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async ask(signal: AbortSignal, request: object): Promise<HelperReply> {
    signal.throwIfAborted();
    const worker = this.start();
    worker.postMessage(request);
    try {
      return (await once(worker, "message", { signal }))[0];
    } catch (error) {
      void this.dispose();
      if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      const message = `this needs more memory than the compiler's limit of ${LIMITS.compilerHeapBytes / 2 ** 30} GiB`;
      throw new ScoriaError({ message }, "device");
    }
  }
}

function unwrap(reply: HelperReply): unknown {
  if ("value" in reply) return reply.value;
  if ("refusal" in reply)
    throw new CompileError(reply.refusal.message, reply.refusal.position, reply.refusal.help);
  throw Object.assign(new ScoriaError(reply.diagnostics, reply.failure), { cause: reply.cause });
}
