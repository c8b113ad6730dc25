// This folder sub-allocates device memory, since Vulkan limits the number of allocations and each is slow.
// It is offset arithmetic behind the `MemoryDriver` interface, so it can be tested without a device.
import { alignUp } from "../../common/align-up.ts";
import { DeviceError } from "../../protocol/device.ts";
import type { MemoryType, Placement, PoolOptions } from "../../protocol/memory.ts";
import { BlockList } from "./block-list.ts";
import { BlockSource, formatSize } from "./block-source.ts";
import type { Allocation, MemoryDriver, BlockRange, Refusal, Resource } from "./block.ts";
import {
  describeDemands,
  explainChoice,
  hasFlag,
  nameType,
  needsFlush,
  rankMemoryTypes,
} from "./type-choice.ts";

export interface AllocationRequest {
  readonly name: string;
  readonly internal?: boolean;
  readonly size: number;
  readonly alignment: number;
  /** The memory types that the resource can be bound to. */
  readonly typeBits: number;
  readonly placement?: Placement;
  /** For an optimally tiled image, which must not share a `bufferImageGranularity` page with a buffer. */
  readonly image?: Allocation["image"];
  /** Whether the driver prefers or requires a dedicated allocation for the resource. */
  readonly dedication?: "preferred" | "required";
  readonly resource?: Resource;
}

/** Past this share of `maxMemoryAllocationCount`, dedicated memory is given only where it is required. */
const DEDICATED_COUNT_SHARE = 3 / 4;

/** Chooses memory types and shares out their blocks. */
export class Allocator {
  readonly source: BlockSource;
  readonly lists = new Set<BlockList>();
  private readonly pools = new Map<string | undefined, PoolOptions>();

  constructor(readonly driver: MemoryDriver) {
    this.source = new BlockSource(driver);
  }

  /** Throws a `DeviceError` and changes no other allocation when there is no room. */
  allocate(request: AllocationRequest): Allocation {
    const { usage, type } = this.pools.get(request.placement?.pool) ?? {};
    const placement = {
      ...request.placement,
      usage: usage ?? request.placement?.usage,
      type: type ?? request.placement?.type,
    };
    const subject = request.image
      ? `the image of buffer "${request.image.buffer}"`
      : `buffer "${request.name}"`;
    const ranked = rankMemoryTypes(
      this.driver.types,
      placement,
      request.typeBits,
      this.driver.shunsManagedMemory,
    );
    if (ranked.length === 0) {
      throw new DeviceError(
        "request",
        `${subject} asks for memory that is ${describeDemands(placement)}, and the device has none`,
        `the device has ${this.driver.types.map(nameType).join(", ")}`,
      );
    }
    const refusals: Refusal[] = [];
    // A pool's limits would mean little if it could spill into another type.
    for (const type of placement.pool === undefined ? ranked : ranked.slice(0, 1)) {
      const { size, alignment } = this.pad(request, type);
      let place = this.findPlace(request, type, size, alignment);
      if ("refused" in place && this.trim()) place = this.findPlace(request, type, size, alignment);
      if ("refused" in place) {
        refusals.push(place);
        continue;
      }
      const { name, internal = false, image } = request;
      const allocation = {
        name,
        internal,
        image,
        alignment,
        reason: explainChoice(type, ranked, placement),
        isSpilled: hasFlag(ranked[0]!, "device-local") && !hasFlag(type, "device-local"),
        place,
      };
      place.block.allocations.add(allocation);
      return allocation;
    }
    const causes = new Set(refusals.map(({ refused }) => refused));
    throw new DeviceError(
      "out-of-memory",
      `out of device memory for ${subject} (${formatSize(request.size)}): ${[...causes].join("; ")}`,
      refusals[0]?.help ?? "make the buffers smaller, or choose a device with more memory",
    );
  }

