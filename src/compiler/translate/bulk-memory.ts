import type { Builder } from "../ir/builder.ts";
import type { Origin } from "../ir/subjects.ts";
import { constantOf, resolve, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { PAGE_BYTES } from "../memory/address-space.ts";
import type { WasmInstruction } from "../wasm/module.ts";
import type { Instance } from "./instance.ts";
import { loadWords, probe, storeWords, type Location } from "./memory-access.ts";

/** Up to this many bytes are moved without a loop, so that a struct or a small array can live in SSA values. */
const UNROLLED_BYTES = 128;
/** Up to this size, the table of pages has only two levels. */
const MODEST_MEMORY = 4 * 2 ** 20;

/** Builds a `memory.` instruction or `data.drop`. */
export function translateBulkMemory(
  instance: Instance,
  { name, index }: WasmInstruction,
  operands: Value[],
  origin: Origin,
): Value | undefined {
  const { builder, space } = instance;
  if (name === "data.drop") return void builder.set(instance.dataLengths[index]!, builder.i32(0));
  if (name === "memory.size") return builder.op("div_u", builder.get(instance.memoryBytes), PAGE_BYTES);
  if (name === "memory.grow") {
    const pages = builder.op("div_u", builder.get(instance.memoryBytes), PAGE_BYTES);
    const { size, result } = grow(builder, pages, operands[0]!, space.memory.end / PAGE_BYTES);
    const modest = Math.min(space.memory.end, Math.max(MODEST_MEMORY, 2 * space.initialMemoryBytes));
    if (modest < space.memory.end)
      instance.betAgainst(builder.compare("lt_u", builder.i32(modest / PAGE_BYTES), size), origin);
    instance.largestMemory = instance.isHopeful ? modest : space.memory.end;
    builder.set(instance.memoryBytes, builder.op("mul", size, PAGE_BYTES));
    return result;
  }

  const [address, source, length] = operands as [Value, Value, Value];
  const destination: Location = { address, origin };
  if (name === "memory.init") {
    const place = space.dataSegments[index]!;
    instance.trapIf(
      exceeds(builder, source, length, builder.get(instance.dataLengths[index]!)),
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
    storeWords(instance, to!, width, [word]),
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

/** Loops over the whole words, where all the addresses are aligned, and over the remaining bytes. */
function forEachPiece(
  builder: Builder,
  starts: readonly Location[],
  length: Value,
  backwards: Value | undefined,
  move: (places: Location[], width: number) => void,
): void {
  const misalignment = starts.reduce(
    (bits, { address }) => builder.op("or", bits, builder.op("and", address, 3)),
    builder.i32(0),
  );
  // Going backwards, the odd bytes would have to come first: leave such a copy to the byte loop.
  const hasOddBytes = builder.compare("ne", builder.op("and", length, 3), 0);
  const bytewise = builder.op(
    "or",
    builder.compare("ne", misalignment, 0),
    builder.op("and", backwards ?? builder.bool(false), hasOddBytes),
  );
  const wordBytes = builder.select(bytewise, builder.i32(0), builder.op("and", length, -4));

  for (const [width, from, to] of [
    [4, builder.i32(0), wordBytes],
    [1, wordBytes, length],
  ] as const) {
    const done = new Variable("i32");
    builder.set(done, from);
    builder.when(builder.compare("lt_u", from, to), () =>
      builder.repeat(() => {
        const forwards = builder.get(done);
        const last = builder.op("sub", length, width);
        // The minimum changes nothing, but shows the range analysis that a mirrored position stays inside.
        const position = backwards
          ? builder.select(
              backwards,
              builder.op("min_u", builder.op("sub", last, forwards), length),
              forwards,
            )
          : forwards;
        move(
          starts.map((start) => ({
            ...start,
            address: builder.op("and", builder.op("add", start.address, position), -width),
          })),
          width,
        );
        builder.set(done, builder.op("add", forwards, width));
        return builder.compare("lt_u", builder.get(done), to);
      }),
    );
  }
}
