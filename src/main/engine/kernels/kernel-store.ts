import { createHash } from "node:crypto";
import type { CompiledKernel } from "../../../compiler/compiled-kernel.ts";
import type { CompileOptions } from "../../../compiler/options.ts";
import { encodeMessage } from "../../../protocol/codec.ts";
import type { Defines } from "../../../protocol/source.ts";
import type { TaskThread } from "../../tasks/thread.ts";
import { buildKernel } from "../../toolchain/build.ts";
import type { BuiltKernel } from "../../toolchain/types.ts";
import type { FileAccess } from "../files/access.ts";
import type { HelperTasks } from "../helper-worker.ts";
import { RecentValues } from "../recent-values.ts";
import type { ModuleShape } from "./module-shape.ts";
import { inKernel } from "./positions.ts";

const CACHE_BYTES = 16 * 2 ** 20;

/** What an entry costs beside its code: its key, its layout and its objects. */
const ENTRY_BYTES = 64 * 2 ** 10;

/** Takes a kernel from its source to SPIR-V, and remembers the results, so that a slider recompiles nothing. */
export class KernelStore {
  private readonly shapes = new RecentValues<ModuleShape>(CACHE_BYTES);
  private readonly kernels = new RecentValues<CompiledKernel>(CACHE_BYTES);

  constructor(
    private readonly access: FileAccess,
    private readonly helper: TaskThread<HelperTasks>,
  ) {}

  async build(signal: AbortSignal, path: string, text?: string, defines?: Defines): Promise<BuiltKernel> {
    const mayRead = this.access.confined ? (file: string) => this.access.mayRead(file) : undefined;
    return buildKernel({ path: await this.access.forReading(path), text, defines, signal, mayRead });
  }

  async shape(signal: AbortSignal, built: BuiltKernel, entry?: string): Promise<ModuleShape> {
    const key = digest(built.bytes, entry);
    const shape =
      this.shapes.get(key) ??
      (await inKernel(built, () => this.helper.call({ signal }, "moduleShape", built.bytes, entry)));
    this.shapes.set(key, shape, ENTRY_BYTES);
    return shape;
  }

  async compile(signal: AbortSignal, built: BuiltKernel, options: CompileOptions): Promise<CompiledKernel> {
    const key = digest(built.bytes, options);
    const kernel =
      this.kernels.get(key) ??
      (await inKernel(built, () => this.helper.call({ signal }, "compile", built.bytes, options)));
    this.kernels.set(key, kernel, kernel.spirv.byteLength + kernel.sourceMap.byteLength + ENTRY_BYTES);
    return kernel;
  }
}

function digest(bytes: Uint8Array, settings: unknown): string {
  return createHash("sha256")
    .update(bytes)
    .update(`/${bytes.length}/${encodeMessage(settings)}`)
    .digest("hex");
}
