import type { DataType, NumberData } from "../../common/data-type.ts";
import type { BufferUse } from "../../compiler/describe/describe.ts";
import type { PushConstant } from "../../compiler/spirv/reader/addresses.ts";
import type { Block } from "../../compiler/spirv/reader/blocks.ts";
import {
  DESCRIPTOR_NOUNS,
  leastDescriptors,
  type ReflectedBinding,
} from "../../compiler/spirv/reader/descriptors.ts";
import type { Reflection } from "../../compiler/spirv/reader/reflect.ts";
import { NUMBER_FORMATS, type NumberType } from "../../experiment/data/number-types.ts";
import { declaredFields } from "../../experiment/data/struct-write.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import type { BindingInfo, KernelInfo, ParameterInfo } from "../../protocol/run.ts";
import type { BuiltKernel, DeclaredParameter } from "../toolchain/base/types.ts";
import type { Job } from "./engine.ts";
import { contentsOfBlock, contentsOfPointer, type ExpectedContents } from "./kernels/expected-contents.ts";

export interface BufferNeed
  extends
    Pick<BufferUse, "reads" | "writes" | "reach">,
    Pick<Block, "array" | "pointers">,
    Pick<ReflectedBinding, "image" | "descriptors" | "measuredArray"> {
  readonly name?: string;
  /** The type to use if `contents` gives none. */
  readonly element: NumberType;
  readonly minimumBytes?: number;
  readonly contents?: ExpectedContents;
}

/** A kernel's parameters, results and bindings, in one form for both WebAssembly and SPIR-V. */
export interface KernelInterface extends KernelInfo {
  readonly parameters: readonly (ParameterInfo & {
    readonly use?: BufferNeed;
    readonly number?: NumberData;
    readonly isLength?: boolean;
    readonly target?: PushConstant["target"];
  })[];
  readonly bindings: readonly (BufferNeed & BindingInfo)[];
  readonly foundAddresses?: Reflection["foundAddresses"];
  /** How many axes of the grid it looks at. */
  readonly dimensions: number;
  readonly isLinear?: boolean;
  /** A shader that reads its y in the grid, whatever the shape of its workgroup. */
  readonly readsRow?: boolean;
  readonly usesBarrier?: boolean;
  /** For CUDA: the block that its source shows, which is empty if it shows none, and whether it needs `shared`. */
  readonly cuda?: { readonly block: readonly number[]; readonly takesShared: boolean };
  /** Why no entry is described. */
  readonly undecided?: Diagnostic;
}

export function interfaceOf(job: Job, built: BuiltKernel, entry?: string): Promise<KernelInterface> {
  return built.format === "wasm" ? moduleInterface(job, built, entry) : shaderInterface(job, built, entry);
}

/** Far cheaper than a whole description. */
export async function parameterNamesOf(
  job: Job,
  built: BuiltKernel,
  entry?: string,
): Promise<(string | undefined)[]> {
  if (built.format === "spirv") {
    const { reflection } = await job.engine.kernels.ask(job, "reflect", built, { entry });
    return reflection.pushConstants.map(({ name }) => name);
  }
  const { exportName, names } = await job.engine.kernels.ask(job, "entrySignature", built, entry);
  return names.map((name, index) => signatureOf(built, exportName)[index]?.name || name);
}

