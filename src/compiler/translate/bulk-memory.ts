import type { Builder } from "../ir/builder.ts";
import type { Origin } from "../ir/subjects.ts";
import { constantOf, resolve, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { PAGE_BYTES, REFERENCE_BYTES } from "../kernel/address-space.ts";
import type { WasmInstruction } from "../wasm/module.ts";
import type { Instance } from "./instance.ts";
import { loadWords, probe, storeWords, type Location } from "./memory-access.ts";

/** Up to this many bytes are moved without a loop, so that a struct or a small array can live in SSA values. */
export const UNROLLED_BYTES = 128;
/** The bytes that one iteration of a longer copy or fill moves. Some drivers limit an invocation's iterations. */
const CHUNK_BYTES = 8;

/** Builds a `memory.` instruction or `data.drop`. */
export function translateBulkMemory(
  instance: Instance,
  { name, index }: WasmInstruction,
  operands: Value[],
  origin: Origin,
): Value | undefined {
  const { builder, space } = instance;
  if (name === "data.drop") return void instance.dataLength(index).set(builder.i32(0));
  if (name === "memory.size") return builder.op("div_u", instance.memoryBytes.get(), PAGE_BYTES);
  if (name === "memory.grow") {
    const pages = builder.op("div_u", instance.memoryBytes.get(), PAGE_BYTES);
    const { size, result } = grow(builder, pages, operands[0]!, space.memory.end / PAGE_BYTES);
    const expected = instance.expectedMemoryBytes;
    if (expected < space.memory.end)
      instance.betAgainst(builder.compare("lt_u", builder.i32(expected / PAGE_BYTES), size), origin);
    instance.largestMemory = expected;
    instance.memoryBytes.set(builder.op("mul", size, PAGE_BYTES));
    return result;
  }

  const [address, source, length] = operands as [Value, Value, Value];
  const destination: Location = { address, origin };
  if (name === "memory.init") {
    const place = space.dataSegments[index]!;
    instance.trapIf(
      exceeds(builder, source, length, instance.dataLength(index).get()),
      "memory-out-of-bounds",
      origin,
    );
    probe(instance, destination, length, true);
    copyBytes(
      instance,
      destination,
      { address: builder.op("add", source, place.start), place, origin },
      length,
    );
  } else if (name === "memory.copy") {
    probe(instance, { address: source, origin }, length, false);
    probe(instance, destination, length, true);
    copyBytes(instance, destination, { address: source, origin }, length);
  } else {
    probe(instance, destination, length, true);
    fillBytes(instance, destination, builder.op("mul", builder.op("and", source, 0xff), 0x01010101), length);
  }
  return undefined;
}

/** The size after growing by `delta`, and the instruction's result: the old size, or -1 past `capacity`. */
export function grow(
  builder: Builder,
  size: Value,
  delta: Value,
  capacity: number,
): { size: Value; result: Value } {
  const fits = builder.compare("le_u", delta, builder.op("sub", builder.i32(capacity), size));
  return {
    size: builder.select(fits, builder.op("add", size, delta), size),
    result: builder.select(fits, size, builder.i32(-1)),
  };
}

/** Whether `start + length` is above `size`, without overflow. */
export function exceeds(builder: Builder, start: Value, length: Value, size: Value): Value {
  return builder.op(
    "or",
    builder.compare("lt_u", size, length),
    builder.compare("lt_u", builder.op("sub", size, length), start),
  );
}

/** Repeats the bytes of `word`, unchecked. */
export function fillBytes(instance: Instance, destination: Location, word: Value, length: Value): void {
  const pieces = unrolledPieces(length);
  if (pieces)
    return pieces.forEach(({ offset, width }) =>
      storeWords(instance, { ...destination, offset }, width, [word]),
    );
  forEachPiece(instance.builder, [destination], length, undefined, ([to], width) =>
    storeWords(instance, to!, width, width > 4 ? [word, word] : [word]),
  );
}

/** Copies as if through a temporary, unchecked. */
export function copyBytes(instance: Instance, destination: Location, source: Location, length: Value): void {
  const { builder } = instance;
  const pieces = unrolledPieces(length);
  if (pieces) {
    const loaded = pieces.map(({ offset, width }) => loadWords(instance, { ...source, offset }, width));
    return pieces.forEach(({ offset, width }, index) =>
      storeWords(instance, { ...destination, offset }, width, loaded[index]!),
    );
  }
  const backwards =
    source.place === destination.place
      ? builder.compare("lt_u", builder.op("sub", destination.address, source.address), length)
      : undefined;
  forEachPiece(builder, [destination, source], length, backwards, ([to, from], width) =>
    storeWords(instance, to!, width, loadWords(instance, from!, width)),
  );
}

function unrolledPieces(length: Value): { offset: number; width: number }[] | undefined {
  const total = constantOf(resolve(length));
  if (total === undefined || total > UNROLLED_BYTES) return undefined;
  const pieces = [];
  for (let offset = 0, width = 4; offset < total; offset += width) {
    while (offset + width > total) width /= 2;
    pieces.push({ offset, width });
  }
  return pieces;
}

/**
 * Builds one loop that calls `move` on each piece of a range: single bytes or references at the two ends, and
 * between them chunks that are word-aligned in `starts[0]`.
 */
function forEachPiece(
  builder: Builder,
  starts: readonly Location[],
  length: Value,
  backwards: Value | undefined,
  move: (places: Location[], width: number) => void,
): void {
  const first = starts[0]!.address;
  // Only a table is a destination with a place, and its references must be written whole.
  const smallest = starts[0]!.place ? REFERENCE_BYTES : 1;
  // If the analyses can prove this, the branch for single bytes is removed.
  const oddBits = builder.op("or", builder.op("and", first, 3), builder.op("and", length, CHUNK_BYTES - 1));
  const isAllChunks = builder.compare("eq", oddBits, 0);
  const done = new Variable("i32");
  builder.set(done, builder.i32(0));
  builder.when(builder.compare("ne", length, 0), () =>
    builder.repeat(() => {
      const before = builder.get(done);
      const left = builder.op("sub", length, before);
      // The minimum changes nothing, but shows the range analysis that a position stays inside.
      const nextOffset = (width: number): Value =>
        builder.op(
          "min_u",
          backwards ? builder.select(backwards, builder.op("sub", left, width), before) : before,
          length,
        );
      const step = (width: number): void => {
        const mask = width > 1 ? -4 : -1;
        const places = starts.map((start) => {
          // Written so that the alignment analysis sees as much as is known of each address.
          const skew = builder.op("and", builder.op("sub", start.address, first), ~mask);
          const aligned = builder.op("and", builder.op("add", start.address, nextOffset(width)), mask);
          return { ...start, address: builder.op("add", aligned, skew) };
        });
        move(places, width);
        builder.set(done, builder.op("add", before, width));
      };
      const misalignment = builder.op("and", builder.op("add", first, nextOffset(CHUNK_BYTES)), 3);
      const fitsChunk = builder.op(
        "and",
        builder.compare("eq", misalignment, 0),
        builder.compare("le_u", builder.i32(CHUNK_BYTES), left),
      );
      builder.when(
        builder.op("or", isAllChunks, fitsChunk),
        () => step(CHUNK_BYTES),
        () => step(smallest),
      );
      return builder.compare("lt_u", builder.get(done), length);
    }),
  );
}
