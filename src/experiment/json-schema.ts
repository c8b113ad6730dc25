import * as z from "zod";
import { experimentSchema } from "./schema.ts";

/** The JSON Schema with which editors complete and check experiments. It uses draft 7, which they all support. */
export function experimentJsonSchema(): object {
  const schema = z.toJSONSchema(experimentSchema, {
    target: "draft-7",
    // Zod bounds every integer by the safe range of a double. That tells a reader nothing, so it is removed.
    override: ({ jsonSchema }) => {
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return { title: "Scoria experiment", allowComments: true, allowTrailingCommas: true, ...schema };
}
