import { alignUp } from "../../common/align-up.ts";
import type { DefragmentOptions } from "../../protocol/memory.ts";
import type { Allocation, Block, BlockRange } from "./block.ts";
import type { TlsfAllocator } from "./tlsf.ts";

/** A proposal. Its destination is reserved, and overlaps nothing that is live or is another's destination. */
export interface Move {
  readonly allocation: Allocation;
  readonly destination: BlockRange;
  /** The mover sets `ignore` to leave the allocation where it is, or `destroy` to have it freed. */
  action: "copy" | "ignore" | "destroy";
}

export interface SharedBlock {
  readonly block: Block;
  readonly ranges: TlsfAllocator;
}

const DEFAULT_BYTES_PER_PASS = 256 * 2 ** 20;
const DEFAULT_MOVES_PER_PASS = 4096;

function inOrder({ allocations }: Block): Allocation[] {
  return [...allocations].sort((a, b) => a.place.range.offset - b.place.range.offset);
}

/** The moves of one pass, within its limits. */
export class MovePass {
  readonly moves: Move[] = [];
  private bytes = 0;

  /** `pinned` holds the allocations that must stay. */
  constructor(
    private readonly options: DefragmentOptions,
    private readonly pinned: ReadonlySet<Allocation>,
  ) {}

  /** Moves allocations to an earlier block or, when `full`, to a lower offset in their own. */
  moveDown(blocks: readonly SharedBlock[], full: boolean): void {
    for (const allocation of blocks.flatMap(({ block }) => inOrder(block)).reverse()) {
      if (!this.admits(allocation)) continue;
      const {
        alignment,
        place: { block, range },
      } = allocation;
      for (const target of blocks) {
        const isOwn = target.block === block;
        if (isOwn && !full) break;
        const ticket = full
          ? target.ranges.allocateLowest(range.size, alignment, isOwn ? range.offset : Infinity)
          : target.ranges.allocate(range.size, alignment);
        if (ticket !== undefined) this.add(allocation, target, ticket);
        if (ticket !== undefined || isOwn) break;
      }
    }
  }

  /**
   * Moving down cannot close a hole that nothing fits, because a copy may not overlap itself. So the
   * allocations after the hole move to the block's free end, once each, and a later pass moves them back.
   */
  stepAside(target: SharedBlock, alreadyMoved: Set<Allocation>): void {
    let end = 0;
    let hasBegun = false;
    for (const allocation of inOrder(target.block)) {
      const {
        alignment,
        place: { range },
      } = allocation;
      const followsHole = range.offset > alignUp(end, alignment);
      end = range.offset + range.size;
      if (!hasBegun && !followsHole) continue;
      const mayMove = this.admits(allocation) && !alreadyMoved.has(allocation);
      const ticket = mayMove ? target.ranges.allocateAtEnd(range.size, alignment) : undefined;
      if (ticket === undefined) {
        if (hasBegun) return;
        continue;
      }
      hasBegun = true;
      alreadyMoved.add(allocation);
      this.add(allocation, target, ticket);
    }
  }

  private admits(allocation: Allocation): boolean {
    const { maxBytesPerPass = DEFAULT_BYTES_PER_PASS, maxMovesPerPass = DEFAULT_MOVES_PER_PASS } =
      this.options;
    return (
      !this.pinned.has(allocation) &&
      this.moves.length < maxMovesPerPass &&
      this.bytes + allocation.place.range.size <= maxBytesPerPass
    );
  }

  private add(allocation: Allocation, { block, ranges }: SharedBlock, ticket: number): void {
    const { size } = allocation.place.range;
    this.moves.push({
      allocation,
      destination: { block, ticket, range: { offset: ranges.offsetOf(ticket), size } },
      action: "copy",
    });
    this.bytes += size;
  }
}
