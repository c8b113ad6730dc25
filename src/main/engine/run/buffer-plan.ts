import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { describeBuffer } from "../../../experiment/data/contents.ts";
import type { BufferSize } from "../../../experiment/data/contents.ts";
import type { ContentsSpec } from "../../../experiment/data/schema.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { encodeMessage } from "../../../protocol/codec.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Job } from "../engine.ts";
import { toScoriaError } from "../errors.ts";
import { resolveFrom } from "../files/access.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import { RecentValues } from "../recent-values.ts";

/** A buffer whose size is known, and whose files may be read. Nothing has been allocated for it yet. */
export interface PlannedBuffer extends BufferSize {
  readonly name: string;
  readonly spec: BufferSpec;
  /** Its initial contents, with an absolute path. */
  readonly source: ContentsSpec;
  /** Keys: equal for two plans only if they give the same bytes, and the same size in the same memory. */
  readonly identity: string;
  readonly allocation: string;
  /** What it should hold at the end. */
  readonly expected?: ContentsSpec;
}

export type BufferPlan = ReadonlyMap<string, PlannedBuffer>;

/** Reading a text file just to count its values is slow, so it is done once for each version of the file. */
const measured = new RecentValues<BufferSize>(256);

export async function planBuffers(job: Job, open: OpenExperiment): Promise<BufferPlan> {
  const plan = new Map<string, PlannedBuffer>();
  for (const [name, spec] of Object.entries(open.experiment.buffers)) {
    const buffer = await aboutBuffer(open, name, () => planBuffer(job, open, name, spec));
    const { expect } = spec;
    const expected =
      expect && (await aboutBuffer(open, name, () => planExpected(job, open, buffer, expect), "expect"));
    plan.set(name, { ...buffer, expected });
  }
  return plan;
}

/** Runs `work`, and points whatever it throws at the buffer's entry in the experiment. */
export async function aboutBuffer<Result>(
  open: OpenExperiment,
  name: string,
  work: () => Promise<Result>,
  field?: "expect",
): Promise<Result> {
  try {
    return await work();
  } catch (thrown) {
    const error = toScoriaError(thrown, open.placeOf(["buffers", name, ...(field ? [field] : [])]));
    if (error.failure !== "input") throw error;
    const subject = `${field ? "the expectation of " : ""}buffer "${name}"`;
    const named = (message: string): string =>
      message.includes(`"${name}"`) ? message : `${subject}: ${message}`;
    throw new ScoriaError(error.diagnostics.map((each) => ({ ...each, message: named(each.message) })));
  }
}

async function planBuffer(
  job: Job,
  open: OpenExperiment,
  name: string,
  spec: BufferSpec,
): Promise<PlannedBuffer> {
  const { memory, expect: _expect, tolerance: _tolerance, ...contents } = spec;
  const { source, stamp, size } = await resolveContents(job, open, contents);
  const pool = memory?.pool === undefined ? undefined : open.experiment.pools?.[memory.pool];
  return {
    name,
    spec,
    source,
    identity: stamp,
    allocation: JSON.stringify([size.byteLength, memory, pool]),
    ...size,
  };
}

async function planExpected(
  job: Job,
  open: OpenExperiment,
  { spec: { type }, length }: PlannedBuffer,
  expect: NonNullable<BufferSpec["expect"]>,
): Promise<ContentsSpec> {
  const contents =
    "file" in expect ? { file: expect.file, table: expect.table } : { init: { values: expect.values } };
  const { source, size } = await resolveContents(job, open, { type, ...contents });
  if (size.length === length) return source;
  throw new ScoriaError({ message: `it has ${size.length} elements, but the buffer has ${length}` });
}

async function resolveContents(
  { engine, signal }: Job,
  open: OpenExperiment,
  contents: ContentsSpec,
): Promise<{ source: ContentsSpec; stamp: string; size: BufferSize }> {
  const file = contents.file && (await engine.access.forReading(resolveFrom(open.path, contents.file)));
  const source = file ? { ...contents, file } : contents;
  const status = file ? await stat(file) : undefined;
  const stamp = createHash("sha256")
    .update(encodeMessage([source, status?.size, status?.mtimeMs, status?.ctimeMs]))
    .digest("hex");
  const size =
    describeBuffer(source) ??
    measured.get(stamp) ??
    (await engine.helper.call({ signal }, "measure", source));
  if (file) measured.set(stamp, size, 1);
  return { source, stamp, size };
}
