import * as z from "zod";
import { countSchema, nameSchema, pathSchema, scalarSchema, toleranceSchema } from "./fields.ts";

const elementTypeSchema = z.union([
  z.enum(["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f16", "f32", "f64", "rgba8"]),
  z.strictObject({
    struct: z.string().max(65_536).describe("The fields, as declarations: float x; float y; uint id;"),
    layout: z.enum(["c", "std430", "std140", "scalar"]).optional(),
  }),
]);

const initSchema = z.union([
  z.strictObject({ fill: scalarSchema }),
  z.strictObject({ range: z.tuple([scalarSchema, scalarSchema]).describe("Start and step") }),
  z.strictObject({
    random: z.tuple([scalarSchema, scalarSchema]).describe("Low and high"),
    seed: z.int().optional(),
  }),
  z.strictObject({ values: z.array(scalarSchema) }),
]);

const memoryFlagsSchema = z.array(z.enum(["device-local", "host-visible", "host-coherent", "host-cached"]));

const memoryChoice = {
  usage: z.enum(["auto", "device", "upload", "readback"]).optional(),
  type: z.int().min(0).max(31).optional().describe("A memory type's index, as `scoria devices` lists it"),
};

const placementSchema = z.strictObject({
  ...memoryChoice,
  required: memoryFlagsSchema.optional(),
  preferred: memoryFlagsSchema.optional(),
  unwanted: memoryFlagsSchema.optional(),
  pool: nameSchema.optional(),
  dedicated: z.boolean().optional(),
});

export const poolSchema = z.strictObject({
  ...memoryChoice,
  blockSize: countSchema.optional().describe("In bytes"),
  minBlocks: z.int().min(0).max(4096).optional(),
  maxBlocks: countSchema.optional(),
  algorithm: z.enum(["tlsf", "linear"]).optional(),
});

const expectationSchema = z.union([
  z.strictObject({ values: z.array(scalarSchema), tolerance: toleranceSchema.optional() }),
  z.strictObject({ file: pathSchema, tolerance: toleranceSchema.optional() }),
]);

export const bufferSchema = z.strictObject({
  type: elementTypeSchema,
  length: countSchema.optional().describe("In elements"),
  shape: z.array(countSchema).min(1).max(8).optional().describe("Slowest axis first: rows, columns"),
  init: initSchema.optional().describe("Initial contents. Zeros by default"),
  file: pathSchema.optional().describe("A file with the initial contents"),
  memory: placementSchema.optional(),
  expect: expectationSchema.optional().describe("What the buffer must hold after the last step"),
  tolerance: toleranceSchema.optional().describe("For the check against the CPU"),
});

export type BufferSpec = z.infer<typeof bufferSchema>;
export type PoolSpec = z.infer<typeof poolSchema>;
export type Expectation = z.infer<typeof expectationSchema>;
