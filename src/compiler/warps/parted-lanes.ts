import { MEETINGS } from "../ir/device-operations.ts";
import type { Block, Value } from "../ir/value.ts";
import type { Notes } from "../kernel/notes.ts";
import type { DivergentBranch } from "./divergence.ts";

/**
 * Since Volta, a shuffle or a vote in one arm of a branch can pair with one in the other arm. Here each joins only the
 * lanes that reach it, so a kernel that may count on that is told.
 */
export function notePartedLanes(branches: readonly DivergentBranch[], notes: Notes): void {
  for (const { block, meeting } of branches) {
    const arms = block.successors.map((first) => exchangesFrom(first, block, meeting));
    const [one, other] = arms.flatMap(
      (arm) => arm.find((value) => arms.every((each) => each === arm || !each.includes(value))) ?? [],
    );
    if (!one || !other || one.immediate !== other.immediate) continue;
    const message = `both arms of a branch have a ${MEETINGS[one.immediate]}, and lanes of a warp that take different arms will not see each other's values; if they must, move it out of the branch`;
    notes.add("warning", message, { offset: one.offset, functionName: "" });
  }
}

/** The shuffles and ballots on the way to `meeting`, within one turn of any loop. */
function exchangesFrom(first: Block, branch: Block, meeting: Block | undefined): Value[] {
  const goesOn = (from: Block, to: Block): boolean => to !== meeting && to.order > from.order;
  const reached = new Set(goesOn(branch, first) ? [first] : []);
  for (const block of reached)
    for (const next of block.successors) if (goesOn(block, next)) reached.add(next);
  return [...reached].flatMap(({ body }) =>
    body.filter(({ op, type }) => op === "barrier" && type !== "void"),
  );
}