export function signatureOf(
  { signatures }: BuiltKernel,
  exportName: string = "",
): readonly DeclaredParameter[] {
  return Object.hasOwn(signatures, exportName) ? signatures[exportName]! : [];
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
    isLinear,
    usesBarrier,
    undecided,
  } = await job.engine.kernels.ask(job, "moduleShape", built, name);
  const declared = signatureOf(built, entry?.exportName);
  const takesPointers = declared.some(({ type }) => type?.kind === "pointer");
  return {
    inputs: built.inputs,
    warnings: built.warnings,
    entries,
    entry: entry?.exportName,
    parameters: (entry?.params ?? []).map(({ type, name, pointer }, index) => {
      const { type: own, isLength, name: ownName } = declared[index] ?? {};
      // A kernel may take an address as an integer. Next to real pointers, only that type's name shows it.
      const mayBeAddress = own?.kind !== "number" || !takesPointers || /intptr/.test(own.name ?? "");
      const use =
        own?.kind === "pointer" ? declaredUse(declared[index]!, pointer) : mayBeAddress ? pointer : undefined;
      return {
        name: ownName || name,
        type,
        pointer: use !== undefined,
        use,
        isLength,
        ...(own && { declaration: spell(own) }),
        ...(own?.kind === "number" && { number: own, choices: choicesOf(own) }),
        ...(use && { fields: fieldsOfSingle(use) }),
      };
    }),
    results: entry?.results ?? [],
    bindings: buffers,
    isLinear,
    usesBarrier,
    dimensions,
    ...(built.language === "cuda" && { cuda: { block: built.hints?.block ?? [], takesShared } }),
    undecided,
  };
}

/** Where the source says which parameters are pointers, and to what, only their reads and writes are guessed. */
function declaredUse(parameter: DeclaredParameter, guessed?: BufferUse): BufferNeed {
  const { reads = true, writes = false, element = "u32", reach } = guessed ?? {};
  return { reads, writes, element, reach, contents: contentsOfPointer(parameter) };
}

function spell(type: DataType | undefined): string {
  if (type?.kind === "pointer")
    return type.name ?? `${type.isReadOnly ? "const " : ""}${spell(type.target)} *`;
  if (type?.kind === "array") return type.name ?? `${spell(type.element)}[${type.count}]`;
  return type ? (type.name ?? (type.kind === "number" ? type.number : type.kind)) : "void";
}

function choicesOf({ enumerators, meaning }: NumberData): ParameterInfo["choices"] {
  return meaning === "boolean" ? ["false", "true"].map((name, value) => ({ name, value })) : enumerators;
}

/** The fields of one struct that the kernel only reads, or those before a block's array. They are parameters in all but name. */
function fieldsOfSingle({ contents, reach = Infinity, reads, writes }: BufferNeed): BindingInfo["fields"] {
  if (contents?.header)
    return reads ? declaredFields(contents.header)?.filter(({ isRaw }) => !isRaw) : undefined;
  const isSingle = contents?.element.kind === "struct" && (contents.count === 1 || reach <= contents.stride);
  return isSingle && !writes ? declaredFields(contents.element)?.filter(({ isRaw }) => !isRaw) : undefined;
}

/** The numbers of the array at a block's end decide its plain type, if they have only one. */
export function needOfBlock(
  { layout, element }: Block,
  name: string,
  { type, reads = true, writes = true }: Partial<Pick<ReflectedBinding, "type" | "reads" | "writes">> = {},
): Pick<BufferNeed, "contents" | "element"> & Pick<BindingInfo, "fields"> {
  const contents = contentsOfBlock(layout, name, type === "uniform");
  const types = new Set((contents && declaredFields(contents.element))?.map((field) => field.type));
  const need = { contents, element: element ?? (types.size === 1 ? [...types][0]! : "u32") };
  return { ...need, fields: fieldsOfSingle({ ...need, reads, writes }) };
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
      number: { kind: "number", number: type, bytes: NUMBER_FORMATS[type].bytes },
      declaration: target ? "address" : type,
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
        ...needOfBlock(binding, binding.name, binding),
        list: binding.descriptors && {
          least: leastDescriptors(binding),
          isOpen: binding.descriptors.count === undefined,
        },
      })),
    foundAddresses: reflection.foundAddresses,
    readsRow: reflection.gridAxes === 2,
    workgroup: workgroupSpecIds.some((id) => id !== undefined) ? undefined : workgroup,
    dimensions: Math.max(1, workgroup.findLastIndex((size) => size > 1) + 1, ...bindings.map(axesWritten)),
  };
}

/** A shader usually has a thread for each texel that it writes. */
function axesWritten({ image, writes }: ReflectedBinding): number {
  if (!image || !writes) return 1;
  return { buffer: 1, "1D": 1, "1D array": 2, "2D": 2 }[image.view as string] ?? 3;
}
