// Finds the values in a file that is one JSON object: a wrapped list, or the layouts of pandas, R and MATLAB.
import type { Field } from "../../element-type.ts";
import { ArrayChoiceError, quote, quoteAll, type DataWarning } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import type { ContentsSpec } from "../../schema.ts";
import { countNamedFields, findNames } from "../names/match.ts";
import type { JsonTokens } from "./tokens.ts";

export interface Member {
  readonly key: string;
  /** Where its value starts, and that value's first token. */
  readonly offset: number;
  readonly token: string;
}

export type JsonLayout =
  /** One value, or several as JSON Lines. */
  | { readonly kind: "plain"; readonly warnings?: DataWarning[] }
  /** The list at `offset`. Its rows may be named by `headings`, and its records may have an index. */
  | {
      readonly kind: "list";
      readonly member: Member;
      readonly headings?: string[];
      readonly indexKeys?: string[];
      readonly warnings?: DataWarning[];
    }
  /** Each member is a column: a list, or an object whose keys are the index. */
  | { readonly kind: "columns"; readonly members: readonly Member[] }
  /** Each member is a record, under its index. */
  | { readonly kind: "rows" };

export function findLayout(tokens: JsonTokens, spec: ContentsSpec, fields: readonly Field[]): JsonLayout {
  if (tokens.token !== "{") return { kind: "plain" };
  const members: Member[] = [];
  const paths: string[] = [];
  const keep = <Item>(list: Item[], item: Item): unknown =>
    list.length <= DATA_LIMITS.structValues && list.push(item);
  tokens.object((key) => {
    keep(members, { key, offset: tokens.offset, token: tokens.token });
    tokens.leaves((path) => keep(paths, path), key);
  });
  if (tokens.token || members.length === 0) return { kind: "plain" };

  const lists = members.filter(({ token }) => token === "[");
  const named = (key: string): Member | undefined => members.find((member) => member.key === key);
  const chosen = spec.table?.columns?.map(String) ?? [];
  const wanted =
    chosen.length > 0 ? chosen : [...new Set(fields.map(({ name }) => name.replace(/[.[].*/, "")))];
  if (spec.array !== undefined) {
    const member = named(spec.array);
    if (member?.token === "[") return { kind: "list", member };
    if (lists.length > 0)
      throw new ArrayChoiceError(
        `there is no list ${quote(spec.array)}, but there are`,
        lists.map(({ key }) => key),
      );
  }
  const isRecord =
    chosen.length === 0 &&
    paths.length <= DATA_LIMITS.structValues &&
    countNamedFields(paths, fields) === fields.length;
  if (isRecord && !lists.some(({ key }) => paths.includes(`${key}[${countLanes(key, fields)}]`)))
    return { kind: "plain" };

  if (members.every(({ token }) => token === "{")) return judgeObjects(tokens, members, wanted, fields);
  const keys = lists.map(({ key }) => key);
  const namesColumns =
    !findNames(keys, wanted).includes(-1) || countNamedFields(keys, fields) === fields.length;
  if (namesColumns && chosen.length === 1)
    return { kind: "list", member: lists[findNames(keys, chosen)[0]!]! };
  if (namesColumns) return { kind: "columns", members: lists };
  if (lists.length === 0) return { kind: "plain" };

  const member =
    lists.length === 1
      ? lists[0]
      : (lists.find(({ key }) => key === "data") ?? lists.find(({ key }) => key === "values"));
  if (!member) throw new ArrayChoiceError("the file holds several lists", keys);
  const others = keys.filter((key) => key !== member.key && !["columns", "index", "shape"].includes(key));
  return {
    kind: "list",
    member,
    headings: leavesOf(tokens, named("columns"), () => true),
    indexKeys: leavesOf(tokens, named("schema"), (path) => path.startsWith("primaryKey")),
    warnings:
      others.length > 0
        ? [
            {
              severity: "note",
              message: `read the list ${quote(member.key)}, and left out ${quoteAll(others)}`,
            },
          ]
        : [],
  };
}

function countLanes(key: string, fields: readonly Field[]): number {
  return fields.filter(({ name }) => name.replace(/[.[].*/, "").toLowerCase() === key.toLowerCase()).length;
}

/** pandas writes `{ column: { index: value } }` by default, and `{ index: { column: value } }` on request. */
function judgeObjects(
  tokens: JsonTokens,
  members: readonly Member[],
  wanted: readonly string[],
  fields: readonly Field[],
): JsonLayout {
  const outer = members.map(({ key }) => key);
  const inner: string[] = [];
  tokens.seek(members[0]!.offset);
  for (const key of tokens.items()) {
    if (inner.push(key) === DATA_LIMITS.structValues) break;
    tokens.leaves(() => undefined);
  }
  const names = (keys: string[]): boolean =>
    !findNames(keys, wanted).includes(-1) || countNamedFields(keys, fields) === fields.length;
  const isIndex = (keys: string[]): boolean =>
    keys.length > 0 && keys.every((key) => /^-?\d+(\.\d+)?$/.test(key));
  if (names(outer) || (isIndex(inner) && !names(inner))) return { kind: "columns", members };
  if (names(inner) || isIndex(outer)) return { kind: "rows" };
  const columns = outer
    .slice(0, 32)
    .map((key) => JSON.stringify(key))
    .join(", ");
  const warning: DataWarning = {
    severity: "warning",
    message: `${quoteAll(outer)} were read one after another, but pandas writes its columns in this way`,
    help: `if they are columns, add "table": { "columns": [${columns}] }`,
  };
  return { kind: "plain", warnings: outer.length > 1 && inner.length > 1 ? [warning] : [] };
}

function leavesOf(
  tokens: JsonTokens,
  member: Member | undefined,
  isWanted: (path: string) => boolean,
): string[] | undefined {
  if (member?.token !== "[" && member?.token !== "{") return undefined;
  const texts: string[] = [];
  tokens.seek(member.offset);
  tokens.leaves(
    (path, { text }) => isWanted(path) && texts.length <= DATA_LIMITS.structValues && texts.push(text),
  );
  return texts;
}
