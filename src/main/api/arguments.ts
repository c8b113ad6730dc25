import * as z from "zod";
import { nameSchema, pathSchema } from "../../experiment/fields.ts";
import { LIMITS } from "../../experiment/limits.ts";
import { LANGUAGE_NAMES } from "../../protocol/source.ts";
import { STARTER_LANGUAGES, STARTING_POINTS } from "../../protocol/starters.ts";
import type { WorkbenchApi } from "../../protocol/workbench.ts";
import { analysisArguments } from "./analysis-api.ts";
import { debugArguments } from "./debug-api.ts";
import { profileArguments } from "./profile-api.ts";

const index = z.int().min(0);
const key = z.string().max(8192);
const device = z.union([index, z.string().min(1).max(256)]).optional();

const document = z.object({
  path: pathSchema,
  text: z.string(),
  unsaved: z.record(pathSchema, z.string().max(LIMITS.kernelBytes)).optional(),
});

const runOptions = z.object({
  device,
  verify: z.boolean().optional(),
  races: z.boolean().optional(),
  frames: index.optional(),
  resume: z.boolean().optional(),
  compareStep: index.optional(),
});

const defragmentOptions = z.object({
  mode: z.enum(["fast", "full"]).optional(),
  maxBytesPerPass: z.int().min(1).optional(),
  maxMovesPerPass: z.int().min(1).optional(),
});

const upload = z.object({
  name: nameSchema.refine((name) => !/^\.+$/.test(name)),
  bytes: z.instanceof(Uint8Array),
});

/** The inspector checks the rest of its own queries. */
const query = z.looseObject({ view: z.looseObject({ name: nameSchema }) });

/** The schemas of each call's arguments. A call that fails them never reaches the engine. */
export const ARGUMENTS: Readonly<Record<keyof WorkbenchApi, readonly z.ZodType[]>> = {
  startup: [],
  listExamples: [],
  create: [z.enum(Object.keys(STARTING_POINTS)), z.enum(STARTER_LANGUAGES)],
  missingCompilers: [],
  kernelApi: [z.enum(Object.keys(LANGUAGE_NAMES))],
  listFolder: [pathSchema],
  open: [pathSchema],
  readText: [pathSchema, pathSchema.optional()],
  relativePath: [pathSchema, pathSchema],
  writeText: [pathSchema, z.string(), z.string().nullable()],
  saveAs: [document, pathSchema, z.boolean().optional()],
  copyUploads: [document],
  upload: [z.array(upload).max(1000)],
  watch: [z.array(pathSchema).max(1000)],
  readStored: [key],
  writeStored: [key, z.unknown()],
  listStored: [key],
  holdStored: [z.array(key).max(1000)],

  listDevices: [],
  describe: [document, index],
  suggest: [document, pathSchema, z.string().optional()],
  fit: [
    document,
    index,
    z
      .array(z.object({ name: z.string().optional(), type: z.string().optional(), pointer: z.boolean() }))
      .max(1000)
      .optional(),
  ],
  listing: [document, index, device],
  run: [document, runOptions.optional()],
  loadData: [document, device],
  stop: [],
  buffers: [],
  pin: [z.boolean()],
  doctor: [device],

  inspect: [query],
  exportBuffer: [query.extend({ path: pathSchema, shape: z.array(index).max(8) })],
  suggestBuffer: [pathSchema],

  memorySnapshot: [],
  defragment: [defragmentOptions.optional()],
  memoryDump: [],

  ...profileArguments(document, device),
  ...debugArguments(document, device),
  ...analysisArguments(document, device),
};
