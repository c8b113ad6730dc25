import * as z from "zod";

// The window's content security policy forbids the code that zod would otherwise generate.
z.config({ jitless: true });

/** Names become file names (`run --out`), so they hold nothing that a file system would read as a path. */
export const nameSchema = z
  .string()
  .min(1)
  .max(200)
  // eslint-disable-next-line no-control-regex
  .regex(/^[^/\\\u0000-\u001f]*$/, "a name cannot hold a slash or a control character");

export const pathSchema = z.string().min(1).max(4096);

export const countSchema = z.int().min(1);

/** A number, or as text what JSON cannot hold: a 64-bit integer, hexadecimal, NaN or an infinity. */
export const scalarSchema = z.union([
  z.number(),
  z
    .string()
    .max(40)
    .regex(
      /^([+-]?(\d+|0[xX][\da-fA-F]+|[iI]nf(inity)?)|NaN|nan)$/,
      'expected a number, or text such as "18446744073709551615", "0xff", "NaN" or "-Infinity"',
    ),
]);

export type Scalar = z.infer<typeof scalarSchema>;

export const toleranceSchema = z
  .strictObject({
    ulp: z.number().min(0).optional(),
    relative: z.number().min(0).optional(),
    absolute: z.number().min(0).optional(),
    outliers: z.number().min(0).max(1).optional().describe("The fraction of elements that may fail"),
  })
  .describe("How far a value may be from the expected one. It passes if it meets any of these.");

export const floatModeSchema = z.enum(["device", "exact", "fast"]);

export const gridSchema = z.array(countSchema).min(1).max(3);

export const MOST_COARSENING = 16;
export const coarsenSchema = z.int().min(1).max(MOST_COARSENING);

/** A number that follows the size of a buffer. */
export const SIZE_LINKS = [
  z.strictObject({ length: nameSchema.describe("The number of elements in this buffer") }),
  z.strictObject({ width: nameSchema.describe("The last size in this buffer's shape") }),
  z.strictObject({ height: nameSchema.describe("The size before the last in this buffer's shape, or 1") }),
] as const;