  free(allocation: Allocation): void {
    const { block } = allocation.place;
    if (!block.allocations.delete(allocation)) throw new Error(`"${allocation.name}" was freed twice`);
    if (block.algorithm === "dedicated") return this.source.destroy(block);
    const list = this.listOf(block.type, block.pool);
    list.free(allocation.place);
    if (block.allocations.size > 0) return;
    const isAbandoned =
      block.pool !== undefined && [...list.blocks.keys()].every(({ allocations }) => allocations.size === 0);
    // Keeping one empty block saves a driver allocation each time a short-lived buffer is made again.
    if (!isAbandoned) return void list.trim(1);
    for (const each of list.blocks.keys()) this.source.destroy(each);
    this.lists.delete(list);
  }

  /** Sets a pool's options. The pool must be new or empty, unless the options are those it has. */
  configurePool(name: string, options: PoolOptions): void {
    const current = this.pools.get(name) ?? {};
    const keys = Object.keys({ ...current, ...options }) as (keyof PoolOptions)[];
    if (keys.every((key) => current[key] === options[key])) return;
    if ((options.minBlocks ?? 0) > (options.maxBlocks ?? Infinity)) {
      throw new DeviceError("request", `pool "${name}" has a minBlocks above its maxBlocks`);
    }
    const blocks = [...this.source.blocks].filter(({ pool }) => pool === name);
    const [occupant] = blocks.flatMap(({ allocations }) => [...allocations]);
    if (occupant)
      throw new DeviceError(
        "request",
        `pool "${name}" cannot change while it holds buffer "${occupant.name}"`,
      );
    for (const block of blocks) this.source.destroy(block);
    for (const list of this.lists) if (list.pool === name) this.lists.delete(list);
    this.pools.set(name, options);
  }

  /** Frees all memory, and returns the names of the allocations that nobody freed. */
  close(): string[] {
    const blocks = [...this.source.blocks];
    for (const block of blocks) this.source.destroy(block);
    this.lists.clear();
    return blocks.flatMap(({ allocations }) => [...allocations].map(({ name }) => name));
  }

  /**
   * Pads to `nonCoherentAtomSize` and `bufferImageGranularity`, so that a flush or an image cannot touch
   * a neighbour.
   */
  private pad(
    { size, alignment, image }: AllocationRequest,
    type: MemoryType,
  ): { size: number; alignment: number } {
    const { nonCoherentAtomSize, bufferImageGranularity } = this.driver.limits;
    const unit = Math.max(needsFlush(type) ? nonCoherentAtomSize : 1, image ? bufferImageGranularity : 1);
    return { size: alignUp(size, unit), alignment: Math.max(alignment, unit) };
  }

  private findPlace(
    request: AllocationRequest,
    type: MemoryType,
    size: number,
    alignment: number,
  ): BlockRange | Refusal {
    const { pool, dedicated } = request.placement ?? {};
    if (dedicated || request.dedication === "required") return this.dedicate(request, type);
    const list = this.listOf(type, pool);
    const countIsLow =
      this.source.blocks.size < this.driver.limits.maxMemoryAllocationCount * DEDICATED_COUNT_SHARE;
    if (
      pool === undefined &&
      countIsLow &&
      (request.dedication === "preferred" || size > list.preferredSize / 2)
    ) {
      const place = this.dedicate(request, type);
      if (!("refused" in place)) return place;
    }
    return list.allocate(size, alignment);
  }

  /** Unpadded, since Vulkan wants dedicated memory to be exactly the size that its resource asked for. */
  private dedicate({ size, placement, resource }: AllocationRequest, type: MemoryType): BlockRange | Refusal {
    const block = this.source.create({
      type,
      size,
      pool: placement?.pool,
      algorithm: "dedicated",
      dedicatedTo: resource,
    });
    return "refused" in block ? block : { block, range: { offset: 0, size } };
  }

  private listOf(type: MemoryType, pool: string | undefined): BlockList {
    for (const list of this.lists) if (list.type === type && list.pool === pool) return list;
    const list = new BlockList(this.source, type, pool, this.pools.get(pool) ?? {});
    this.lists.add(list);
    return list;
  }

  /** Gives back the spare blocks, and says whether there were any. */
  private trim(): boolean {
    return [...this.lists].flatMap((list) => list.trim(0)).length > 0;
  }
}
