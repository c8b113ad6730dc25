// A v128 is four 32-bit words. Narrow lanes are worked on in "slices": slice n of a vector holds
// the nth lane of each of its words, extended to the whole word.
import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";
import { bitField, constantLike, highHalf, joinHalves, LANES, lowHalf, splat } from "../scalar/bits.ts";

export function slices(builder: Builder, vector: Value, width: number, signed: boolean): Value[] {
  return LANES.slice(0, 32 / width).map((index) => bitField(builder, vector, index * width, width, signed));
}

/** Puts the low `width` bits of each part side by side in a word. */
export function joinSlices(builder: Builder, parts: readonly Value[], width: number): Value {
  return parts
    .map((part, index) => {
      const kept = (index + 1) * width === 32 ? part : bitField(builder, part, 0, width, false);
      return index === 0 ? kept : builder.op("shl", kept, index * width);
    })
    .reduce((word, part) => builder.op("or", word, part));
}

/** The factor that repeats a lane's value across a word, such as 0x01010101 for bytes. */
export function repeater(width: number): number {
  return 0xffffffff / (2 ** width - 1);
}

export function words(builder: Builder, vector: Value): Value[] {
  return LANES.map((index) => builder.lane(vector, index));
}

export function wideLanes(builder: Builder, vector: Value): Value[] {
  return [0, 2].map((first) =>
    joinHalves(builder, builder.lane(vector, first), builder.lane(vector, first + 1)),
  );
}

export function fromWideLanes(builder: Builder, lanes: readonly Value[]): Value {
  return builder.vector(lanes.flatMap((lane) => [lowHalf(builder, lane), highHalf(builder, lane)]));
}

/** Applies `operate` to lanes of any width: to slices, to whole vectors, or to each 64-bit scalar. */
export function mapLanes(
  builder: Builder,
  { width, signed }: { readonly width: number; readonly signed: boolean },
  vectors: readonly Value[],
  operate: (...lanes: Value[]) => Value,
): Value {
  const split = vectors.map((each) =>
    width === 64 ? wideLanes(builder, each) : slices(builder, each, width, signed),
  );
  const results = split[0]!.map((_, index) => operate(...split.map((parts) => parts[index]!)));
  return width === 64 ? fromWideLanes(builder, results) : joinSlices(builder, results, width);
}

/** All ones where the condition holds, in the type of `model`. */
export function maskOf(builder: Builder, condition: Value, model: Value): Value {
  return builder.select(condition, constantLike(builder, model, -1), constantLike(builder, model, 0));
}

export function splatLane(builder: Builder, width: number, scalar: Value): Value {
  if (width === 64) return fromWideLanes(builder, [scalar, scalar]);
  return splat(builder, builder.op("mul", bitField(builder, scalar, 0, width, false), repeater(width)));
}

export function extractLane(
  builder: Builder,
  width: number,
  vector: Value,
  index: number,
  signed: boolean,
): Value {
  if (width === 64) return wideLanes(builder, vector)[index]!;
  const start = index * width;
  return bitField(builder, builder.lane(vector, start >> 5), start & 31, width, signed);
}

export function replaceLane(
  builder: Builder,
  width: number,
  vector: Value,
  index: number,
  scalar: Value,
): Value {
  if (width === 64) return fromWideLanes(builder, wideLanes(builder, vector).with(index, scalar));
  const [word, start] = [(index * width) >> 5, (index * width) & 31];
  const others = builder.op("and", builder.lane(vector, word), ~((2 ** width - 1) << start));
  const placed = builder.op("shl", bitField(builder, scalar, 0, width, false), start);
  return builder.vector(words(builder, vector).with(word, builder.op("or", others, placed)));
}
