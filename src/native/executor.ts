import { RecentCache } from "../common/recent-cache.ts";
import { CommandAllocator } from "./command-allocator.ts";
import type { Device } from "./device.ts";
import { CALIBRATED_TIMESTAMPS } from "./features.ts";
import { createHandle, structure } from "./ffi.ts";
import {
  countOperations,
  keyOfOperations,
  unroll,
  type Operation,
  type SingleOperation,
} from "./operations.ts";
import { Queue, type Submission } from "./queue.ts";
import { Recording } from "./recording.ts";
import { elapsedNs, nanosecondsSince, type DeviceClock } from "./timestamps.ts";
import { VK } from "./vulkan.generated.ts";

export interface Timing {
  /** For each pair of timestamps. */
  readonly spansNs: (number | undefined)[];
  readonly wallNs: number;
}

/** Longer lists go in several submissions, which bounds the driver's memory and lets its watchdog see progress. */
const OPERATIONS_PER_SUBMISSION = 4096;
/** A submission may grow to this length to keep a timed span whole. */
const OPERATIONS_PER_SPAN = 4 * OPERATIONS_PER_SUBMISSION;
const KEPT_RECORDINGS = 16;

/** Runs lists of operations. Command buffers are cached, so a repeated list is not recorded again. */
export class Executor {
  readonly queue: Queue;
  readonly commands: CommandAllocator;
  private readonly clock: DeviceClock;
  private readonly clockSpansSubmissions: boolean;
  private readonly recordings = new RecentCache<Recording>((recording) => recording.release());
  private queryPool: bigint | null = null;
  private queryCapacity = 0;

  constructor(private readonly device: Device) {
    this.queue = new Queue(device);
    this.commands = new CommandAllocator(device);
    this.clock = { validBits: device.family.timestampValidBits, periodNs: device.limit("timestampPeriod") };
    this.clockSpansSubmissions = CALIBRATED_TIMESTAMPS.some((name) =>
      device.physical.extensions.includes(name),
    );
  }

  /** Runs `operations` and waits for them. Their timestamps come in pairs. */
  execute(operations: readonly Operation[]): Timing {
    const queryCount = operations.reduce((count, { kind }) => count + Number(kind === "timestamp"), 0);
    const isTimed = queryCount > 0 && this.clock.validBits > 0;
    const list =
      isTimed || queryCount === 0 ? operations : operations.filter(({ kind }) => kind !== "timestamp");
    const usedQueries = isTimed ? queryCount : 0;
    this.reserveQueries(usedQueries);
    const recording =
      countOperations(list) <= OPERATIONS_PER_SUBMISSION ? this.findRecording(list, usedQueries) : undefined;
    const start = performance.now();
    let splitSpans: readonly number[] = [];
    try {
      if (recording) this.queue.submit(recording.commandBuffer);
      else splitSpans = this.stream(list, usedQueries);
    } finally {
      this.queue.drain();
    }
    const wallNs = nanosecondsSince(start);
    const spansNs = isTimed
      ? this.readSpans(queryCount, wallNs)
      : new Array<undefined>(queryCount / 2).fill(undefined);
    if (!this.clockSpansSubmissions) for (const span of splitSpans) spansNs[span] = undefined;
    return { wallNs, spansNs };
  }

  /** Runs operations without caching their command buffer, and waits for them. */
  run(operations: Iterable<SingleOperation>): void {
    this.start(operations);
    this.queue.drain();
  }

  /** Submits operations without caching their command buffer, and does not wait. */
  start(operations: Iterable<SingleOperation>, queryCount = 0): Submission {
    const recording = this.record(operations, queryCount, "one-time");
    let submission: Submission | undefined;
    try {
      return (submission = this.queue.submit(recording.commandBuffer));
    } finally {
      recording.release(submission);
    }
  }

  destroy(): void {
    this.commands.destroy();
    this.queue.destroy();
    this.device.vk.vkDestroyQueryPool(this.device.handle, this.queryPool, null);
  }

  private findRecording(operations: readonly Operation[], queryCount: number): Recording {
    const recording = this.recordings.get(keyOfOperations(operations), () =>
      this.record(unroll(operations), queryCount, "reusable"),
    );
    this.recordings.trim(KEPT_RECORDINGS);
    return recording;
  }

  private record(
    operations: Iterable<SingleOperation>,
    queryCount: number,
    use: "one-time" | "reusable",
  ): Recording {
    const recording = new Recording(this.device, this.commands, use, this.queryPool);
    try {
      recording.resetQueries(queryCount);
      for (const operation of operations) recording.add(operation);
      recording.end();
    } catch (error) {
      recording.release();
      throw error;
    }
    return recording;
  }

  /** Records each part while the one before it runs. Returns the spans that it had to split. */
  private stream(operations: readonly Operation[], queryCount: number): number[] {
    const part: SingleOperation[] = [];
    const splitSpans: number[] = [];
    let queriesToReset = queryCount;
    let openSpan: number | undefined;
    for (const operation of unroll(operations)) {
      if (part.length >= (openSpan === undefined ? OPERATIONS_PER_SUBMISSION : OPERATIONS_PER_SPAN)) {
        this.start(part.splice(0), queriesToReset);
        queriesToReset = 0;
        if (openSpan !== undefined && splitSpans.at(-1) !== openSpan) splitSpans.push(openSpan);
        this.queue.drain(1);
      }
      part.push(operation);
      if (operation.kind === "timestamp") openSpan = openSpan === undefined ? operation.query / 2 : undefined;
    }
    this.start(part, queriesToReset);
    return splitSpans;
  }

  private reserveQueries(count: number): void {
    if (count <= this.queryCapacity) return;
    const { vk, handle } = this.device;
    const queryCount = Math.max(64, 2 * count);
    const info = structure("VkQueryPoolCreateInfo", { queryType: VK.QUERY_TYPE_TIMESTAMP, queryCount });
    const larger = createHandle((output) => vk.vkCreateQueryPool(handle, info, null, output));
    this.recordings.trim(0);
    vk.vkDestroyQueryPool(handle, this.queryPool, null);
    this.queryPool = larger;
    this.queryCapacity = queryCount;
  }

  private readSpans(queryCount: number, wallNs: number): (number | undefined)[] {
    const { vk, handle } = this.device;
    // The fence has passed, so waiting could only hang on a timestamp that was never written. That one stays zero.
    const ticks = new BigUint64Array(queryCount);
    vk.vkGetQueryPoolResults(
      handle,
      this.queryPool,
      0,
      queryCount,
      ticks.byteLength,
      ticks,
      8,
      VK.QUERY_RESULT_64_BIT,
    );
    const spans: (number | undefined)[] = [];
    for (let query = 0; query < queryCount; query += 2)
      spans.push(elapsedNs(ticks[query] ?? 0n, ticks[query + 1] ?? 0n, this.clock, wallNs));
    return spans;
  }
}
