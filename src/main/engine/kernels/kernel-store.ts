// This folder takes a kernel from its source to SPIR-V, and maps positions in the binary back to source lines.
import { createHash } from "node:crypto";
import { RecentCache } from "../../../common/recent-cache.ts";
import { encodeMessage } from "../../../protocol/codec.ts";
import type { Defines } from "../../../protocol/source.ts";
import type { TaskThread } from "../../base/task-thread.ts";
import type { BuiltKernel } from "../../toolchain/base/types.ts";
import { buildKernel } from "../../toolchain/build.ts";
import type { FileAccess } from "../files/access.ts";
import type { HelperTasks } from "../helper/helper-worker.ts";
import { inKernel } from "./positions.ts";

/** The helper's tasks that depend only on a kernel's bytes and some settings, and so can be cached. */
type Question = "addLoopCheck" | "compile" | "moduleShape" | "parameterTypes" | "reflect";

const CACHE_BYTES = 32 * 2 ** 20;

/** The estimated size of a result, on top of its kernel's size. It limits the cache to a few hundred entries. */
const ENTRY_BYTES = 128 * 2 ** 10;

/** Builds and compiles kernels, and caches the results, so that dragging a slider recompiles nothing. */
export class KernelStore {
  private readonly answers = new RecentCache<unknown>();

  constructor(
    private readonly access: FileAccess,
    private readonly helper: TaskThread<HelperTasks>,
  ) {}

  async build(signal: AbortSignal, path: string, text?: string, defines?: Defines): Promise<BuiltKernel> {
    const mayRead = this.access.confined ? (file: string) => this.access.mayRead(file) : undefined;
    return buildKernel({ path: await this.access.forReading(path), text, defines, signal, mayRead });
  }

  async ask<Asked extends Question>(
    signal: AbortSignal,
    question: Asked,
    built: BuiltKernel,
    settings: Parameters<HelperTasks[Asked]>[1],
  ): Promise<Awaited<ReturnType<HelperTasks[Asked]>>> {
    const { bytes } = built;
    const key = createHash("sha256")
      .update(encodeMessage([question, settings]))
      .update(bytes)
      .digest("hex");
    const values = [bytes, settings] as Parameters<HelperTasks[Asked]>;
    const answer =
      this.answers.find(key) ??
      (await inKernel(built, () => this.helper.call({ signal }, question, ...values)));
    this.answers.set(key, answer, ENTRY_BYTES + bytes.length);
    this.answers.trim(Infinity, CACHE_BYTES);
    return answer as Awaited<ReturnType<HelperTasks[Asked]>>;
  }
}
