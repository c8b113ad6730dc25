import type { Value } from "../ir/value.ts";
import type { CallFilter } from "../translate/instance.ts";

/** Up to this many instructions are translated whole. */
const FREELY_INLINED = 6000;
/** Past that, and up to this many, only calls that may show something new are followed. */
const MOST_INLINED = 30_000;
const MOST_TERMS = 24;

/**
 * Limits the translation of a large kernel to an outline. A function is followed once for each way in which it is
 * given the kernel's parameters, since that is all that a description asks about.
 */
export class Outline implements CallFilter {
  hasGaps: boolean = false;
  private readonly followed: Set<string> = new Set();

  skips(callee: number, args: readonly Value[], inlinedInstructions: number): boolean {
    const passed = args.map(parametersIn);
    const key = `${callee} ${passed.join(";")}`;
    const isNew = !this.followed.has(key);
    this.followed.add(key);
    // Calls that are given a parameter keep a part of the budget for themselves.
    const limit = passed.some((ids) => ids.length > 0) ? MOST_INLINED : MOST_INLINED / 2;
    const skips = inlinedInstructions > (isNew ? limit : FREELY_INLINED);
    this.hasGaps ||= skips;
    return skips;
  }
}

/** The ids of the parameters that `value` is an offset from, as far as a short search shows. */
function parametersIn(value: Value): number[] {
  const reached = new Set([value]);
  for (const { op, args } of reached) {
    if (reached.size > MOST_TERMS) break;
    if (["add", "sub", "or", "and", "select", "phi"].includes(op)) for (const each of args) reached.add(each);
  }
  return [...reached].flatMap(({ op, id }) => (op === "base" ? id : [])).sort((a, b) => a - b);
}
