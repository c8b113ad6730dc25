// The engine's slow pure work, on a thread that Stop can end.
import { parentPort } from "node:worker_threads";
import { compile } from "../../compiler/compile.ts";
import { CompileError } from "../../compiler/errors.ts";
import type { Position } from "../../compiler/errors.ts";
import type { Reflection, ReflectOptions } from "../../compiler/spirv/reader/reflect.ts";
import { collectBytes } from "../../experiment/data/contents.ts";
import type { BufferSize } from "../../experiment/data/contents.ts";
import type { BufferSpec } from "../../experiment/data/schema.ts";
import { compareBuffers } from "../../experiment/tolerance.ts";
import type { Diagnostic, Failure } from "../../protocol/diagnostic.ts";
import type { Comparison, Tolerance } from "../../protocol/reference.ts";
import type { Listing } from "../../protocol/run.ts";
import { loadBuffer } from "../inspect/load.ts";
import { toScoriaError } from "./errors.ts";
import type { ListingRequest } from "./kernels/listing.ts";
import { moduleShape } from "./kernels/module-shape.ts";

const TASKS = {
  compile,
  moduleShape,

  async reflect(
    bytes: Uint8Array,
    options: ReflectOptions,
  ): Promise<{ words: Uint32Array; reflection: Reflection }> {
    const { spirvWords } = await import("../../compiler/spirv/reader/parse.ts");
    const { reflect } = await import("../../compiler/spirv/reader/reflect.ts");
    const words = spirvWords(bytes);
    return { words, reflection: reflect(words, options) };
  },

  async list(request: ListingRequest): Promise<Omit<Listing, "diagnostics">> {
    return (await import("./kernels/listing.ts")).writeListing(request);
  },

  async measure(spec: BufferSpec): Promise<BufferSize> {
    const { shape, length, byteLength } = await loadBuffer(spec);
    return { shape, length, byteLength };
  },

  async compare(actual: Uint8Array, expected: BufferSpec, tolerance?: Tolerance): Promise<Comparison> {
    return compareBuffers(actual, collectBytes(await loadBuffer(expected)), expected.type, { tolerance });
  },
};

export type HelperTasks = typeof TASKS;

export type HelperReply =
  | { readonly value: unknown }
  | { readonly refusal: { readonly message: string; readonly position?: Position; readonly help?: string } }
  | { readonly diagnostics: readonly Diagnostic[]; readonly failure: Failure; readonly cause: unknown };

async function perform(task: keyof HelperTasks, values: unknown[]): Promise<HelperReply> {
  try {
    return { value: await (TASKS[task] as (...values: unknown[]) => unknown)(...values) };
  } catch (error) {
    if (error instanceof CompileError) return { refusal: { ...error, message: error.message } };
    const { diagnostics, failure } = toScoriaError(error);
    return { diagnostics, failure, cause: error instanceof Error ? error.stack : undefined };
  }
}

parentPort!.on("message", async ({ task, values }) => parentPort!.postMessage(await perform(task, values)));
