import type { BufferUse } from "../../compiler/describe/describe.ts";
import type { PushConstant } from "../../compiler/spirv/reader/addresses.ts";
import type { Block } from "../../compiler/spirv/reader/blocks.ts";
import {
  DESCRIPTOR_NOUNS,
  leastDescriptors,
  type ReflectedBinding,
} from "../../compiler/spirv/reader/descriptors.ts";
import type { Reflection } from "../../compiler/spirv/reader/reflect.ts";
import type { NumberType } from "../../experiment/data/number-types.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import type { BindingInfo, KernelInfo, ParameterInfo } from "../../protocol/run.ts";
import type { BuiltKernel, DeclaredParameter } from "../toolchain/base/types.ts";
import type { Job } from "./engine.ts";

export interface BufferNeed
  extends
    Pick<BufferUse, "reads" | "writes">,
    Pick<Block, "array" | "pointers">,
    Pick<ReflectedBinding, "image" | "descriptors"> {
  readonly name?: string;
  readonly element: NumberType;
  readonly minimumBytes?: number;
  readonly bytesPerThread?: number;
}

/** A kernel's parameters, results and bindings, in one form for both WebAssembly and SPIR-V. */
export interface KernelInterface extends KernelInfo {
  readonly parameters: readonly (ParameterInfo & {
    readonly use?: BufferNeed;
    readonly target?: PushConstant["target"];
  })[];
  readonly bindings: readonly (BufferNeed & BindingInfo)[];
  readonly foundAddresses?: Reflection["foundAddresses"];
  /** How many axes of the grid it looks at. */
  readonly dimensions: number;
  /** For CUDA: the block that its source shows, which is empty if it shows none, and whether it needs `shared`. */
  readonly cuda?: { readonly block: readonly number[]; readonly takesShared: boolean };
  /** Why no entry is described. */
  readonly undecided?: Diagnostic;
}

export function interfaceOf(job: Job, built: BuiltKernel, entry?: string): Promise<KernelInterface> {
  return built.format === "wasm" ? moduleInterface(job, built, entry) : shaderInterface(job, built, entry);
}

export function slotOf({ set, binding }: { readonly set: number; readonly binding: number }): string {
  return `${set}:${binding}`;
}

/** HLSL is built for one entry, so reflection cannot tell which others its source has. */
export function checkSourceEntry({ entries }: BuiltKernel, name: string | undefined): void {
  if (!entries || entries.includes(name ?? "main") || (name === undefined && entries.length === 1)) return;
  throw new ScoriaError({
    message: `the shader has no entry point "${name ?? "main"}"`,
    help: `set "entry" to one of: ${entries.join(", ")}`,
  });
}

async function moduleInterface(job: Job, built: BuiltKernel, name?: string): Promise<KernelInterface> {
  const {
    entries,
    entry,
    buffers,
    dimensions,
    takesShared = false,
    undecided,
  } = await job.engine.kernels.ask(job, "moduleShape", built, name);
  const declared = built.signatures[entry?.exportName ?? ""] ?? [];
  return {
    inputs: built.inputs,
    warnings: built.warnings,
    entries,
    entry: entry?.exportName,
    parameters: (entry?.params ?? []).map(({ type, name, pointer }, index) => {
      const use = declaredUse(declared[index]?.type, pointer);
      return { name: declared[index]?.name || name, type, pointer: use !== undefined, use };
    }),
    results: entry?.results ?? [],
    bindings: buffers,
    dimensions,
    ...(built.language === "cuda" && { cuda: { block: built.hints?.block ?? [], takesShared } }),
    undecided,
  };
}

/** Where the source says which parameters are pointers, and to what, only their reads and writes are guessed. */
function declaredUse(type: DeclaredParameter["type"], guessed?: BufferUse): BufferNeed | undefined {
  if (type?.kind !== "pointer") return type ? undefined : guessed;
  const { reads = true, writes = false } = guessed ?? {};
  const element = type.target?.kind === "number" ? type.target.number : (guessed?.element ?? "u32");
  return { reads, writes, element, bytesPerThread: type.target?.bytes };
}

async function shaderInterface(job: Job, built: BuiltKernel, name?: string): Promise<KernelInterface> {
  if (name !== undefined) checkSourceEntry(built, name);
  const { reflection } = await job.engine.kernels.ask(job, "reflect", built, { entry: name });
  const { entries, entry, pushConstants, bindings, workgroup, workgroupSpecIds } = reflection;
  return {
    inputs: built.inputs,
    warnings: built.warnings,
    entries: built.entries ?? entries,
    entry,
    parameters: pushConstants.map(({ name, type, pointee, target }) => ({
      name,
      type: `${type.startsWith("f") ? "f" : "i"}${type.endsWith("64") ? 64 : 32}`,
      pointer: target !== undefined,
      // An integer that is added to an address is traced as one too.
      target:
        pointee === undefined && /offset|stride|index|count|size|length/i.test(name) ? undefined : target,
    })),
    results: [],
    bindings: bindings
      .filter(({ reads, writes }) => reads || writes)
      .map((binding) => ({
        ...binding,
        slot: slotOf(binding),
        noun: DESCRIPTOR_NOUNS[binding.type],
        element: binding.element ?? "u32",
        list: binding.descriptors && {
          least: leastDescriptors(binding),
          isOpen: binding.descriptors.count === undefined,
        },
      })),
    foundAddresses: reflection.foundAddresses,
    workgroup: workgroupSpecIds.some((id) => id !== undefined) ? undefined : workgroup,
    dimensions: Math.max(1, workgroup.findLastIndex((size) => size > 1) + 1, ...bindings.map(axesWritten)),
  };
}

/** A shader usually has a thread for each texel that it writes. */
function axesWritten({ image, writes }: ReflectedBinding): number {
  if (!image || !writes) return 1;
  return { buffer: 1, "1D": 1, "1D array": 2, "2D": 2 }[image.view as string] ?? 3;
}
