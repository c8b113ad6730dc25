import * as z from "zod";
import { contentsSchema, fileOptionsSchema, valueListSchema } from "./data/schema.ts";
import { countSchema, nameSchema, pathSchema, SIZE_LINKS, toleranceSchema } from "./fields.ts";

const memoryFlagsSchema = z.array(z.enum(["device-local", "host-visible", "host-coherent", "host-cached"]));

const memoryChoice = {
  usage: z.enum(["auto", "device", "upload", "readback"]).optional(),
  type: z.int().min(0).max(31).optional().describe("A memory type's index, as `scoria devices` lists it"),
};

const placementSchema = z.strictObject({
  ...memoryChoice,
  typeMask: z
    .int()
    .min(1)
    .max(2 ** 32 - 1)
    .optional()
    .describe("A bit for each memory type that may be used"),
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
  z.strictObject({ values: valueListSchema, tolerance: toleranceSchema.optional() }),
  z.strictObject({
    file: pathSchema,
    ...fileOptionsSchema.shape,
    tolerance: toleranceSchema.optional(),
  }),
]);

export const bufferSchema = contentsSchema.extend({
  type: contentsSchema.shape.type.optional().describe('Required, unless "like" gives it'),
  like: nameSchema
    .optional()
    .describe("The buffer whose shape this one has, and whose type unless it names one"),
  edits: z
    .record(z.string(), z.union([...contentsSchema.shape.edits.unwrap().valueType.options, ...SIZE_LINKS]))
    .optional()
    .describe(contentsSchema.shape.edits.description!),
  addresses: z
    .record(z.string(), nameSchema)
    .optional()
    .describe(
      'Cells that hold the device address of a buffer: { "0": "a" }, { "3.next": "b" }, or { "*": "a" } for all',
    ),
  memory: placementSchema.optional(),
  expect: expectationSchema.optional().describe("What the buffer must hold after the last step"),
  tolerance: toleranceSchema.optional().describe("For the check against the CPU"),
});

export type BufferSpec = z.infer<typeof bufferSchema>;
export type PoolSpec = z.infer<typeof poolSchema>;
export type Expectation = z.infer<typeof expectationSchema>;
