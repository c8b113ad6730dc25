import * as z from "zod";
import { experimentSchema } from "./schema.ts";

/** For editors, which then complete and check experiments. Draft 7 is the one that they all know. */
export function experimentJsonSchema(): object {
  const schema = z.toJSONSchema(experimentSchema, {
    target: "draft-7",
    // Zod states a double's own range for every integer, which tells a reader nothing.
    override: ({ jsonSchema }) => {
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return { title: "Scoria experiment", allowComments: true, allowTrailingCommas: true, ...schema };
}
