import type { ElementLayout } from "./element-type.ts";
import { DataError, locate } from "./errors.ts";
import { isFloat, NUMBER_FORMATS, roundToFloat, type NumberType, type Scalar } from "./number-types.ts";
import { Random } from "./random.ts";
import type { Init } from "./schema.ts";
import { fitValue, readValue, toScalar } from "./values.ts";

/** One field's value in each element. Call it for the elements in order. */
export type Sequence = (index: number) => Scalar;
export type GeneratedInit = Exclude<Init, { values: unknown }>;
type Pair = readonly [number | string, number | string];

/** A sequence for each field. Every value that they would give is checked here, before any is made. */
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
      return () => value;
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
  const sequence: Sequence =
    NUMBER_FORMATS[type].bytes === 8 && !isFloat(type)
      ? (index) => BigInt(start) + BigInt(step) * BigInt(index * fields + field)
      : (index) => Number(start) + Number(step) * (index * fields + field);
  for (const index of [0, length - 1]) {
    try {
      fitValue(sequence(index), type);
      if (Math.abs(Number(sequence(index))) === Infinity) throw new DataError("the range overflows");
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
  if (isFloat(type)) {
    const [from, to] = [Number(least), Number(fitValue(high, type))];
    if (from === to) return () => from;
    return () => {
      for (;;) {
        const unit = random.unit();
        const value = roundToFloat(from * (1 - unit) + to * unit, type);
        if (value >= from && value < to) return value;
      }
    };
  }
  const span = BigInt(high) - BigInt(low);
  if (span > 0n) fitValue(BigInt(high) - 1n, type);
  if (typeof least === "bigint") return () => least + random.below(span);
  const count = Number(span);
  return () => least + Math.floor(random.unit() * count);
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
