import { MEETINGS } from "../ir/device-operations.ts";
import type { Block, Value } from "../ir/value.ts";
import type { Notes } from "../kernel/notes.ts";
import type { DivergentBranch } from "../analysis/divergence.ts";

const PARTED: readonly (readonly [kind: (typeof MEETINGS)[number], what: string])[] = [
  ["remaining", "a barrier, and threads of a block"],
  ["sync", "a __syncwarp or a volatile access, and lanes of a warp"],
  ["shuffle", "a shuffle, and lanes of a warp"],
  ["ballot", "a vote, and lanes of a warp"],
];

/**
 * On NVIDIA's devices since Volta, a barrier, a shuffle or a vote in one arm of a branch can pair with one in the other
 * arm. Here each joins only the threads that reach it, so a kernel that may count on that is told.
 */
export function notePartedLanes(branches: readonly DivergentBranch[], notes: Notes): void {
  for (const { block, meeting } of branches) {
    const arms = block.successors.map((first) => barriersFrom(first, block, meeting));
    const ownParts = arms.map((arm) =>
      arm.filter((value) => arms.every((other) => other === arm || !other.includes(value))),
    );
    for (const [kind, what] of PARTED) {
      const [one, other] = ownParts.flatMap(
        (arm) => arm.find(({ immediate }) => MEETINGS[immediate] === kind) ?? [],
      );
      if (!one || !other) continue;
      const message = `both arms of a branch have ${what} that take different arms will not meet there; if they must, move it out of the branch`;
      notes.add("warning", message, { offset: one.offset, functionName: "" });
    }
  }
}

/** Those on the way to `meeting`, within one turn of any loop. */
function barriersFrom(first: Block, branch: Block, meeting: Block | undefined): Value[] {
  const goesOn = (from: Block, to: Block): boolean => to !== meeting && to.order > from.order;
  const reached = new Set(goesOn(branch, first) ? [first] : []);
  for (const block of reached)
    for (const next of block.successors) if (goesOn(block, next)) reached.add(next);
  return [...reached].flatMap(({ body }) => body.filter(({ op }) => op === "barrier"));
}
