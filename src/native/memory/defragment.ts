import type { DefragmentOptions, DefragmentStatistics } from "../../protocol/memory.ts";
import type { Allocator } from "./allocator.ts";
import type { BlockList } from "./block-list.ts";
import type { Allocation, Block, Place } from "./block.ts";
import { TlsfAllocator } from "./tlsf.ts";

/** A proposal. Its destination is reserved, and overlaps nothing that is live or is another's destination. */
export interface Move {
  readonly allocation: Allocation;
  readonly destination: Place;
  /** The mover sets `ignore` to leave the allocation where it is, or `destroy` to have it freed. */
  action: "copy" | "ignore" | "destroy";
}

/** Carries out one pass: when it returns, the contents of every `copy` must be at their destination. */
export type Mover = (moves: readonly Move[]) => void;

interface Candidate {
  readonly block: Block;
  readonly ranges: TlsfAllocator;
}

const DEFAULT_BYTES_PER_PASS = 256 * 2 ** 20;
const DEFAULT_MOVES_PER_PASS = 4096;

function usedBytes({ block }: Candidate): number {
  return [...block.allocations].reduce((total, { place }) => total + place.range.size, 0);
}

/** The blocks to fill come first. A linear pool's order is its meaning, so it is left alone. */
function rankBlocks(list: BlockList): Candidate[] {
  return [...list.blocks]
    .flatMap(([block, ranges]) => (ranges instanceof TlsfAllocator ? [{ block, ranges }] : []))
    .sort((a, b) => usedBytes(b) - usedBytes(a));
}

/** Every move goes to an earlier block or a lower offset, so the passes come to an end. */
function findDestination(
  allocation: Allocation,
  ranked: readonly Candidate[],
  full: boolean,
): Place | undefined {
  const { place, alignment } = allocation;
  const { size, offset } = place.range;
  for (const { block, ranges } of ranked) {
    const isOwn = block === place.block;
    if (isOwn && !full) return undefined;
    const ticket = full
      ? ranges.allocateLowest(size, alignment, isOwn ? offset : Infinity)
      : ranges.allocate(size, alignment);
    if (ticket !== undefined) return { block, ticket, range: { offset: ranges.offsetOf(ticket), size } };
    if (isOwn) return undefined;
  }
  return undefined;
}

function planPass(
  list: BlockList,
  ranked: readonly Candidate[],
  pinned: ReadonlySet<Allocation>,
  options: DefragmentOptions,
): Move[] {
  const {
    mode = "full",
    maxBytesPerPass = DEFAULT_BYTES_PER_PASS,
    maxMovesPerPass = DEFAULT_MOVES_PER_PASS,
  } = options;
  const live = ranked.filter(({ block }) => list.blocks.has(block));
  const lastFirst = live
    .flatMap(({ block }) =>
      [...block.allocations].sort((a, b) => a.place.range.offset - b.place.range.offset),
    )
    .reverse();
  const moves: Move[] = [];
  let bytes = 0;
  for (const allocation of lastFirst) {
    if (moves.length >= maxMovesPerPass) break;
    const { size } = allocation.place.range;
    if (pinned.has(allocation) || bytes + size > maxBytesPerPass) continue;
    const destination = findDestination(allocation, live, mode === "full");
    if (!destination) continue;
    moves.push({ allocation, destination, action: "copy" });
    bytes += size;
  }
  return moves;
}

/** Packs allocations into fewer blocks, in passes that `mover` carries out. If it throws, that pass moves nothing. */
export function defragment(
  allocator: Allocator,
  options: DefragmentOptions,
  mover: Mover,
): DefragmentStatistics {
  const statistics = { passes: 0, bytesMoved: 0, allocationsMoved: 0, bytesFreed: 0, blocksFreed: 0 };
  const pinned = new Set<Allocation>();

  function settle(list: BlockList, { allocation, destination, action }: Move): void {
    if (action === "ignore") pinned.add(allocation);
    else {
      allocation.place.block.allocations.delete(allocation);
      list.free(allocation.place);
    }
    if (action !== "copy") return list.free(destination);
    allocation.place = destination;
    destination.block.allocations.add(allocation);
    statistics.bytesMoved += destination.range.size;
    statistics.allocationsMoved++;
  }

  for (const list of allocator.lists) {
    const ranked = rankBlocks(list);
    for (;;) {
      for (const { size } of list.trim(0)) {
        statistics.bytesFreed += size;
        statistics.blocksFreed++;
      }
      const moves = planPass(list, ranked, pinned, options);
      if (moves.length === 0) break;
      try {
        mover(moves);
      } catch (error) {
        for (const { destination } of moves) list.free(destination);
        throw error;
      }
      for (const move of moves) settle(list, move);
      statistics.passes++;
    }
  }
  return statistics;
}
