import type { Field } from "../../element-type.ts";
import { DataError, quote, quoteAll, type DataWarning } from "../../errors.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import { parseNumber } from "../../values.ts";
import {
  checkWholeElements,
  countNamedFields,
  findNames,
  isIndexName,
  pairWithFields,
} from "../names/match.ts";
import { MISSING_WORD } from "../names/missing.ts";
import type { Leaf } from "./tokens.ts";

/** A record's values by their paths, such as `position[1]`. */
export type JsonRecord = ReadonlyMap<string, Leaf>;

export interface KeyChoice {
  /** The keys to read from each record, in order. */
  readonly keys: readonly string[];
  /** Whether every number of the first record is read, so that a later record may not have more. */
  readonly takesAll: boolean;
  readonly warnings: readonly DataWarning[];
}

/** A name or a date. A missing value is not one, nor is a number with a mistake in it. */
function isWord({ text }: Leaf): boolean {
  const isDate = /^\d+[-/:]\d+[-/:]\d/.test(text);
  return (
    isDate || (parseNumber(text) === undefined && !MISSING_WORD.test(text) && !/^([-+.]?\d|$)/.test(text))
  );
}

/** Decides from the first record which keys to read: those that `chosen` or the fields name, or else all in order. */
export function chooseKeys(
  record: JsonRecord,
  chosen: readonly (string | number)[] | undefined,
  indexKeys: readonly string[],
  spec: ContentsSpec,
  fields: readonly Field[],
): KeyChoice {
  const all = [...record.keys()];
  if (chosen) {
    const keys = chosen.map((name) => {
      const key =
        all[findNames(all, [String(name)])[0]!] ?? (typeof name === "number" ? all[name - 1] : undefined);
      if (key !== undefined) return key;
      throw new DataError(
        `the record has no ${quote(String(name))}`,
        `choose "columns" among ${quoteAll(all)}`,
      );
    });
    return { keys, takesAll: false, warnings: [] };
  }

  const isNamed = countNamedFields(all, fields) === fields.length;
  const data = isNamed ? all : all.filter((key) => !isIndexName(key) && !indexKeys.includes(key));
  const numeric = data.filter((key) => !isWord(record.get(key)!));
  const kept = isNamed || numeric.length === 0 ? data : numeric;
  const offer = (positions: readonly number[]): string =>
    `"table": { "columns": [${positions.map((position) => JSON.stringify(kept[position])).join(", ")}] }`;
  const { positions, warnings } = pairWithFields(kept, fields, offer);
  if (!positions && kept.length > 1 && !declaredShape(spec)) checkWholeElements(kept, fields);
  if (kept.length < data.length) {
    const message = `left out ${quoteAll(data.filter((key) => !kept.includes(key)))}, where the first record has no number`;
    warnings.push({
      severity: "warning",
      message,
      help: `to confirm that, add ${offer(positions ?? [...kept.keys()])}`,
    });
  }
  return { keys: positions?.map((position) => kept[position]!) ?? kept, takesAll: !isNamed, warnings };
}
