import { parentPort } from "node:worker_threads";
import { CompileError } from "../../compiler/errors.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import type { Compilation } from "./assemblyscript/compile.ts";
import { assembleWat } from "./wat/assemble.ts";
import { disassembleWasm } from "./wat/disassemble.ts";

const JOBS = {
  assembleWat,
  disassembleWasm,
  compileAssemblyScript: async (text: string, path: string): Promise<Compilation> =>
    (await import("./assemblyscript/compile.ts")).compileAssemblyScript(text, path),
};

export type Jobs = typeof JOBS;

export interface JobRequest {
  readonly job: keyof Jobs;
  readonly args: readonly unknown[];
}

export type JobReply = { readonly value: unknown } | { readonly diagnostics: readonly Diagnostic[] };

async function perform({ job, args }: JobRequest): Promise<JobReply> {
  try {
    return { value: await (JOBS[job] as (...args: readonly unknown[]) => Promise<unknown>)(...args) };
  } catch (error) {
    if (error instanceof ScoriaError) return { diagnostics: error.diagnostics };
    if (error instanceof CompileError) return { diagnostics: [{ message: error.message, help: error.help }] };
    throw error;
  }
}

// Any other failure ends this thread, and reaches the caller as the worker's error.
parentPort?.on("message", (request: JobRequest) => {
  void perform(request).then((reply) => parentPort?.postMessage(reply));
});
