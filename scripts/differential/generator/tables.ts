import { type Code, code, type Part, statement } from "../code.ts";
import { masked } from "./expressions.ts";
import type { Scope } from "./scope.ts";

export const TABLE_SIZE = 8;

function slot(scope: Scope): Part {
  return masked(scope, scope.random.chance(scope.features.risk * 4) ? 15 : 3);
}

function reference(scope: Scope): Part {
  const { random, tabled } = scope;
  return random.weighted<Part>([
    [6, () => `(ref.func $function${random.below(tabled)})`],
    [1, () => "(ref.null func)"],
    [2, () => ["(table.get 0 ", slot(scope), ")"]],
  ]);
}

export function readTable(scope: Scope): Code {
  return scope.random.weighted([
    [1, () => code(["i32"])`(table.size 0)`],
    [2, () => code(["i32"])`(ref.is_null (table.get 0 ${slot(scope)}))`],
    [1, () => code(["i32"])`(table.grow 0 ${reference(scope)} ${masked(scope, 3)})`],
  ]);
}

export function changeTable(scope: Scope): Code {
  return scope.random.weighted([
    [4, () => statement`(table.set 0 ${slot(scope)} ${reference(scope)})`],
    [1, () => statement`(table.fill 0 ${slot(scope)} ${reference(scope)} ${slot(scope)})`],
    [2, () => statement`(table.copy ${slot(scope)} ${slot(scope)} ${slot(scope)})`],
    [1, () => statement`(table.init $spare ${slot(scope)} ${slot(scope)} ${slot(scope)})`],
    [0.3, () => statement`(elem.drop $spare)`],
  ]);
}

export function tableFields(tabled: number): string {
  const functions = Array.from({ length: TABLE_SIZE }, (_, index) => `$function${index % tabled}`);
  return `(table ${TABLE_SIZE} ${TABLE_SIZE + 4} funcref)
    (elem (i32.const 0) func ${functions.join(" ")})
    (elem $spare func ${functions.toReversed().join(" ")})`;
}
