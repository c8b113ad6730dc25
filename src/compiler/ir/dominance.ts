import type { Block } from "./value.ts";

// The dominator tree is built incrementally, as blocks are entered. Ancestor queries take logarithmic time, through
// the skew-binary jump pointers of Myers, "An applicative random-access stack" (1983).

export function setDominator(block: Block, dominator: Block): void {
  const far = dominator.farDominator;
  const evenlySpaced =
    dominator.dominatorDepth - far.dominatorDepth === far.dominatorDepth - far.farDominator.dominatorDepth;
  block.dominator = dominator;
  block.dominatorDepth = dominator.dominatorDepth + 1;
  block.farDominator = evenlySpaced ? far.farDominator : dominator;
}

function dominatorAtDepth(block: Block, depth: number): Block {
  let current = block;
  while (current.dominatorDepth > depth) {
    current = current.farDominator.dominatorDepth >= depth ? current.farDominator : current.dominator!;
  }
  return current;
}

/** Whether every path to `block` passes through `ancestor`. A block dominates itself. */
export function dominates(ancestor: Block, block: Block): boolean {
  return dominatorAtDepth(block, ancestor.dominatorDepth) === ancestor;
}

/** The nearest block that dominates both. */
export function commonDominator(first: Block, second: Block): Block {
  let a = dominatorAtDepth(first, second.dominatorDepth);
  let b = dominatorAtDepth(second, first.dominatorDepth);
  while (a !== b) {
    const leap = a.farDominator !== b.farDominator;
    a = leap ? a.farDominator : a.dominator!;
    b = leap ? b.farDominator : b.dominator!;
  }
  return a;
}
