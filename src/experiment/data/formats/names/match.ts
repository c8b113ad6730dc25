// Pairs the names in a file (headings, JSON keys, NumPy record fields) with the fields of a struct.
// Every format that names its values uses this, so that all follow the same rules.
import type { Field } from "../../element-type.ts";
import { DataError, quote, quoteAll, type DataWarning } from "../../errors.ts";

/** `x (m)`, `x [m/s]`, `x / m`, `x in m` and `x, m`. A number in brackets is an index, not a unit. */
const UNIT = /\s*(?:\((?!\d+\))[^()]*\)|\[(?!\d+\])[^[\]]*\]|(?:\/| in |,).*)\s*$/;
/** `mass_kg`. Only common units count, since `x_error` is not `x`. */
const UNIT_SUFFIX = /[_ ](?:[kcmµμun]?(?:m|s|g|pa|hz)|m_?s2?|mps|sec|deg|degc|rad|px|ft|lbs?|au|ev)$/i;
const COLOURS = ["red", "green", "blue", "alpha"];
/** What NumPy, pandas, R, MATLAB and Excel call columns that the user did not name. */
const PLACEHOLDER = /^(?:(?:f|v|x|var|col|column|field)?[ _]?\d+|real|imaginary|)$/i;
const LONGEST_NAME = 200;

/** The names that pandas, readr and jsonlite give to an index that has no name of its own. */
export function isIndexName(name: string): boolean {
  return /^(?:Unnamed: 0(?:\.\d+)?|\.\.\.1|_row|__index_level_\d+__)$/.test(name);
}

/** The names that people, and reset_index in pandas, give to an index. A column of data may have one too. */
export function mayNameIndex(name: string): boolean {
  return /^(?:level_0|row|sample|key|no\.?|#|(?:.*[ _.])?(?:id|idx|index))$/i.test(
    name.slice(0, LONGEST_NAME),
  );
}

/** For each wanted name, its position among `names`, or -1. Case, punctuation and units may differ. */
export function findNames(names: readonly string[], wanted: readonly string[]): number[] {
  const positions = wanted.map(() => -1);
  const taken = new Set<number>();
  const pair = (keys: readonly string[], keyOf: (name: string) => string | undefined): void => {
    const byKey = new Map<string, number>();
    keys.forEach((key, position) => {
      // A name that appears twice cannot decide anything.
      if (key && !taken.has(position)) byKey.set(key, byKey.has(key) ? -1 : position);
    });
    const wantedKeys = wanted.map((name, index) => (positions[index]! < 0 ? keyOf(name) : undefined));
    wantedKeys.forEach((key, index) => {
      const position = byKey.get(key ?? "") ?? -1;
      if (position < 0 || wantedKeys.indexOf(key) !== wantedKeys.lastIndexOf(key)) return;
      positions[index] = position;
      taken.add(position);
    });
  };

  const short = names.map((name) => name.slice(0, LONGEST_NAME).trim());
  const unitless = short.map((name) => name.replace(UNIT, ""));
  pair(short, (name) => name.trim());
  pair(unitless, (name) => name);
  for (const forms of [short, unitless, short.map((name) => name.replace(UNIT_SUFFIX, ""))]) {
    const keys = forms.map(simplify);
    for (const spell of spellings(new Set(keys))) pair(keys, spell);
  }
  return positions;
}

/** The ways to spell a field's name, strictest first: `position.y` is also `position[1]`, `pos_y` and `y`. */
function spellings(keys: ReadonlySet<string>): ((name: string) => string | undefined)[] {
  const lane = (
    name: string,
    spell: (vector: string, index: number) => string | undefined,
  ): string | undefined => {
    const [, vector, letter, digits] = /^(.+)(?:\.([xyzw])|\[(\d+)\])$/.exec(name) ?? [];
    return vector && spell(simplify(vector), letter ? "xyzw".indexOf(letter) : Number(digits));
  };
  // MATLAB and R number a vector's columns from 1, so `w_1` is `w[0]` unless there is a `w_0`.
  const numbered = (vector: string, index: number): string =>
    vector + (keys.has(`${vector}0`) ? index : index + 1);
  const abbreviated =
    (spell: (vector: string, index: number) => string) =>
    (vector: string, index: number): string | undefined =>
      Array.from(vector, (_, cut) => spell(vector.slice(0, vector.length - cut), index)).find(
        (key) => key && keys.has(key),
      );
  return [
    (name) => (name.endsWith("]") ? undefined : simplify(name)),
    (name) => lane(name, numbered),
    (name) =>
      lane(
        name,
        abbreviated((vector, index) => vector + "xyzw"[index]),
      ),
    (name) =>
      lane(
        name,
        abbreviated((vector, index) => (vector.length < 3 ? "" : numbered(vector, index))),
      ),
    (name) => lane(name, (_, index) => "xyzw"[index]),
    (name) => COLOURS.find((colour) => colour[0] === name),
    (name) => (name.includes(".") ? simplify(name.slice(name.lastIndexOf(".") + 1)) : undefined),
  ];
}

