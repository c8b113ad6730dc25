import * as z from "zod";
import type { RunRecord } from "../../../protocol/profile.ts";

export const RECORD_VERSION = 1;

const time = z.number().nonnegative();

const statistics = {
  samples: z.number(),
  medianNs: time,
  lowNs: time,
  highNs: time,
  minNs: time,
  p95Ns: time,
  noise: z.number(),
};

export const deviceSchema = z.object({
  name: z.string(),
  type: z.enum(["discrete", "integrated", "virtual", "cpu", "other"]),
  driver: z.object({ name: z.string(), version: z.string() }),
});

const settingsSchema = z.object({
  threads: z.array(z.number()),
  workgroup: z.array(z.number()),
  coarsen: z.number().optional(),
  floats: z.string(),
  checks: z.boolean(),
  strategy: z.string().optional(),
  defines: z.record(z.string(), z.union([z.number(), z.boolean(), z.string()])),
  args: z.array(z.unknown()),
  parameters: z.array(z.string()).optional(),
});

/** Parsing drops what a record does not keep, so it also turns a profile into a record. */
export const recordSchema: z.ZodType<RunRecord> = z.object({
  version: z.literal(RECORD_VERSION),
  date: z.iso.datetime(),
  experiment: z.string(),
  device: deviceSchema,
  steps: z.array(
    z.object({
      label: z.string(),
      kernel: z.string(),
      kernelHash: z.string(),
      settings: settingsSchema,
      runs: z.number(),
      ...statistics,
    }),
  ),
  total: z.object({ ...statistics, clock: z.enum(["device", "wall"]) }),
});
