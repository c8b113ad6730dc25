// The values that a proposal starts from. A kernel says only a number's name and type, so these are guesses.
import type { NumberData } from "../../../common/data-type.ts";
import { editKey } from "../../../experiment/data/edits.ts";
import { isFloat, NUMBER_FORMATS, type NumberType } from "../../../experiment/data/number-types.ts";
import type { Init } from "../../../experiment/data/schema.ts";
import type { DeclaredField } from "../../../experiment/data/struct-write.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { measureOf, type Measure, type SizeLink } from "../../../experiment/sizes.ts";

/** The shape of the data that the threads cover, and the buffer that has it, if sizes are to follow one. */
export interface Extent {
  readonly shape: readonly number[];
  readonly lead?: string;
  /** Short buffers that each thread goes through, such as a scene's objects. A count is then one of theirs. */
  readonly lists?: readonly string[];
}

/** A guess for flat data, and one for data with rows if that differs. */
type Guess = readonly [pattern: RegExp, flat: number | Measure, withRows?: number | Measure];

/** These match a name's words, in lower case and joined by spaces. The first that matches counts. */
const INTEGERS: readonly Guess[] = [
  [
    /\b(off|offset|start|first|begin|base|index|idx|shift|mode|flags?|frame|pad\w*|reserved|unused)( [xyzw])?$/,
    0,
  ],
  [/\b(iter\w*|steps|samples|bounces|rounds|octaves|passes|(step|sample|loop|octave) count)\b/, 16],
  [/\b(block|group|tile|kernel|filter|window|radius|channels?|bins?|batch|heads?|lights?|levels?)\b/, 1],
  [
    /\b(size|res|resolution|extent|dims?|dimensions|count) (x|0)$|\b(width|columns|cols?)\b|^(w|n ?x)$/,
    "width",
  ],
  [
    /\b(size|res|resolution|extent|dims?|dimensions|count) (y|1)$|\b(height|rows?)\b(?! (stride|pitch))|^(h|n ?y)$/,
    "height",
  ],
  [/\b(stride|pitch)\b|^ld ?[a-d]$/, 1, "width"],
  [/ [zw]$|^(depth|n ?z)$/, 1],
  [/^(n|size)$/, "length", "width"],
  [/^m$/, 1, "height"],
  [/^k$/, 1, "width"],
  [/\b(n|num|numel|len|length|count|size|total|n?elem\w*|n?items)\b/, "length"],
];

const FLOATS: readonly Guess[] = [
  [/\b(dt|delta ?(t|time)|time ?(step|delta))$/, 0.01],
  [/\b(eps|epsilon|tolerance|softening)\b/, 0.001],
  [/\b(threshold|alpha|mix|blend)$/, 0.5],
  [/\b(gain|factor)$/, 2],
  [/\b(damping|decay|drag)$/, 0.99],
  [/\b(pad\w*|reserved|unused)\b/, 0],
  // The lower end of a range, whose upper end is 1.
  [/\b(range|bounds|limits|interval|min ?max) (x|0)$|\b(min|minimum|low|lower|lo)\b(?! max)/, 0],
  [/\b(inv|inverse|texel|pixel)\b/, 1],
  [/\b(res|resolution|size) (x|0)$|^width$/, 1, "width"],
  [/\b(res|resolution|size) (y|1)$|^height$/, 1, "height"],
  [/\bcount$/, "length"],
];

/** `params.imageSize[0]` gives `image size 0`. A vector's lane stays with the vector's name. */
function wordsOf(name: string): string {
  return name
    .replace(/^.*\.(?![xyzw]$)/, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replace(/[^a-z\d]+/gi, " ")
    .trim()
    .toLowerCase();
}

export function sizeValue(measure: Measure, { shape, lead }: Extent): number | SizeLink {
  return lead === undefined ? measureOf(shape, measure) : ({ [measure]: lead } as SizeLink);
}

/** What a number's name asks for: a value, or one of the data's sizes. */
export function guessByName(name: string, type: NumberType, hasRows: boolean): number | Measure {
  const [, column, row] = /\[([0-3])]\.([xyzw])$/.exec(name) ?? [];
  // A matrix starts as the identity.
  if (row && isFloat(type)) return Number("xyzw"[Number(column)] === row);
  const words = wordsOf(name);
  const [, flat = 1, withRows = flat] =
    (isFloat(type) ? FLOATS : INTEGERS).find(([pattern]) => pattern.test(words)) ?? [];
  return hasRows ? withRows : flat;
}

export function firstValue(
  name: string,
  { number, enumerators, meaning }: Pick<NumberData, "number" | "enumerators" | "meaning">,
  extent: Extent,
): number | SizeLink {
  if (enumerators?.[0]) return enumerators[0].value;
  if (meaning === "boolean") return 1;
  if (/^(depth|nz)$|(size|extent|dims?)(\.z|\[2])$/i.test(name) && extent.shape.length > 2)
    return extent.shape[0]!;
  const guess = guessByName(name, number, extent.shape.length > 1);
  if (typeof guess === "number") return guess;
  const { lists = [] } = extent;
  const list =
    lists.find((each) => name.toLowerCase().includes(each.toLowerCase().replace(/e?s$/, ""))) ?? lists[0];
  if (guess === "length" && list !== undefined) return { length: list };
  return measureOf(extent.shape, guess) > NUMBER_FORMATS[number].max ? 1 : sizeValue(guess, extent);
}

/** The `edits` of a one-element buffer of parameters, such as a uniform block. */
export function firstFields(fields: readonly DeclaredField[], extent: Extent): BufferSpec["edits"] {
  const edits = fields
    .filter(({ isRestricted, first }) => !isRestricted || first !== undefined)
    .map(
      (field) =>
        [editKey(0, field), field.first ?? firstValue(field.name, { number: field.type }, extent)] as const,
    )
    .filter(([, value]) => value !== 0);
  return edits.length > 0 ? Object.fromEntries(edits) : undefined;
}

/** Data for a buffer that the kernel reads. */
export function firstData(fields: readonly DeclaredField[], seed: number): Init {
  // Integers among floats are mostly counters and indices. This leaves them at 0.
  if (fields.some(({ type, isRaw }) => isFloat(type) || isRaw)) return { random: [0, 1], seed };
  if (fields.some(({ isRestricted }) => isRestricted)) return { random: [0, 2], seed };
  // Counting numbers are easy to check by eye, and safe to use as indices.
  const counts = fields.length === 1 && NUMBER_FORMATS[fields[0]!.type].bytes >= 4;
  return counts ? { range: [0, 1] } : { random: [0, 100], seed };
}
