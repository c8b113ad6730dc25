import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";
import { bitField, constantLike, LANES, splat, widen } from "../scalar/bits.ts";
import { fromWideLanes, joinSlices, mapLanes, slices, words } from "./lanes.ts";

/** Bytes that come from one word and move the same distance share a shift and a mask. Whole words need neither. */
export function shuffle(builder: Builder, a: Value, b: Value, pattern: bigint): Value {
  const sources = [...words(builder, a), ...words(builder, b)];
  const gather = (word: number): Value => {
    const moves = new Map<string, { source: Value; distance: number; mask: number }>();
    for (const byte of LANES) {
      const from = Number((pattern >> BigInt(32 * word + 8 * byte)) & 31n);
      const distance = 8 * (byte - (from & 3));
      const key = `${from >> 2} ${distance}`;
      const mask = (moves.get(key)?.mask ?? 0) | (0xff << (8 * byte));
      moves.set(key, { source: sources[from >> 2]!, distance, mask });
    }
    return [...moves.values()]
      .map(({ source, distance, mask }) =>
        builder.op("and", builder.op(distance < 0 ? "shr_u" : "shl", source, Math.abs(distance)), mask),
      )
      .reduce((gathered, part) => builder.op("or", gathered, part));
  };
  return builder.vector(LANES.map(gather));
}

export function swizzle(builder: Builder, table: Value, indices: Value): Value {
  const sources = words(builder, table).map((word) => splat(builder, word));
  return mapLanes(builder, { width: 8, signed: false }, [indices], (index) => {
    const word = sources.reduceRight(
      (later, source, position) =>
        builder.select(builder.compare("lt_u", index, 4 * position + 4), source, later),
      constantLike(builder, index, 0),
    );
    return builder.op("shr_u", word, builder.op("shl", builder.op("and", index, 3), 3));
  });
}

/** Extends the low or the high half of the lanes to twice their width, which is `width`. */
export function extendHalf(
  builder: Builder,
  width: number,
  vector: Value,
  high: boolean,
  signed: boolean,
): Value {
  const half = words(builder, vector).slice(high ? 2 : 0, high ? 4 : 2);
  if (width === 64)
    return fromWideLanes(
      builder,
      half.map((word) => widen(builder, word, signed)),
    );
  const spread = builder.vector(half.flatMap((word) => [word, builder.op("shr_u", word, 16)]));
  return joinSlices(builder, slices(builder, spread, width / 2, signed).slice(0, 32 / width), width);
}

export function saturate(builder: Builder, value: Value, width: number, signed: boolean): Value {
  const lowest = signed ? -(2 ** (width - 1)) : 0;
  return builder.op("max_s", builder.op("min_s", value, lowest + 2 ** width - 1), lowest);
}

/** Saturates the signed lanes of both vectors to half their width, which is `width`. */
export function narrow(builder: Builder, width: number, vectors: readonly Value[], signed: boolean): Value {
  const halves = vectors.flatMap((vector) => {
    const parts = slices(builder, vector, 2 * width, true).map((part) =>
      saturate(builder, part, width, signed),
    );
    return words(builder, joinSlices(builder, parts, width));
  });
  return builder.vector(
    LANES.map((word) => builder.op("or", halves[2 * word]!, builder.op("shl", halves[2 * word + 1]!, 16))),
  );
}

/** Gathers the top bit of each lane into an integer. Lane 0 gives bit 0. */
export function bitmask(builder: Builder, width: number, vector: Value): Value {
  return Array.from({ length: 128 / width }, (_, lane) => {
    const top = (lane + 1) * width - 1;
    return builder.op("shl", bitField(builder, builder.lane(vector, top >> 5), top & 31, 1, false), lane);
  }).reduce((mask, bit) => builder.op("or", mask, bit));
}
