// The forms that a step's `bindings` can take.
import * as z from "zod";
import { nameSchema } from "./fields.ts";

export const FILTERS = ["nearest", "linear"] as const;
export const ADDRESS_MODES = ["clamp", "repeat", "mirror", "border"] as const;
export const DEFAULT_SAMPLER = { filter: "nearest", address: "clamp" } as const;

const samplerSchema = z.strictObject({
  filter: z.enum(FILTERS).optional().describe("nearest by default"),
  address: z.enum(ADDRESS_MODES).optional().describe("What lies past a texture's edge; clamp by default"),
});

const sampledSchema = z.strictObject({
  buffer: nameSchema.optional().describe("A sampler that stands alone has none"),
  ...samplerSchema.shape,
});

const descriptorSchema = z.union([nameSchema, sampledSchema]);

export const bindingsSchema = z.record(
  z
    .string()
    .regex(
      /^((0|[1-9]\d*):(0|[1-9]\d*)|[A-Za-z_]\w*)$/,
      'a binding is written "SET:BINDING", such as "0:1", or is a CUDA variable\'s name',
    ),
  z.union([
    nameSchema,
    sampledSchema,
    z.array(descriptorSchema).min(1).max(4096).describe("An array of descriptors"),
  ]),
);

export type SamplerSettings = z.infer<typeof samplerSchema>;
export type DescriptorSpec = z.infer<typeof descriptorSchema>;
export type BindingSpec = z.infer<typeof bindingsSchema>[string];

/** One descriptor of a binding, in its long form. */
export interface GivenDescriptor extends z.infer<typeof sampledSchema> {
  /** Where its buffer's name is, inside the binding. */
  readonly namePath: readonly (string | number)[];
}

export function descriptorsOf(binding: BindingSpec | undefined): GivenDescriptor[] {
  const spell = (given: DescriptorSpec, path: readonly number[]): GivenDescriptor =>
    typeof given === "string"
      ? { buffer: given, namePath: path }
      : { ...given, namePath: [...path, "buffer"] };
  if (binding === undefined) return [];
  return Array.isArray(binding) ? binding.map((each, index) => spell(each, [index])) : [spell(binding, [])];
}
