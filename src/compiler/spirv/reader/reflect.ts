// This folder reads SPIR-V that any tool wrote. A shader step has no layout from our compiler, so reflection finds
// the bindings, push constants and workgroup that it needs. The same parser serves the disassembler.
import type { Triple } from "../../base/target.ts";
import { enumerant } from "../format/grammar.ts";
import { traceAddresses, type AddressUses } from "./addresses.ts";
import { Annotations } from "./annotations.ts";
import { evaluateConstants, type Specialization } from "./constants.ts";
import { describeDescriptor, mergeAliases, type ReflectedBinding } from "./descriptors.ts";
import { chooseEntryPoint, computeEntryPoints, workgroupOf } from "./entry-point.ts";
import { reachableCode } from "./flow.ts";
import { findGridAxes } from "./grid-axes.ts";
import { indexByResult } from "./operands.ts";
import { malformed, parseInstructions, readString, versionOf, type SpirvInstruction } from "./parse.ts";
import { arrayLength, layOutTypes, type SpirvType, type ScalarType } from "./types.ts";
import { usedVariables } from "./usage.ts";

export interface ReflectOptions {
  /** By default `main`, or the only one. */
  readonly entry?: string;
  readonly specialization?: Specialization;
}

export interface SpecConstant {
  readonly id: number;
  readonly name: string;
  readonly type: ScalarType | "bool";
  /** Its low 32 bits. */
  readonly bits: number;
}

/** What a host must know to run a compute shader. */
export interface Reflection extends AddressUses {
  readonly version: readonly [major: number, minor: number];
  readonly entry: string;
  readonly entries: readonly string[];
  readonly workgroup: Triple;
  /** For each axis, the specialization constant that sets it. */
  readonly workgroupSpecIds: readonly (number | undefined)[];
  /** How many axes of its place in the grid it reads, where that can be told. */
  readonly gridAxes?: number;
  /** Not counting the padding that a driver may add. */
  readonly workgroupMemoryBytes: number;
  readonly bindings: readonly ReflectedBinding[];
  readonly pushConstantBytes: number;
  readonly specConstants: readonly SpecConstant[];
  /** The length of an array that specialization has left with no elements, or fewer. */
  readonly badArrayLength?: number;
  readonly capabilities: readonly string[];
  readonly extensions: readonly string[];
}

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

  const annotations = new Annotations(instructions);
  const constants = evaluateConstants(instructions, annotations, options.specialization ?? {});
  const types = layOutTypes(instructions, annotations, constants);
  const code = reachableCode(instructions, entry.id);
  const module = { code, definitions, annotations, constants, types };
  const usages = usedVariables(code, definitions, constants);
  const axes = workgroupOf(entry, instructions, annotations, constants);

  const bindings: ReflectedBinding[] = [];
  let pushConstants: SpirvType = { bytes: 0 };
  let workgroupMemoryBytes = 0;
  for (const variable of named("OpVariable")) {
    const storage = enumerant("StorageClass", variable.operands[0]).name;
    const pointee = definitions.get(definitions.get(variable.type)?.operands[1] ?? 0);
    if (!pointee) throw malformed("a variable has no type", variable.offset);
    const type = types.get(pointee.result) ?? { bytes: 0 };
    const usage = usages.get(variable.result);
    if (storage === "Workgroup" && usage) workgroupMemoryBytes += type.bytes;
    if (storage === "PushConstant" && (usage || entries.length === 1)) pushConstants = type;
    if (DESCRIPTOR_CLASSES.includes(storage) && (usage || pointee.name === "OpTypeStruct"))
      bindings.push(describeDescriptor(variable, pointee, usage, module));
  }

  return {
    version: versionOf(words),
    entry: entry.name,
    entries: entries.map(({ name }) => name),
    workgroup: [Number(axes[0]!.bits), Number(axes[1]!.bits), Number(axes[2]!.bits)],
    workgroupSpecIds: axes.map(({ specId }) => specId),
    gridAxes: findGridAxes(module),
    workgroupMemoryBytes,
    bindings: mergeAliases(bindings),
    ...traceAddresses(module, pushConstants, capabilities.includes("PhysicalStorageBufferAddresses")),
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
