// The schema of an experiment file. This folder parses, checks and edits that file, and data/ makes its
// buffers' contents. It uses neither Node nor the DOM, so that the window and the engine apply the same
// rules.
import * as z from "zod";
import { bufferSchema, poolSchema } from "./buffer-schema.ts";
import { nameSchema, toleranceSchema } from "./fields.ts";
import { stepSchema } from "./step-schema.ts";
import { sweepSchema } from "./sweep.ts";

export const EXPERIMENT_VERSION = 1;

export const EXPERIMENT_SUFFIX = ".scoria.json";

/** Windows and macOS go by a name's last extension, so only the second opens there with a double click. */
export const EXPERIMENT_SUFFIXES: readonly string[] = [EXPERIMENT_SUFFIX, ".scoria"];

/** The schema has no defaults, so a parsed experiment holds only what its file says. steps.ts applies the defaults. */
export const experimentSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(EXPERIMENT_VERSION),
  title: z.string().max(200).optional(),
  description: z.string().max(10_000).optional(),
  show: nameSchema.optional().describe("The buffer that the window shows first"),
  tolerance: toleranceSchema.optional().describe("For the check against the CPU, where a buffer has none"),
  pools: z.record(nameSchema, poolSchema).optional(),
  buffers: z.record(nameSchema, bufferSchema),
  steps: z.array(stepSchema),
  sweep: sweepSchema.optional(),
});

export type Experiment = z.infer<typeof experimentSchema>;
export type { BufferSpec, Expectation, PoolSpec } from "./buffer-schema.ts";
export type { KernelStep, Step, StepArgument, StepGroup } from "./step-schema.ts";
