import { CompileError } from "../base/errors.ts";
import type { Region, Span } from "../ir/subjects.ts";

/**
 * A region's base address, and the addresses around it. An out-of-bounds access in the window is reported against
 * this region.
 */
export interface Window extends Span {
  readonly base: number;
}

const BASE_ALIGNMENT = 0x10000;

/** Spreads the regions over the addresses above the linear memory, as far apart as they can be. */
export function placeWindows(regions: readonly Region[], memoryEnd: number): Map<Region, Window> {
  const sizeOf = ({ byteLength = 0 }: Region): number =>
    Math.ceil(byteLength / BASE_ALIGNMENT) * BASE_ALIGNMENT;
  const used = regions.reduce((sum, region) => sum + sizeOf(region), memoryEnd);
  // Below 2 GiB, pointers also compare correctly as signed numbers.
  const spare = (used <= 2 ** 30 + 2 ** 29 ? 2 ** 31 : 2 ** 32) - used;
  const margin = Math.floor(spare / (2 * regions.length + 1) / BASE_ALIGNMENT) * BASE_ALIGNMENT;
  if (margin <= 0) {
    throw new CompileError(
      "the module's memory and the buffers that it points to do not fit in 4 GiB of addresses",
      undefined,
      "reach some of the buffers through imports instead",
    );
  }
  let next = memoryEnd + margin;
  return new Map(
    regions.map((region) => {
      // A buffer of unknown size needs its room after its base, not before.
      const base = next + (region.byteLength === undefined ? BASE_ALIGNMENT : margin);
      const window = { start: next, base, end: next + sizeOf(region) + 2 * margin };
      next = window.end;
      return [region, window];
    }),
  );
}
