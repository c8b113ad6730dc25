import { RecentCache } from "../common/recent-cache.ts";
import type { DeviceBuffer } from "./buffer.ts";
import { CommandAllocator } from "./command-allocator.ts";
import type { Device } from "./device.ts";
import { createHandle, structure } from "./ffi.ts";
import { keyOfOperations, unroll, type Operation, type SingleOperation } from "./operations.ts";
import { runPaced } from "./pacing.ts";
import { Queue, type Submission } from "./queue.ts";
import { Recording } from "./recording.ts";
import { elapsedNs, nanosecondsSince, type Timing } from "./timestamps.ts";
import { VK } from "./vulkan.generated.ts";

const KEPT_RECORDINGS = 16;

/**
 * Metal writes a timestamp only when its encoder ends. A copy needs one kind of encoder and a fill another, so one ends
 * between the two, whatever comes before and after them. `marker` has two words.
 */
function betweenEncoders(timestamp: SingleOperation, marker: DeviceBuffer): SingleOperation[] {
  return [
    { kind: "copy", from: { buffer: marker, offset: 0 }, to: { buffer: marker, offset: 4 }, size: 4 },
    timestamp,
    { kind: "fill", range: { buffer: marker, offset: 0, size: 4 }, word: 0 },
  ];
}

/** Runs lists of operations. Command buffers are cached, so a repeated list is not recorded again. */
export class Executor {
  readonly queue: Queue;
  readonly commands: CommandAllocator;
  private readonly recordings = new RecentCache<Recording>((recording) => recording.release());
  private queryPool: bigint | null = null;
  private queryCapacity = 0;

  /** `marker` gives a small buffer of the executor's own, for a driver that defers timestamps. */
  constructor(
    private readonly device: Device,
    private readonly marker: () => DeviceBuffer,
  ) {
    this.queue = new Queue(device);
    this.commands = new CommandAllocator(device);
  }

  /** Runs `operations` in short submissions, and waits for them. Their timestamps come in pairs. */
  execute(operations: readonly Operation[], onProgress?: (fraction: number) => void): Timing {
    return runPaced(operations, (part) => this.submit(part), onProgress);
  }

  /** Runs operations without caching their command buffer, and waits for them. */
  run(operations: Iterable<SingleOperation>): void {
    this.start(operations);
    this.queue.drain();
  }

  /** Submits operations without caching their command buffer, and does not wait. */
  start(operations: Iterable<SingleOperation>): Submission {
    const recording = this.record(operations, 0, "one-time");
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

  private submit(operations: readonly Operation[]): Timing {
    const queryCount = operations.reduce((count, { kind }) => count + Number(kind === "timestamp"), 0);
    const usedQueries = this.device.family.timestampValidBits > 0 ? queryCount : 0;
    let list = operations;
    if (usedQueries < queryCount) list = operations.filter(({ kind }) => kind !== "timestamp");
    else if (this.device.traits.defersTimestamps)
      list = operations.flatMap<Operation>((each) =>
        each.kind === "timestamp" ? betweenEncoders(each, this.marker()) : each,
      );
    this.reserveQueries(usedQueries);
    const recording = this.findRecording(list, usedQueries);
    const start = performance.now();
    try {
      this.queue.submit(recording.commandBuffer);
    } finally {
      this.queue.drain();
    }
    const wallNs = nanosecondsSince(start);
    return { wallNs, spansNs: usedQueries > 0 ? this.readSpans(queryCount, wallNs) : [] };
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
    const { vk, handle, family, physical, traits } = this.device;
    const { limits } = traits.timestampPeriodVaries ? physical.currentProperties() : physical.properties;
    const clock = { validBits: family.timestampValidBits, periodNs: limits.timestampPeriod };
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
      spans.push(elapsedNs(ticks[query] ?? 0n, ticks[query + 1] ?? 0n, clock, wallNs));
    return spans;
  }
}
