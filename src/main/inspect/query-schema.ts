import { z } from "zod";
import { DataError } from "../../experiment/data/errors.ts";
import { elementTypeSchema, shapeSchema } from "../../experiment/data/schema.ts";
import { SNAPSHOTS, type ExportRequest, type InspectQuery } from "../../protocol/inspect.ts";

const index = z.int().nonnegative();
const upTo = (most: number): z.ZodInt => z.int().min(1).max(most);
const range = z.tuple([z.number(), z.number()]);
const cell = { index, field: index };
const text = z.string().max(1000);

const view = z.object({
  name: z.string(),
  snapshot: z.enum(SNAPSHOTS).optional(),
  against: z.enum(SNAPSHOTS).optional(),
  type: elementTypeSchema,
});
const common = { view, channel: text.optional() };

// The bounds keep every answer small, whatever a client asks for.
export const querySchema: z.ZodType<InspectQuery> = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("rows"), ...common, start: index, count: upTo(4096) }),
  z.object({
    kind: z.literal("tile"),
    ...common,
    start: index,
    width: upTo(2 ** 32),
    height: upTo(2 ** 32),
    level: index.max(32),
    column: index,
    row: index,
    fields: z.array(index).min(1).max(4),
    thorough: z.boolean(),
  }),
  z.object({ kind: z.literal("summary"), ...common }),
  z.object({
    kind: z.literal("histogram"),
    ...common,
    field: index,
    low: z.number(),
    high: z.number(),
    bins: upTo(4096),
  }),
  z.object({
    kind: z.literal("line"),
    ...common,
    field: index,
    start: index,
    count: index,
    buckets: upTo(4096),
    xField: index.optional(),
  }),
  z.object({
    kind: z.literal("scatter"),
    ...common,
    field: index,
    x: view,
    xField: index,
    xRange: range,
    yRange: range,
  }),
  z.object({
    kind: z.literal("search"),
    ...common,
    target: z.union([
      z.object({ kind: z.literal("value"), text }),
      z.object({ kind: z.enum(["nan", "infinity", "mismatch"]) }),
    ]),
    from: z.object(cell).optional(),
    backwards: z.boolean(),
  }),
  z.object({ kind: z.literal("edit"), ...common, ...cell, text }),
]);

export const exportSchema: z.ZodType<ExportRequest> = z.object({
  view,
  shape: shapeSchema,
  path: z.string(),
});

export function checkQuery<Request>(schema: z.ZodType<Request>, request: unknown): Request {
  const { data, error } = schema.safeParse(request);
  if (error)
    throw new DataError(
      `the request is malformed at "${error.issues[0]!.path.join(".")}": ${error.issues[0]!.message}`,
    );
  return data;
}
