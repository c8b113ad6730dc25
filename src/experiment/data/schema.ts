import { z } from "zod";
import { STRUCT_RULES, TYPE_NAMES } from "./element-type.ts";
import { DATA_EXTENSIONS } from "./file-formats.ts";
import { DATA_LIMITS } from "./limits.ts";

const valueSchema = z
  .union([z.number(), z.string()], { error: "expected a number" })
  .describe('A number, or a string for what JSON cannot hold: "NaN", "-Infinity", "0xff", a 64-bit integer');

/** Values in order. Nested lists are read row by row. */
export type ValueList = (z.infer<typeof valueSchema> | ValueList)[];
export const valueListSchema: z.ZodType<ValueList, ValueList> = z.lazy(() =>
  z.array(z.union([valueSchema, valueListSchema], { error: "expected a number or a list of numbers" })),
);

export const elementTypeSchema = z.union(
  [
    z.enum(TYPE_NAMES),
    z.strictObject({
      struct: z.string().describe('Fields as C, GLSL or Rust declares them: "vec3 position; float mass;"'),
      layout: z.enum(STRUCT_RULES).optional().describe("The rules that place the fields; c by default"),
    }),
  ],
  { error: `expected one of ${TYPE_NAMES.join(", ")}, or { "struct": "float x, y;", "layout": "c" }` },
);

const initSchema = z.union(
  [
    z.strictObject({
      fill: z.union([valueSchema, z.array(valueSchema)]).describe("One value, or one for each field"),
    }),
    z.strictObject({ range: z.tuple([valueSchema, valueSchema]).describe("The first value, and the step") }),
    z.strictObject({
      random: z.tuple([valueSchema, valueSchema]).describe("From low up to, but not including, high"),
      seed: z.int().optional(),
    }),
    z.strictObject({ values: valueListSchema }),
  ],
  {
    error:
      'expected { "fill": v }, { "range": [start, step] }, { "random": [low, high], "seed": n } or { "values": [...] }',
  },
);

export const shapeSchema = z.array(z.int().positive()).min(1).max(DATA_LIMITS.dimensions);

const tableOptionsSchema = z.strictObject({
  separator: z.enum([",", ";", "\t", " ", "|"]).optional(),
  decimal: z.enum([".", ","]).optional(),
  skip: z.int().nonnegative().optional().describe("The number of lines above the first row of data"),
  columns: z
    .array(z.union([z.string(), z.int().positive()]))
    .min(1)
    .optional()
    .describe("The columns to read, by heading or by position from 1"),
  missing: z
    .union([z.enum(["NaN", "skip"]), z.number()])
    .optional()
    .describe('The value of empty cells, NA and null; or "skip" to leave out rows of empty cells'),
  encoding: z.string().max(40).optional().describe('Such as "windows-1251" or "gbk"; detected by default'),
});

/** The keys that say how to read a `file`, in a buffer and in its `expect`. */
export const fileOptionsSchema = z.strictObject({
  format: z.enum(DATA_EXTENSIONS).optional().describe("Read the file as if it had this extension"),
  array: z
    .string()
    .max(1000)
    .optional()
    .describe("The array, tensor, JSON list or EXR layer to read, in a file that holds several"),
  table: tableOptionsSchema.optional().describe("How to read a text file that could be read in two ways"),
});

/** The keys of a buffer that give its type, size and initial data. `describeBuffer` checks that they agree. */
export const contentsSchema = z.strictObject({
  type: elementTypeSchema,
  length: z.int().positive().optional().describe("The number of elements"),
  shape: shapeSchema.optional().describe("[rows, columns], or [slices, rows, columns]"),
  init: initSchema.optional().describe("Initial data; zeros by default"),
  file: z.string().min(1).optional().describe("Initial data from a raw, array, text, JSON or image file"),
  ...fileOptionsSchema.shape,
  edits: z
    .record(z.string(), valueSchema)
    .optional()
    .describe(
      'Single values that replace the initial data: { "12": 0.5 }, { "12.mass": 0.5 } for a field, or { "u32@4": 7 } for a number of any type at a byte offset',
    ),
});

export type Init = z.infer<typeof initSchema>;
export type FileOptions = z.infer<typeof fileOptionsSchema>;
export type TableOptions = z.infer<typeof tableOptionsSchema>;
export type ContentsSpec = z.infer<typeof contentsSchema> & {
  /** Only a size sweep sets it, to crop or repeat a file's data to this width. */
  readonly resizedWidth?: number;
};
