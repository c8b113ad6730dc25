import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { startWorker } from "../locations.ts";
import type { JobReply, JobRequest, Jobs } from "./built-in-worker.ts";

/** The assemblers recurse once for each level of nesting. */
const STACK_MEBIBYTES = 8;

/** Kept between jobs, because loading a compiler takes longer than using it. */
const idle: Worker[] = [];

/** Runs one of the compilers that ship with Scoria, on a thread that `signal` ends. */
export async function runBuiltIn<Job extends keyof Jobs>(
  job: Job,
  args: Parameters<Jobs[Job]>,
  signal?: AbortSignal,
): Promise<Awaited<ReturnType<Jobs[Job]>>> {
  signal?.throwIfAborted();
  const worker =
    idle.pop() ??
    startWorker("toolchain/built-in-worker", { resourceLimits: { stackSizeMb: STACK_MEBIBYTES } });
  worker.ref();
  worker.postMessage({ job, args } satisfies JobRequest);
  const [reply] = (await once(worker, "message", { signal }).catch((error: unknown) => {
    void worker.terminate();
    signal?.throwIfAborted();
    throw error;
  })) as [JobReply];
  worker.unref();
  if (idle.length === 0) idle.push(worker);
  else void worker.terminate();
  if ("diagnostics" in reply) throw new ScoriaError(reply.diagnostics);
  return reply.value as Awaited<ReturnType<Jobs[Job]>>;
}
