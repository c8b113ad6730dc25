// This folder reads SPIR-V that any tool wrote. A shader step has no layout from our compiler, so reflection finds
// the bindings, push constants and workgroup that it needs. The same parser serves the disassembler.
import { CompileError } from "../../base/errors.ts";
import type { Triple } from "../../base/target.ts";
import { enumerant } from "../format/grammar.ts";
import { Annotations } from "./annotations.ts";
import { evaluateConstants, type Specialization } from "./constants.ts";
import { chooseEntryPoint, computeEntryPoints, workgroupOf } from "./entry-point.ts";
import { indexByResult } from "./operands.ts";
import { malformed, parseInstructions, readString, versionOf, type SpirvInstruction } from "./parse.ts";
import { arrayLength, layOutTypes, scalarsOf, type DataType, type Scalar, type ScalarType } from "./types.ts";
import { usedVariables, type Usage } from "./usage.ts";

export interface ReflectOptions {
  /** By default `main`, or the only one. */
  readonly entry?: string;
  readonly specialization?: Specialization;
}

/** One that the entry neither reads nor writes need not be bound. */
export interface ReflectedBinding extends Readonly<Pick<Usage, "reads" | "writes">> {
  readonly set: number;
  readonly binding: number;
  readonly type: "storage" | "uniform";
  readonly name: string;
  /** What the block needs apart from an array of unknown length. */
  readonly minimumBytes: number;
  /** The type of its numbers, if they all have one. */
  readonly element?: ScalarType;
  /** Where its array of unknown length lies, if the shader asks for that length. */
  readonly measuredArray?: { readonly offset: number; readonly stride: number };
}

export interface SpecConstant {
  readonly id: number;
  readonly name: string;
  readonly type: ScalarType | "bool";
  /** Its low 32 bits. */
  readonly bits: number;
}

/** What a host must know to run a compute shader. */
export interface Reflection {
  readonly version: readonly [major: number, minor: number];
  readonly entry: string;
  readonly entries: readonly string[];
  readonly workgroup: Triple;
  /** For each axis, the specialization constant that sets it. */
  readonly workgroupSpecIds: readonly (number | undefined)[];
  /** Not counting the padding that a driver may add. */
  readonly workgroupMemoryBytes: number;
  readonly bindings: readonly ReflectedBinding[];
  readonly pushConstants: readonly Scalar[];
  readonly pushConstantBytes: number;
  readonly specConstants: readonly SpecConstant[];
  /** The length of an array that specialization has left with no elements, or fewer. */
  readonly badArrayLength?: number;
  readonly capabilities: readonly string[];
  readonly extensions: readonly string[];
}

const NOT_BINDABLE: Readonly<Record<string, string>> = {
  OpTypeImage: "an image or a texel buffer",
  OpTypeSampler: "a sampler",
  OpTypeSampledImage: "a texture",
  OpTypeArray: "an array of descriptors",
  OpTypeRuntimeArray: "an array of descriptors",
};
const DESCRIPTOR_CLASSES = ["StorageBuffer", "Uniform", "UniformConstant"];

