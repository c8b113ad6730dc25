import * as z from "zod";
import { DEFINE_NAME } from "./defines.ts";
import { coarsenSchema, countSchema as count, floatModeSchema, gridSchema, nameSchema } from "./fields.ts";

const values = <Value extends z.ZodType>(value: Value): z.ZodArray<Value> => z.array(value).min(1).max(1000);

const linked = z
  .boolean()
  .optional()
  .describe("Advance together with the axis before, instead of trying every pair.");

const step = count
  .optional()
  .describe("The step to change, from 1. By default, every step that it applies to.");

const changesResult = z
  .boolean()
  .optional()
  .describe("Whether the output is meant to depend on it. By default only an unlinked scalar's does.");

const buffers = z.array(nameSchema).optional();

const axisSchema = z.discriminatedUnion("vary", [
  z.strictObject({
    vary: z.literal("size"),
    values: values(count).describe("Threads along the first axis. What depends on them grows in proportion."),
    buffers: buffers.describe("The buffers that grow. By default, those whose size follows the threads."),
    changesResult: z.boolean().optional().describe("False if only the threads change, and the output stays."),
    linked,
  }),
  z.strictObject({
    vary: z.literal("workgroup"),
    values: values(gridSchema),
    step,
    linked,
  }),
  z.strictObject({ vary: z.literal("coarsen"), values: values(coarsenSchema), step, linked }),
  z.strictObject({
    vary: z.literal("constants"),
    values: values(z.boolean()).describe("Whether the step's numbers are compiled in, except for sliders."),
    step,
    linked,
  }),
  z.strictObject({
    vary: z.literal("argument"),
    index: z.int().nonnegative().describe("The argument's place in args, from 0."),
    values: values(z.number()).describe("Scalars, or bytes for an argument that is workgroup memory."),
    changesResult,
    step,
    linked,
  }),
  z.strictObject({
    vary: z.literal("field"),
    buffer: nameSchema,
    cell: z
      .string()
      .min(1)
      .describe('A key of the buffer\'s "edits", such as "0.gain" for a uniform block\'s field.'),
    values: values(z.number()),
    changesResult,
    linked,
  }),
  z.strictObject({
    vary: z.literal("define"),
    name: z.string().regex(DEFINE_NAME),
    values: values(z.number()),
    perThread: z
      .boolean()
      .optional()
      .describe("It is how many elements each thread does, so it divides the threads along x."),
    changesResult,
    step,
    linked,
  }),
  z.strictObject({
    vary: z.literal("floats"),
    values: values(floatModeSchema),
    step,
    linked,
  }),
  z.strictObject({ vary: z.literal("checks"), values: values(z.boolean()), step, linked }),
  z.strictObject({
    vary: z.literal("memoryType"),
    values: values(z.int().min(0).max(31)),
    buffers: buffers.describe("The buffers to place. By default, all."),
    linked,
  }),
  z.strictObject({
    vary: z.literal("device"),
    values: values(z.union([z.int().nonnegative(), z.string().min(1)])),
    linked,
  }),
]);

export const sweepSchema = z
  .array(axisSchema)
  .max(16)
  .superRefine((axes, context) => {
    axes.forEach((axis, index) => {
      if (
        axis.vary === "define" &&
        axis.perThread &&
        !axis.values.every((value) => count.safeParse(value).success)
      ) {
        const message = "the elements for each thread must be whole numbers above 0";
        context.addIssue({ code: "custom", path: [index, "values"], message });
      }
      const leader = axes[index - 1];
      if (!axis.linked || leader?.values.length === axis.values.length) return;
      const message = leader
        ? `a linked axis needs as many values as the axis before it (${leader.values.length}), but has ${axis.values.length}`
        : "the first axis has no axis before it to be linked to";
      context.addIssue({ code: "custom", path: [index, "linked"], message });
    });
  })
  .describe("The settings that a sweep varies. A plain run ignores them.");

export type SweepAxis = z.infer<typeof axisSchema>;
export type DefineAxis = Extract<SweepAxis, { vary: "define" }>;
export type AxisValue = SweepAxis["values"][number];
export type AxisKind = SweepAxis["vary"];
