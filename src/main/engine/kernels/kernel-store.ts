// This folder takes a kernel from its source to SPIR-V, and maps positions in the binary back to source lines.
// It also says what a kernel expects of its buffers, and whether a buffer agrees.
import { createHash } from "node:crypto";
import { RecentCache } from "../../../common/recent-cache.ts";
import type { CompiledKernel } from "../../../compiler/base/compiled-kernel.ts";
import { encodeMessage } from "../../../protocol/codec.ts";
import { DiskCache } from "../../base/disk-cache.ts";
import { cacheFolder } from "../../base/locations.ts";
import type { TaskThread } from "../../base/task-thread.ts";
import { kernelKeyOf } from "../../device/adaptation.ts";
import type { BuildRequest, BuiltKernel } from "../../toolchain/base/types.ts";
import { buildKernel } from "../../toolchain/build.ts";
import type { FileAccess } from "../files/access.ts";
import type { HelperTasks } from "../helper/helper-worker.ts";
import { inKernel } from "./positions.ts";

/** The helper's tasks that depend only on a kernel's bytes and some settings, and so can be cached. */
type Question =
  "addReport" | "compile" | "moduleShape" | "entrySignature" | "reflect" | "shaderTraits" | "workgroupUse";

/** The part of a job that a question needs. */
interface Asker {
  readonly signal: AbortSignal;
  readonly helper: TaskThread<HelperTasks>;
}

type Numbers = readonly (number | undefined)[];

const KEPT_REVISIONS = 32;
const KEPT_NUMBERS = 256;

const CACHE_BYTES = 32 * 2 ** 20;

/** The estimated size of a result, on top of its kernel's size. It limits the cache to a few hundred entries. */
const ENTRY_BYTES = 128 * 2 ** 10;

/** Builds and compiles kernels, and caches the results, in memory and on disk, so that neither a slider nor a second run recompiles. */
export class KernelStore {
  private readonly answers = new RecentCache<unknown>();
  private readonly numbers = new RecentCache<Numbers>();
  private readonly lastRuns = new RecentCache<CompiledKernel>();

  constructor(private readonly access: FileAccess) {}

  async build(request: Omit<BuildRequest, "mayRead">): Promise<BuiltKernel> {
    const mayRead = this.access.confined ? (file: string) => this.access.mayRead(file) : undefined;
    return buildKernel({ ...request, path: await this.access.forReading(request.path), mayRead });
  }

  async ask<Asked extends Question>(
    { signal, helper }: Asker,
    question: Asked,
    built: BuiltKernel,
    settings: Parameters<HelperTasks[Asked]>[1],
  ): Promise<Awaited<ReturnType<HelperTasks[Asked]>>> {
    const { bytes } = built;
    const key = keyOf(built, [question, settings]);
    const values = [bytes, settings] as Parameters<HelperTasks[Asked]>;
    const disk = new DiskCache(cacheFolder());
    let answer = this.answers.find(key) ?? disk.read("shader", key);
    if (answer === undefined) {
      answer = await inKernel(built, () => helper.call({ signal }, question, ...values));
      if (answer !== undefined) disk.write("shader", key, answer);
    }
    this.answers.set(key, answer, ENTRY_BYTES + bytes.length);
    this.answers.trim(Infinity, CACHE_BYTES);
    return answer as Awaited<ReturnType<HelperTasks[Asked]>>;
  }

  /** Those of `numbers` that have been the same each time that this kernel was used in this `setting`. */
  steadyNumbers(built: BuiltKernel, setting: unknown, numbers: Numbers): Numbers {
    const key = keyOf(built, setting);
    const earlier = this.numbers.find(key) ?? numbers;
    const steady = this.numbers.set(
      key,
      numbers.map((number, at) => (number === earlier[at] ? number : undefined)),
    );
    this.numbers.trim(KEPT_NUMBERS);
    return steady;
  }

  /** The recompiled form of `kernel` that last ran, as `noteRun` recorded it. */
  lastRunOf(kernel: CompiledKernel): CompiledKernel | undefined {
    return this.lastRuns.find(kernelKeyOf(kernel));
  }

  noteRun(kernel: CompiledKernel, ran: CompiledKernel): void {
    this.lastRuns.set(kernelKeyOf(kernel), ran, ran.spirv.byteLength + ran.sourceMap.byteLength);
    this.lastRuns.trim(KEPT_REVISIONS, CACHE_BYTES);
  }
}

function keyOf({ bytes }: BuiltKernel, settings: unknown): string {
  return createHash("sha256").update(encodeMessage(settings)).update(bytes).digest("hex");
}
