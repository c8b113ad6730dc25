import { TlsfAllocator } from "../../src/native/memory/tlsf.ts";

/** Each step frees a slot and fills it again. It is made ahead of time, so that only the allocator is timed. */
export interface Trace {
  readonly slotCount: number;
  /** Triples of slot, size and alignment. */
  readonly steps: Int32Array;
}

export interface TraceResult {
  readonly peakLiveBytes: number;
  /** The end of the highest allocation. */
  readonly highWater: number;
}

/** Sizes from 256 B to 2 MiB and alignments from 16 to 256 B, drawn by xorshift32. */
export function makeTrace(seed: number, slotCount: number, stepCount: number): Trace {
  let state = seed;
  const next = (): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  const steps = new Int32Array(3 * stepCount);
  for (let at = 0; at < steps.length; at += 3) {
    steps[at] = next() % slotCount;
    const base = 256 << (next() % 13);
    steps[at + 1] = base + (next() % base);
    steps[at + 2] = 16 << (next() % 5);
  }
  return { slotCount, steps };
}

/** `undefined` if the block was too small. */
export function replay({ slotCount, steps }: Trace, blockSize: number = 2 ** 40): TraceResult | undefined {
  const allocator = new TlsfAllocator(blockSize);
  const tickets = new Int32Array(slotCount);
  const sizes = new Int32Array(slotCount);
  let [liveBytes, peakLiveBytes, highWater] = [0, 0, 0];
  for (let at = 0; at < steps.length; at += 3) {
    const slot = steps[at]!;
    const size = steps[at + 1]!;
    const oldSize = sizes[slot]!;
    if (oldSize > 0) allocator.free(tickets[slot]!);
    const ticket = allocator.allocate(size, steps[at + 2]!);
    if (ticket === undefined) return undefined;
    tickets[slot] = ticket;
    sizes[slot] = size;
    liveBytes += size - oldSize;
    peakLiveBytes = Math.max(peakLiveBytes, liveBytes);
    highWater = Math.max(highWater, allocator.offsetOf(ticket) + size);
  }
  return { peakLiveBytes, highWater };
}
