import * as z from "zod";
import { bindingsSchema } from "./bindings.ts";
import { DEFINE_NAME, DEFINE_TEXT } from "./defines.ts";
import {
  coarsenSchema,
  countSchema,
  floatModeSchema,
  gridSchema,
  nameSchema,
  pathSchema,
  scalarSchema,
  SIZE_LINKS,
} from "./fields.ts";

const constant = z.boolean().optional().describe("Compile the value into the shader");

const argumentSchema = z.union([
  z.number(),
  nameSchema.describe("A pointer to this buffer. For a shader, its device address"),
  z.strictObject({ each: nameSchema.describe("Element `id` of this buffer") }),
  z.strictObject({ shared: countSchema.describe("A pointer to this many bytes of zeroed workgroup memory") }),
  z.strictObject({
    value: scalarSchema,
    range: z.tuple([z.number(), z.number()]).optional().describe("The ends of the window's slider"),
    step: z.number().positive().optional().describe("The slider's increment"),
    constant,
    mouse: z
      .enum(["x", "y", "down"])
      .optional()
      .describe("In the window, dragging over an image sets the value: to the pixel, or across the range"),
  }),
  z.strictObject({
    counter: z.tuple([z.number(), z.number()]).describe("Start, and what each run of this step adds"),
  }),
  SIZE_LINKS[0].extend({ constant }),
  SIZE_LINKS[1].extend({ constant }),
  SIZE_LINKS[2].extend({ constant }),
]);

const threadsSchema = z.union([
  gridSchema.describe("Invocations, not groups: width, height, depth"),
  z.strictObject({
    of: nameSchema.describe("One thread for each element of this buffer"),
    per: countSchema.optional().describe("One thread for this many elements along x, rounded up"),
  }),
]);

const definesSchema = z.record(
  z.string().regex(DEFINE_NAME, "a define's name is letters, digits and underscores, or a constant's id"),
  z.union([
    z.number(),
    z.boolean(),
    z.string().regex(DEFINE_TEXT, "a define's text is a name, a type or an integer"),
  ]),
);

const kernelStepSchema = z.strictObject({
  name: z.string().max(200).optional(),
  kernel: pathSchema.describe("A .wasm, .wat, .c, .cpp, .cu, .rs, .ts, .spv, .comp, .glsl or .hlsl file"),
  entry: z.string().optional(),
  threads: threadsSchema,
  workgroup: gridSchema.optional().describe("[64] by default"),
  coarsen: coarsenSchema
    .optional()
    .describe("Each device thread does the work of this many invocations. The results are the same"),
  shared: z
    .int()
    .min(0)
    .max(2 ** 24)
    .optional()
    .describe("CUDA: the bytes of extern __shared__ memory"),
  args: z.array(argumentSchema).max(1000).optional(),
  result: z
    .union([nameSchema, z.array(nameSchema).max(1000)])
    .optional()
    .describe("The buffer whose element `id` takes the return value, or one for each value"),
  bindings: bindingsSchema.optional(),
  floats: floatModeSchema.optional(),
  checks: z.boolean().optional(),
  strategy: z
    .enum(["compile", "interpret"])
    .optional()
    .describe("By default, a kernel is interpreted only if its shader would take too long to build"),
  defines: definesSchema.optional(),
  repeat: countSchema.optional(),
});

const stepGroupSchema = z.strictObject({
  name: z.string().max(200).optional(),
  repeat: countSchema.optional(),
  steps: z.array(kernelStepSchema).min(1),
});

export const stepSchema = z.union([kernelStepSchema, stepGroupSchema]);

export type StepArgument = z.infer<typeof argumentSchema>;
export type KernelStep = z.infer<typeof kernelStepSchema>;
export type StepGroup = z.infer<typeof stepGroupSchema>;
export type Step = z.infer<typeof stepSchema>;