/** Reads a compute shader's interface. A shader that is malformed or cannot be bound is a `CompileError`. */
export function reflect(words: Uint32Array, options: ReflectOptions = {}): Reflection {
  const instructions = parseInstructions(words);
  const named = (name: string): SpirvInstruction[] => instructions.filter((each) => each.name === name);
  const entries = computeEntryPoints(instructions);
  const entry = chooseEntryPoint(entries, options.entry);
  const definitions = indexByResult(instructions);
  if (
    definitions.get(entry.id)?.name !== "OpFunction" ||
    named("OpFunction").length !== named("OpFunctionEnd").length
  ) {
    throw malformed("its code is missing or cut short");
  }
  const capabilities = named("OpCapability").map(({ operands }) => enumerant("Capability", operands[0]).name);
  if (capabilities.includes("PhysicalStorageBufferAddresses")) {
    throw cannotBind("the shader reaches buffers by device address (buffer_reference)");
  }

  const annotations = new Annotations(instructions);
  const constants = evaluateConstants(instructions, annotations, options.specialization ?? {});
  const types = layOutTypes(instructions, annotations, constants);
  const usages = usedVariables(instructions, definitions, entry.id);
  const axes = workgroupOf(entry, instructions, annotations, constants);

  const bindings: ReflectedBinding[] = [];
  let pushConstants: DataType = { bytes: 0 };
  let workgroupMemoryBytes = 0;
  for (const variable of named("OpVariable")) {
    const storage = enumerant("StorageClass", variable.operands[0]).name;
    const pointee = definitions.get(definitions.get(variable.type)?.operands[1] ?? 0);
    if (!pointee) throw malformed("a variable has no type", variable.offset);
    const type = types.get(pointee.result) ?? { bytes: 0 };
    const usage = usages.get(variable.result);
    if (storage === "Workgroup" && usage) workgroupMemoryBytes += type.bytes;
    if (storage === "PushConstant" && (usage || entries.length === 1)) pushConstants = type;
    if (DESCRIPTOR_CLASSES.includes(storage) && (usage || pointee.name === "OpTypeStruct")) {
      const { isMeasured, ...access } = usage ?? {};
      const last = isMeasured ? type.members?.at(-1) : undefined;
      const measuredArray = last?.type.items && { offset: last.offset, stride: last.type.items.stride };
      bindings.push({
        ...describeDescriptor(variable, pointee, type, annotations),
        ...access,
        measuredArray,
      });
    }
  }

  return {
    version: versionOf(words),
    entry: entry.name,
    entries: entries.map(({ name }) => name),
    workgroup: [Number(axes[0]!.bits), Number(axes[1]!.bits), Number(axes[2]!.bits)],
    workgroupSpecIds: axes.map(({ specId }) => specId),
    workgroupMemoryBytes,
    bindings: mergeAliases(bindings),
    pushConstants: scalarsOf(pushConstants),
    pushConstantBytes: 4 * Math.ceil(pushConstants.bytes / 4),
    specConstants: [...constants].flatMap(([result, { specId: id, bits = 0n }]) => {
      const { name, type: typeId } = definitions.get(result)!;
      // An operation that picks a part of a composite passes that part's id on.
      if (id === undefined || name === "OpSpecConstantOp") return [];
      const type = definitions.get(typeId)?.name === "OpTypeBool" ? "bool" : types.get(typeId)?.scalar;
      return type ? { id, name: annotations.name(result), type, bits: Number(BigInt.asUintN(32, bits)) } : [];
    }),
    badArrayLength: named("OpTypeArray")
      .map(({ operands }) => arrayLength(constants.get(operands[1] ?? 0)))
      .find((length = 1) => length < 1),
    capabilities,
    extensions: named("OpExtension").map(({ operands }) => readString(operands, 0)[0]),
  };
}

function cannotBind(problem: string): CompileError {
  return new CompileError(
    `${problem}, which cannot be bound`,
    undefined,
    "use a `buffer` or `uniform` block",
  );
}

function describeDescriptor(
  variable: SpirvInstruction,
  block: SpirvInstruction,
  { bytes, scalar, members }: DataType,
  annotations: Annotations,
): ReflectedBinding {
  const set = annotations.decoration("DescriptorSet", variable.result) ?? 0;
  const binding = annotations.decoration("Binding", variable.result);
  if (binding === undefined) throw malformed("a descriptor has no binding", variable.offset);
  const onlyMember = members?.length === 1 ? annotations.name(block.result, 0) : "";
  const name = annotations.name(variable.result) || onlyMember || annotations.name(block.result);
  if (block.name !== "OpTypeStruct") {
    const what = NOT_BINDABLE[block.name] ?? `an ${block.name}`;
    throw cannotBind(`binding ${set}:${binding}${name && ` ("${name}")`} is ${what}`);
  }
  const isStorage =
    enumerant("StorageClass", variable.operands[0]).name === "StorageBuffer" ||
    annotations.decoration("BufferBlock", block.result) !== undefined;
  const type = isStorage ? "storage" : "uniform";
  return { set, binding, type, name, minimumBytes: bytes, element: scalar, reads: false, writes: false };
}

/** Several blocks may view one binding. */
function mergeAliases(bindings: readonly ReflectedBinding[]): ReflectedBinding[] {
  const merged = new Map<string, ReflectedBinding>();
  for (const next of bindings.toSorted((a, b) => a.set - b.set || a.binding - b.binding)) {
    const slot = `${next.set}:${next.binding}`;
    const first = merged.get(slot) ?? next;
    if (first.type !== next.type) throw cannotBind(`binding ${slot} is both a storage and a uniform buffer`);
    merged.set(slot, {
      ...first,
      reads: first.reads || next.reads,
      writes: first.writes || next.writes,
      minimumBytes: Math.max(first.minimumBytes, next.minimumBytes),
      measuredArray: [first, next]
        .flatMap((view) => view.measuredArray ?? [])
        .sort((a, b) => a.stride - b.stride)[0],
    });
  }
  return [...merged.values()];
}