function simplify(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function countNamedFields(names: readonly string[], fields: readonly Field[]): number {
  return fields[0]!.name
    ? findNames(
        names,
        fields.map(({ name }) => name),
      ).filter((at) => at >= 0).length
    : 0;
}

/** For each wanted name, the position of the only name that has it as a word, as `pos_x` has `x`, or -1. */
export function findAsWords(names: readonly string[], wanted: readonly string[]): number[] {
  const words = names.map((name) =>
    name
      .slice(0, LONGEST_NAME)
      .split(/[^\p{L}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})/u)
      .map(simplify),
  );
  const found = wanted.map(simplify).map((key) => {
    const position = words.findIndex((each) => each.includes(key));
    return position === words.findLastIndex((each) => each.includes(key)) ? position : -1;
  });
  return found.map((position) => (found.indexOf(position) === found.lastIndexOf(position) ? position : -1));
}

interface Pairing {
  /** The positions among the names to read, in order. Undefined to read them all as they come. */
  readonly positions?: number[];
  readonly warnings: DataWarning[];
}

/**
 * Decides which named value each field takes, and warns where order has to decide.
 * `choose` writes the key that would make a choice of positions explicit, for formats that have one.
 */
export function pairWithFields(
  names: readonly string[],
  fields: readonly Field[],
  choose?: (positions: readonly number[]) => string,
): Pairing {
  if (!fields[0]!.name) return { warnings: [] };
  const wanted = fields.map(({ name }) => name);
  const found = findNames(names, wanted);
  const unnamed = wanted.filter((_, index) => found[index]! < 0);
  const taken = new Set(found);
  const spare = [...names.keys()].filter((position) => !taken.has(position));
  const spareNames = spare.map((position) => names[position]!);
  if (unnamed.length === 0) {
    const message = `left out ${quoteAll(spareNames)}, which no field of the buffer is named`;
    return { positions: found, warnings: spare.length > 0 ? [{ severity: "note", message }] : [] };
  }
  if (unnamed.length === wanted.length && names.every((name) => PLACEHOLDER.test(name)))
    return { warnings: [] };

  const problem = `the file has no ${quoteAll(unnamed)}`;
  const rename = "give the fields the file's names";
  const warn = (message: string, positions: number[]): DataWarning[] => [
    {
      severity: "warning",
      message,
      help: rename + (choose ? `, or confirm this order with ${choose(positions)}` : ""),
    },
  ];
  const similar = findAsWords(spareNames, unnamed);
  const areSimilar = !similar.includes(-1);
  if (!areSimilar && names.length !== wanted.length) {
    const message = `${problem}, so its names were not used, and ${quoteAll(names)} fill the fields in order`;
    return { warnings: warn(message, [...names.keys()]) };
  }
  const guesses = areSimilar ? similar.map((index) => spare[index]!) : spare;
  const pairs = unnamed.slice(0, 8).map((name, index) => `${name} takes ${quote(names[guesses[index]!]!)}`);
  const positions = found.map((position) => (position < 0 ? guesses.shift()! : position));
  const rule = areSimilar ? "similar names decide" : "order decides";
  return { positions, warnings: warn(`${problem}, so ${rule}: ${pairs.join(", ")}`, positions) };
}

/** Refuses names that cannot fill whole elements in any order, and says which fields the file lacks. */
export function checkWholeElements(
  names: readonly string[],
  fields: readonly Field[],
  help: string = "",
): void {
  if (names.length % fields.length === 0) return;
  const found = findNames(
    names,
    fields.map(({ name }) => name),
  );
  const unnamed = fields.filter((_, index) => found[index]! < 0).map(({ name }) => name);
  if (unnamed.length === 0) return;
  throw new DataError(
    `the file has no ${quoteAll(unnamed)}; it has ${quoteAll(names)}`,
    `give the fields the file's names, and leave out any field that it lacks${help}`,
  );
}
