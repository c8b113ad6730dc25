import { totalSize, type DefragmentOptions, type DefragmentStatistics } from "../../protocol/memory.ts";
import type { Allocator } from "./allocator.ts";
import type { BlockList } from "./block-list.ts";
import type { Allocation } from "./block.ts";
import { MovePass, type Move, type SharedBlock } from "./move-plans.ts";
import { TlsfAllocator } from "./tlsf.ts";

/** Carries out one pass: when it returns, the contents of every `copy` must be at their destination. */
export type Mover = (moves: readonly Move[]) => void;

/** Orders blocks so that those to fill come first. A linear pool depends on its order, so it is left alone. */
function rankBlocks(list: BlockList): SharedBlock[] {
  const usedBytes = ({ block }: SharedBlock): number =>
    totalSize([...block.allocations].map(({ place }) => place.range));
  return [...list.blocks]
    .flatMap(([block, ranges]) => (ranges instanceof TlsfAllocator ? [{ block, ranges }] : []))
    .sort((a, b) => usedBytes(b) - usedBytes(a));
}

/** Frees whichever of a move's two places is no longer wanted. */
function settle(list: BlockList, { allocation, destination, action }: Move): void {
  if (action !== "ignore") {
    allocation.place.block.allocations.delete(allocation);
    list.free(allocation.place);
  }
  if (action !== "copy") return list.free(destination);
  allocation.place = destination;
  destination.block.allocations.add(allocation);
}

/** Packs allocations into fewer blocks, in passes that `mover` carries out. If it throws, that pass moves nothing. */
export function defragment(
  allocator: Allocator,
  options: DefragmentOptions,
  mover: Mover,
): DefragmentStatistics {
  const isFull = options.mode !== "fast";
  const [pinned, steppedAside, moved] = [new Set<Allocation>(), new Set<Allocation>(), new Set<Allocation>()];
  const statistics = { passes: 0, bytesMoved: 0, bytesFreed: 0, blocksFreed: 0 };
  for (const list of allocator.lists) {
    const ranked = rankBlocks(list);
    for (;;) {
      const freed = list.trim(0);
      statistics.bytesFreed += totalSize(freed);
      statistics.blocksFreed += freed.length;

      const blocks = ranked.filter(({ block }) => list.blocks.has(block));
      const pass = new MovePass(options, pinned);
      const { moves } = pass;
      pass.moveDown(blocks, isFull);
      if (isFull && moves.length === 0) for (const block of blocks) pass.stepAside(block, steppedAside);
      if (moves.length === 0) break;
      try {
        mover(moves);
      } catch (error) {
        for (const { destination } of moves) list.free(destination);
        throw error;
      }

      statistics.passes++;
      for (const move of moves) {
        settle(list, move);
        if (move.action === "ignore") pinned.add(move.allocation);
        if (move.action !== "copy") continue;
        moved.add(move.allocation);
        statistics.bytesMoved += move.destination.range.size;
      }
    }
  }
  return { ...statistics, allocationsMoved: moved.size };
}
