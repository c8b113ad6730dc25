import { constantOperand } from "../ir/peephole-arithmetic.ts";
import type { Value } from "../ir/value.ts";
import { FALSE, TRUE, viewOf } from "./interval-rules.ts";
import { interval, subtract, widthOf, type Interval, type View } from "./interval.ts";

/** `left` is equal to `right`, differs from it, or is below it by at least `margin`. */
export type Relation = { readonly left: Value; readonly right: Value } & (
  | { readonly kind: "equal" | "different" }
  | { readonly kind: "below"; readonly view: View; readonly margin: 0 | 1 }
);

const DEEPEST_CONJUNCTION = 6;

/** Calls `visit` on each bool whose value follows from `condition` being `truth`. */
function forEachConjunct(
  condition: Value,
  truth: boolean,
  visit: (conjunct: Value, truth: boolean) => void,
  depth: number = 0,
): void {
  visit(condition, truth);
  if (depth === DEEPEST_CONJUNCTION) return;
  if (condition.op === "not") forEachConjunct(condition.args[0]!, !truth, visit, depth + 1);
  else if (condition.op === (truth ? "and" : "or"))
    for (const part of condition.args) forEachConjunct(part, truth, visit, depth + 1);
}

function relationOf({ op, args }: Value, truth: boolean): Relation | undefined {
  const [left, right] = args;
  if (left?.type !== "i32" || !right) return undefined;
  if (op === "eq" || op === "ne")
    return { kind: truth === (op === "eq") ? "equal" : "different", left, right };
  const view = viewOf(op);
  const margin = truth === op.startsWith("lt") ? 1 : 0;
  return view && { kind: "below", view, margin, left: truth ? left : right, right: truth ? right : left };
}

export function relationsOf(condition: Value, truth: boolean): Relation[] {
  const relations: Relation[] = [];
  forEachConjunct(condition, truth, (conjunct, holds) => {
    const relation = relationOf(conjunct, holds);
    if (relation) relations.push(relation);
  });
  return relations;
}

/**
 * Calls `learn` with each interval that follows from `condition` being `truth`. `of` gives the intervals known so
 * far.
 */
export function deduce(
  condition: Value,
  truth: boolean,
  of: (value: Value) => Interval,
  learn: (value: Value, values: Interval) => void,
): void {
  const bound = (value: Value, low: number, high: number): void => {
    if (!value.block || low > high) return;
    learn(value, interval(low, high));
    const addend = constantOperand(value, "add");
    if (addend !== undefined) learn(value.args[0]!, subtract(interval(low, high), interval(addend)));
  };
  forEachConjunct(condition, truth, (conjunct, holds) => {
    learn(conjunct, holds ? TRUE : FALSE);
    const relation = relationOf(conjunct, holds);
    if (!relation) return;
    const { left, right } = relation;
    const [a, b] = [of(left), of(right)];
    if (relation.kind === "below") {
      const { view, margin } = relation;
      bound(left, view.all.low, view.of(b).high - margin);
      bound(right, view.of(a).low + margin, view.all.high);
    } else if (relation.kind === "equal") {
      bound(left, b.low, b.high);
      bound(right, a.low, a.high);
    } else if (widthOf(b) === 0) {
      bound(left, b.low + 1, b.low + 2 ** 32 - 1);
    }
  });
}
