import { elementRuns } from "../../experiment/data/chunks.ts";
import type { Field } from "../../experiment/data/element-type.ts";
import { NUMBER_FORMATS } from "../../experiment/data/number-types.ts";
import { TILE_SIDE, type InspectQuery, type InspectResult, type Plane } from "../../protocol/inspect.ts";
import { GATHERED_BYTES, type Run, type ViewReader } from "./reader.ts";

/** Samples further apart than this are read one by one, not as a whole row. */
const SPARSE_BYTES = 4096;

/** Each sample is the top left pixel of its square, unless `thorough` finds a NaN, infinity or difference there. */
export async function readTile(
  reader: ViewReader,
  query: InspectQuery<"tile">,
): Promise<InspectResult<"tile">> {
  const step = 2 ** query.level;
  const [left, top] = [query.column * TILE_SIDE * step, query.row * TILE_SIDE * step];
  const span = Math.max(0, Math.min(TILE_SIDE * step, query.width - left));
  const rows = Math.max(0, Math.min(TILE_SIDE * step, query.height - top));
  const [width, height] = [Math.ceil(span / step), Math.ceil(rows / step)];
  const isComparison = reader.view.against !== undefined;
  const fields = query.fields.map((field) => reader.field(field));
  const planes = fields.map((field) => makePlane(field, isComparison, width * height));
  const rowStart = (y: number): number => query.start + (top + y) * query.width + left;

  // A whole tile should come from the device in one trip.
  const sparseBytes = reader.gathers ? GATHERED_BYTES / TILE_SIDE ** 2 : SPARSE_BYTES;
  const perRead = step > 1 && step * reader.layout.stride > sparseBytes ? 1 : width;
  function* sampled(): Generator<Run> {
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x += perRead)
        yield { first: rowStart(y * step) + x * step, count: (perRead - 1) * step + 1 };
  }
  let position = 0;
  for await (const block of reader.readRuns(sampled())) {
    fields.forEach((field, index) => planes[index]!.set(block.column(field, step), position));
    position += perRead;
  }
  if (!query.thorough || step === 1 || span === 0) return { width, height, planes };

  function* everyRow(): Generator<Run> {
    for (let y = 0; y < rows && rowStart(y) < reader.length; y++)
      for (const { first, count } of elementRuns(
        Math.min(span, reader.length - rowStart(y)),
        reader.layout.stride,
      ))
        yield { first: rowStart(y) + first, count };
  }
  for await (const block of reader.readRuns(everyRow())) {
    const y = Math.floor((block.first - rowStart(0)) / query.width);
    fields.forEach((field, index) => {
      const samples = planes[index]!.subarray(Math.floor(y / step) * width);
      keepNotable(block.column(field), block.first - rowStart(y), step, samples, isComparison);
    });
  }
  return { width, height, planes };
}

/** Keeps the pixel that most needs showing: a NaN, then an infinity, and in a comparison the largest difference. */
function keepNotable(
  values: Float64Array,
  firstX: number,
  step: number,
  samples: Plane,
  isComparison: boolean,
): void {
  for (let position = 0; position < values.length; position++) {
    const value = values[position]!;
    if (isComparison ? value === 0 : Number.isFinite(value)) continue;
    const x = Math.floor((firstX + position) / step);
    if (Number.isNaN(value) || Math.abs(value) > Math.abs(samples[x]!)) samples[x] = value;
  }
}

function makePlane({ type }: Field, isComparison: boolean, length: number): Plane {
  if (type === "u8" && !isComparison) return new Uint8Array(length);
  if (type === "u32" && !isComparison) return new Uint32Array(length);
  if (type === "i32" && !isComparison) return new Int32Array(length);
  const fitsFloat = isComparison
    ? NUMBER_FORMATS[type].bytes === 1
    : type === "f32" || NUMBER_FORMATS[type].bytes <= 2;
  return fitsFloat ? new Float32Array(length) : new Float64Array(length);
}
