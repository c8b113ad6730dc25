import type { Field } from "../../element-type.ts";
import { isFloat } from "../../number-types.ts";
import type { TableOptions } from "../../schema.ts";

/** How R, pandas, SQL and people write that a value is missing. */
export const MISSING_WORD = /^(na|n\/a|n\.a\.|<na>|null|none|nil|missing|\?)$/i;

/** The number that `table.missing` puts in place of a missing value, if it gives one. */
export function missingValue({ missing }: TableOptions = {}): number | undefined {
  return missing === "NaN" ? NaN : typeof missing === "number" ? missing : undefined;
}

/** The key that would fill in missing values. Integers have no NaN. */
export function offerMissing(fields: readonly Field[]): string {
  return `"table": { "missing": ${fields.every(({ type }) => isFloat(type)) ? '"NaN"' : 0} }`;
}
