import type { ElementLayout } from "./element-type.ts";
import { DataError, locate } from "./errors.ts";
import { isFloat, roundToFloat, type NumberType, type Scalar } from "./number-types.ts";
import { Random } from "./random.ts";
import type { Init } from "./schema.ts";
import { fitValue, readValue, toScalar } from "./values.ts";

/**
 * Generates one field's values for `room.length` elements, and may use `room` for the result. Call it in
 * element order.
 */
export type Sequence = (first: number, room: Float64Array) => ArrayLike<Scalar>;
export type GeneratedInit = Exclude<Init, { values: unknown }>;
type Pair = readonly [number | string, number | string];

/** A sequence for each field. It checks up front that every value will fit the field's type. */
export function makeSequences(init: GeneratedInit, { fields }: ElementLayout, length: number): Sequence[] {
  if ("fill" in init && Array.isArray(init.fill) && init.fill.length !== fields.length) {
    throw new DataError(
      `"fill" lists ${init.fill.length} values, but an element has ${fields.length}`,
      'give one value, or one for each field; "values" lists a whole buffer',
    );
  }
  return fields.map(({ name, type }, field) => {
    try {
      if ("range" in init) return rangeSequence(init.range, type, field, fields.length, length);
      if ("random" in init) return randomSequence(init.random, type, new Random(init.seed ?? 0, field));
      const value = toScalar(Array.isArray(init.fill) ? init.fill[field]! : init.fill, type);
      return (_, room) => (typeof value === "bigint" ? Array.from(room, () => value) : room.fill(value));
    } catch (error) {
      const kind = "range" in init ? "range" : "random" in init ? "random" : "fill";
      throw locate(error, `"${kind}"${name && `, field ${name}`}`);
    }
  });
}

/** A range counts through every field of every element. */
function rangeSequence(
  range: Pair,
  type: NumberType,
  field: number,
  fields: number,
  length: number,
): Sequence {
  const [start, step] = readPair(range, type);
  const sequence: Sequence = (first, room) => {
    if (type === "i64" || type === "u64") {
      return Array.from(
        room,
        (_, index) => BigInt(start) + BigInt(step) * BigInt((first + index) * fields + field),
      );
    }
    return fillRange(room, Number(start), Number(step), first * fields + field, fields);
  };
  for (const index of [0, length - 1]) {
    try {
      const value = fitValue(sequence(index, new Float64Array(1))[0]!, type);
      if (value === Infinity || value === -Infinity) throw new DataError(`the range overflows ${type}`);
    } catch (error) {
      throw locate(error, `element ${index}`);
    }
  }
  return sequence;
}

function randomSequence(bounds: Pair, type: NumberType, random: Random): Sequence {
  const [low, high] = readPair(bounds, type);
  if (low > high) throw new DataError(`the low end ${low} is above the high end ${high}`, "swap them");
  const least = fitValue(low, type);
  const limit = isFloat(type) ? fitValue(high, type) : BigInt(high);
  if (!isFloat(type) && high > low) fitValue(BigInt(high) - 1n, type);
  if (typeof least === "bigint")
    return (_, room) => Array.from(room, () => least + random.below(BigInt(limit) - least));
  return (_, room) => {
    random.fillUnits(room);
    return isFloat(type)
      ? spreadFloats(room, least, Number(limit), type)
      : spreadIntegers(room, least, Number(limit));
  };
}

function fillRange(
  room: Float64Array,
  start: number,
  step: number,
  first: number,
  stride: number,
): Float64Array {
  for (let index = 0; index < room.length; index++) room[index] = start + step * (first + index * stride);
  return room;
}

function spreadIntegers(units: Float64Array, low: number, high: number): Float64Array {
  for (let index = 0; index < units.length; index++)
    units[index] = low + Math.floor(units[index]! * (high - low));
  return units;
}

/** A value that rounds up to `high` wraps round to `low`. */
function spreadFloats(units: Float64Array, low: number, high: number, type: NumberType): Float64Array {
  for (let index = 0; index < units.length; index++) {
    const exact = low * (1 - units[index]!) + high * units[index]!;
    const value = type === "f32" ? Math.fround(exact) : roundToFloat(exact, type);
    units[index] = value >= low && value < high ? value : low;
  }
  return units;
}

/** A step or an upper bound need not fit the type, but must be finite, and whole for an integer. */
function readPair(pair: Pair, type: NumberType): [Scalar, Scalar] {
  const read = (written: number | string): Scalar => {
    const value = readValue(written, type);
    if (!Number.isFinite(Number(value))) throw new DataError(`${written} is not a finite number`);
    if (!Number.isInteger(Number(value))) fitValue(value, type);
    return value;
  };
  return [read(pair[0]), read(pair[1])];
}
