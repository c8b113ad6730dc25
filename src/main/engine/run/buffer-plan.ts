import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { RecentCache } from "../../../common/recent-cache.ts";
import { findAddressCells } from "../../../experiment/data/address-cells.ts";
import { describeBuffer } from "../../../experiment/data/contents.ts";
import type { BufferContents, BufferSize } from "../../../experiment/data/contents.ts";
import type { DataWarning } from "../../../experiment/data/errors.ts";
import type { ContentsSpec } from "../../../experiment/data/schema.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { followLikes, type SizedBuffer, sizeEdits, sizeLinkOf } from "../../../experiment/sizes.ts";
import { encodeMessage } from "../../../protocol/codec.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { Job } from "../engine.ts";
import { resolveFrom } from "../files/access.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import type { BufferPlan, PlannedBuffer } from "../planned-buffer.ts";

const KEPT_MEASUREMENTS = 256;

/** Reading a file just for its size and its warnings is slow, so it is done once for each version of the file. */
const measured = new RecentCache<BufferSize & Pick<BufferContents, "warnings" | "columns">>();

export async function planBuffers(job: Job, open: OpenExperiment): Promise<BufferPlan> {
  const plan = new Map<string, PlannedBuffer>();
  const { buffers } = open.experiment;
  const ancestries = [...followLikes(buffers)];
  // An edit can follow the size of any buffer, so those that have such edits are planned again at the end.
  const linked = ancestries.filter(([name]) => Object.values(buffers[name]!.edits ?? {}).some(sizeLinkOf));
  for (const [name, { type, source }] of [...ancestries, ...linked]) {
    const { like, edits: _edits, ...own } = buffers[name]!;
    const edits = sizeEdits(buffers[name]!.edits, (other) => plan.get(other)?.shape);
    // A file that a sweep resizes is first read in the shape that its leader's file has.
    const model =
      like !== undefined && "resizedWidth" in own
        ? (await resolveContents(job, open, { ...plan.get(source)!.source, resizedWidth: undefined })).size
        : like !== undefined && plan.get(like)!;
    const spec = {
      ...own,
      type: type!,
      ...(edits && { edits }),
      ...(model && { shape: [...model.shape] }),
    };
    const buffer = await aboutBuffer(open, name, () =>
      planBuffer(job, open, name, spec).catch((error: unknown) => Promise.reject(blameLike(error, like))),
    );
    const { expect } = spec;
    const expected =
      expect && (await aboutBuffer(open, name, () => planExpected(job, open, buffer, expect), "expect"));
    const diagnostics = [
      ...buffer.diagnostics,
      ...describeWarnings(open, name, expected?.warnings, "expect"),
    ];
    const inherits = like !== undefined && own.type === undefined && own.file === undefined;
    const { columns } = inherits ? plan.get(like)! : buffer;
    plan.set(name, { ...buffer, columns, expected: expected?.source, diagnostics });
  }
  return new Map(Object.keys(buffers).map((name) => [name, plan.get(name)!]));
}

/** The data's readers take a shape for one that the buffer states itself, and advise leaving that out. */
function blameLike(error: unknown, like: string | undefined): unknown {
  if (like === undefined) return error;
  const { diagnostics, failure } = toScoriaError(error);
  const help = `it has the shape of "${like}"; leave out "like" to take the size from the data`;
  return new ScoriaError(
    diagnostics.map((each) => (each.help?.startsWith('leave out "shape"') ? { ...each, help } : each)),
    failure,
  );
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
    const named = (message: string): string =>
      message.includes(`"${name}"`) ? message : `${subjectOf(name, field)}: ${message}`;
    throw new ScoriaError(error.diagnostics.map((each) => ({ ...each, message: named(each.message) })));
  }
}

function subjectOf(name: string, field?: "expect"): string {
  return `${field ? "the expectation of " : ""}buffer "${name}"`;
}

function describeWarnings(
  open: OpenExperiment,
  name: string,
  warnings: readonly DataWarning[] = [],
  field?: "expect",
): Diagnostic[] {
  const place = open.placeOf(["buffers", name, ...(field ? [field] : []), "file"]);
  return warnings.map((warning) => ({
    ...place,
    ...warning,
    message: `${subjectOf(name, field)}: ${warning.message}`,
  }));
}

async function planBuffer(
  job: Job,
  open: OpenExperiment,
  name: string,
  spec: SizedBuffer,
): Promise<PlannedBuffer> {
  const { memory, addresses, expect: _expect, tolerance: _tolerance, ...contents } = spec;
  const { source, stamp, size, warnings, columns } = await resolveContents(job, open, contents);
  const pool = memory?.pool === undefined ? undefined : open.experiment.pools?.[memory.pool];
  return {
    name,
    spec,
    source,
    addresses: findAddressCells(source.type, size.length, addresses),
    identity: stamp + JSON.stringify(addresses ?? {}),
    allocation: JSON.stringify([size.byteLength, memory, pool]),
    diagnostics: describeWarnings(open, name, warnings),
    columns,
    ...size,
  };
}

async function planExpected(
  job: Job,
  open: OpenExperiment,
  { spec: { type }, length }: PlannedBuffer,
  expect: NonNullable<BufferSpec["expect"]>,
): Promise<ResolvedContents> {
  const { tolerance: _tolerance, ...given } = expect;
  const contents = { type, ...("file" in given ? given : { init: given }) };
  const [unsized] = await Promise.allSettled([resolveContents(job, open, contents)]);
  if (unsized.status === "fulfilled" && unsized.value.size.length === length) return unsized.value;
  // The buffer's length settles how to read an ambiguous file, as it does for the buffer's own file.
  return resolveContents(job, open, { ...contents, length }).catch(() => {
    if (unsized.status === "rejected") throw unsized.reason;
    throw new ScoriaError({
      message: `it has ${unsized.value.size.length} elements, but the buffer has ${length}`,
    });
  });
}

interface ResolvedContents {
  readonly source: ContentsSpec;
  readonly stamp: string;
  readonly size: BufferSize;
  readonly warnings?: readonly DataWarning[];
  readonly columns?: readonly string[];
}

async function resolveContents(
  { engine, helper, signal }: Job,
  open: OpenExperiment,
  contents: ContentsSpec,
): Promise<ResolvedContents> {
  const file = contents.file && (await engine.access.forReading(resolveFrom(open.path, contents.file)));
  const source = file ? { ...contents, file } : contents;
  const status = file ? await stat(file) : undefined;
  const stamp = createHash("sha256")
    .update(encodeMessage([source, status?.size, status?.mtimeMs, status?.ctimeMs]))
    .digest("hex");
  const declared = describeBuffer(source);
  if (declared && !file) return { source, stamp, size: declared };
  const found = measured.find(stamp) ?? (await helper.call({ signal }, "measure", source));
  measured.set(stamp, found);
  measured.trim(KEPT_MEASUREMENTS);
  const { warnings, columns, ...size } = found;
  return { source, stamp, size: declared ?? size, warnings, columns };
}
