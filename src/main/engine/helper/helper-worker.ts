// The worker thread for the engine's slow computations, such as compiling. Stop can terminate it at any point.
import type { CompiledKernel } from "../../../compiler/base/compiled-kernel.ts";
import type { CompileOptions } from "../../../compiler/base/options.ts";
import { compile } from "../../../compiler/compile.ts";
import type { Reflection, ReflectOptions } from "../../../compiler/spirv/reader/reflect.ts";
import { collectBytes } from "../../../experiment/data/contents.ts";
import type { BufferContents, BufferSize } from "../../../experiment/data/contents.ts";
import type { ContentsSpec } from "../../../experiment/data/schema.ts";
import { compareBuffers } from "../../../experiment/tolerance.ts";
import type { Comparison, Tolerance } from "../../../protocol/reference.ts";
import type { Listing } from "../../../protocol/run.ts";
import { serveTasks } from "../../base/serve-tasks.ts";
import { withPatientJit } from "../../base/tiering.ts";
import type { ReportingShader, ReportRequest } from "../../device/shader-report.ts";
import { loadBuffer, suggestBuffer } from "../../inspect/load.ts";
import type { compareResults } from "../../reference/check.ts";
import type { ListingRequest } from "./listing.ts";
import { moduleShape, entrySignature } from "./module-shape.ts";
import type { ShaderTraits } from "./shader-traits.ts";
import type { workgroupUse, WorkgroupUse } from "./workgroup-use.ts";

const TASKS = {
  compile: (bytes: Uint8Array, options: CompileOptions): CompiledKernel =>
    withPatientJit(bytes.length, () => compile(bytes, options)),
  moduleShape,
  entrySignature,
  suggestBuffer,

  async reflect(
    bytes: Uint8Array,
    options: ReflectOptions,
  ): Promise<{ words: Uint32Array; reflection: Reflection }> {
    const { spirvWords } = await import("../../../compiler/spirv/reader/parse.ts");
    const { reflect } = await import("../../../compiler/spirv/reader/reflect.ts");
    const words = spirvWords(bytes);
    return { words, reflection: reflect(words, options) };
  },

  async addReport(bytes: Uint8Array, request: ReportRequest): Promise<ReportingShader | undefined> {
    const { spirvWords } = await import("../../../compiler/spirv/reader/parse.ts");
    return (await import("../../device/shader-report.ts")).addReport(spirvWords(bytes), request);
  },

  async shaderTraits(bytes: Uint8Array, _: undefined): Promise<ShaderTraits> {
    return (await import("./shader-traits.ts")).shaderTraits(bytes);
  },

  async workgroupUse(...values: Parameters<typeof workgroupUse>): Promise<WorkgroupUse> {
    return (await import("./workgroup-use.ts")).workgroupUse(...values);
  },

  async compareResults(...values: Parameters<typeof compareResults>): Promise<Comparison> {
    return (await import("../../reference/check.ts")).compareResults(...values);
  },

  async list(request: ListingRequest): Promise<Omit<Listing, "shader" | "diagnostics">> {
    return (await import("./listing.ts")).writeListing(request);
  },

  async measure(spec: ContentsSpec): Promise<BufferSize & Pick<BufferContents, "warnings" | "columns">> {
    const { shape, length, byteLength, warnings, columns } = await loadBuffer(spec);
    return { shape, length, byteLength, warnings, columns };
  },

  async compare(actual: Uint8Array, expected: ContentsSpec, tolerance?: Tolerance): Promise<Comparison> {
    return compareBuffers(actual, collectBytes(await loadBuffer(expected)), expected.type, { tolerance });
  },
};

export type HelperTasks = typeof TASKS;

serveTasks(TASKS);
