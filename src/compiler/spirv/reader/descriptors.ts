import { CompileError } from "../../base/errors.ts";
import { enumerant } from "../format/grammar.ts";
import type { Annotations } from "./annotations.ts";
import { describeBlock, type Block } from "./blocks.ts";
import type { Constant } from "./constants.ts";
import { malformed, type SpirvInstruction } from "./parse.ts";
import { arrayLength, type SpirvType } from "./types.ts";
import { accessOf, type Access, type Usage } from "./usage.ts";

/** Each type of descriptor, as a message names it. */
export const DESCRIPTOR_NOUNS = {
  storage: "a storage buffer",
  uniform: "a uniform buffer",
  "storage-image": "a storage image",
  texture: "a texture",
  sampler: "a sampler",
  combined: "a texture with a sampler",
  "storage-texels": "a storage texel buffer",
  "uniform-texels": "a uniform texel buffer",
} as const;

export type DescriptorType = keyof typeof DESCRIPTOR_NOUNS;
export type ImageView = "1D" | "2D" | "3D" | "cube" | "1D array" | "2D array" | "cube array" | "buffer";

export interface ReflectedImage {
  readonly view: ImageView;
  /** What the shader reads and writes, whatever the format. */
  readonly numbers: "float" | "int" | "uint";
  /** SPIR-V's name for the format, if the shader declares one. */
  readonly format?: string;
}

/** One that the entry neither reads nor writes need not be bound. */
export interface ReflectedBinding extends Readonly<Access>, Block {
  readonly set: number;
  readonly binding: number;
  readonly type: DescriptorType;
  readonly name: string;
  /** Where its array of unknown length lies, if the shader asks for that length. */
  readonly measuredArray?: Block["array"];
  readonly image?: ReflectedImage;
  /** For a separate texture, the samplers that it is combined with. */
  readonly samplers?: readonly { readonly set: number; readonly binding: number }[];
  /** For an array of descriptors. */
  readonly descriptors?: {
    /** Absent if the shader leaves it open. */
    readonly count?: number;
    readonly isIndexed: boolean;
    /** What is done to the elements that have a constant index, and to the rest. */
    readonly named: Readonly<Record<number, Readonly<Access>>>;
    readonly others: Readonly<Access>;
  };
}

interface Module {
  readonly definitions: ReadonlyMap<number, SpirvInstruction>;
  readonly annotations: Annotations;
  readonly constants: ReadonlyMap<number, Constant>;
  readonly types: ReadonlyMap<number, SpirvType>;
}

const VIEWS: Readonly<Record<string, ImageView>> = {
  "1D": "1D",
  "2D": "2D",
  "3D": "3D",
  Cube: "cube",
  Buffer: "buffer",
};
const UNUSED: Access = { reads: false, writes: false };

function cannotBind(subject: string, what: string, help: string): CompileError {
  return new CompileError(`${subject} is ${what}, which cannot be bound`, undefined, help);
}

function describeImage(
  { operands }: SpirvInstruction,
  { types }: Module,
  subject: string,
): Pick<ReflectedBinding, "type" | "image"> {
  const [sampledType = 0, dimensions, , isArrayed, isMultisampled, sampling, formatNumber] = operands;
  const dimension = enumerant("Dim", dimensions).name;
  const scalar = types.get(sampledType)?.scalar ?? "";
  const plain = VIEWS[dimension];
  if (!plain || (isArrayed && (plain === "3D" || plain === "buffer")))
    throw cannotBind(subject, `a ${dimension} image${isArrayed ? " array" : ""}`, "use a 1D, 2D or 3D image");
  if (isMultisampled)
    throw cannotBind(subject, "a multisampled image", "use an image array, with a layer for each sample");
  if (!scalar.endsWith("32"))
    throw cannotBind(subject, `an image of ${scalar}`, "use an image of floats, ints or uints");
  const isStorage = sampling === 2;
  const image: ReflectedImage = {
    view: isArrayed ? (`${plain} array` as ImageView) : plain,
    numbers: scalar === "f32" ? "float" : scalar === "i32" ? "int" : "uint",
    ...(formatNumber ? { format: enumerant("ImageFormat", formatNumber).name } : {}),
  };
  if (plain === "buffer") return { type: isStorage ? "storage-texels" : "uniform-texels", image };
  return { type: isStorage ? "storage-image" : "texture", image };
}

function describeKind(
  variable: SpirvInstruction,
  type: SpirvInstruction,
  module: Module,
  subject: string,
): Pick<ReflectedBinding, "type" | "image"> {
  const { definitions, annotations } = module;
  if (type.name === "OpTypeSampler") return { type: "sampler" };
  if (type.name === "OpTypeImage") return describeImage(type, module, subject);
  const sampled = definitions.get(type.operands[0] ?? 0);
  if (type.name === "OpTypeSampledImage" && sampled?.name === "OpTypeImage") {
    const described = describeImage(sampled, module, subject);
    return described.type === "texture" ? { ...described, type: "combined" } : described;
  }
  if (type.name.endsWith("Array"))
    throw cannotBind(subject, "an array of arrays of descriptors", "use one array");
  if (type.name !== "OpTypeStruct") {
    const what = type.name.includes("AccelerationStructure")
      ? "an acceleration structure"
      : `an ${type.name}`;
    throw cannotBind(subject, what, "use buffers, images and samplers");
  }
  const isStorage =
    enumerant("StorageClass", variable.operands[0]).name === "StorageBuffer" ||
    annotations.decoration("BufferBlock", type.result) !== undefined;
  return { type: isStorage ? "storage" : "uniform" };
}

function describeArray(count: number | undefined, usage: Usage): ReflectedBinding["descriptors"] {
  const indices = [...usage.accesses.keys()].filter((index) => index !== undefined);
  return {
    count,
    isIndexed: usage.isIndexed ?? false,
    named: Object.fromEntries(indices.map((index) => [index, accessOf(usage, index)])),
    others: accessOf(usage, -1),
  };
}

/** `pointee` is the variable's type, and `usage` is absent if the entry leaves it alone. */
export function describeDescriptor(
  variable: SpirvInstruction,
  pointee: SpirvInstruction,
  usage: Usage | undefined,
  module: Module,
): ReflectedBinding {
  const { definitions, annotations, constants, types } = module;
  const placeOf = (id: number): { set: number; binding: number } => {
    const binding = annotations.decoration("Binding", id);
    if (binding === undefined) throw malformed("a descriptor has no binding", variable.offset);
    return { set: annotations.decoration("DescriptorSet", id) ?? 0, binding };
  };
  const { set, binding } = placeOf(variable.result);
  const isArray = pointee.name.endsWith("Array");
  const single = isArray ? definitions.get(pointee.operands[0] ?? 0) : pointee;
  if (!single) throw malformed("an array has no type", pointee.offset);
  const layout = types.get(single.result) ?? { bytes: 0 };
  const onlyMember = layout.members?.length === 1 ? annotations.name(single.result, 0) : "";
  const name = annotations.name(variable.result) || onlyMember || annotations.name(single.result);
  const subject = `binding ${set}:${binding}${name && ` ("${name}")`}`;
  const kind = describeKind(variable, single, module, subject);
  if (usage?.isCompared)
    throw cannotBind(
      subject,
      "sampled with a depth comparison",
      "sample it plainly, and compare in the shader",
    );
  const block = describeBlock(layout, types);
  const count =
    pointee.name === "OpTypeArray" ? arrayLength(constants.get(pointee.operands[1] ?? 0)) : undefined;
  return {
    set,
    binding,
    name,
    ...kind,
    ...block,
    ...(usage ? accessOf(usage) : UNUSED),
    measuredArray: usage?.isMeasured ? block.array : undefined,
    ...(usage && kind.type === "texture" && { samplers: Array.from(usage.samplers, placeOf) }),
    ...(usage && isArray && { descriptors: describeArray(count, usage) }),
  };
}

/** The fewest descriptors that a binding can be given. */
export function leastDescriptors({ descriptors }: Pick<ReflectedBinding, "descriptors">): number {
  return descriptors?.count ?? Math.max(0, ...Object.keys(descriptors?.named ?? {}).map(Number)) + 1;
}

/** Several variables may view one binding. */
export function mergeAliases(bindings: readonly ReflectedBinding[]): ReflectedBinding[] {
  const merged = new Map<string, ReflectedBinding>();
  for (const next of bindings.toSorted((a, b) => a.set - b.set || a.binding - b.binding)) {
    const slot = `${next.set}:${next.binding}`;
    const first = merged.get(slot);
    merged.set(slot, first ? merge(first, next, `binding ${slot}`) : next);
  }
  return [...merged.values()];
}

function merge(first: ReflectedBinding, next: ReflectedBinding, subject: string): ReflectedBinding {
  const both = [first, next];
  const [isFirstUsed, isNextUsed] = both.map(({ reads, writes }) => reads || writes);
  if (first.type !== next.type && !(isFirstUsed && isNextUsed)) return isFirstUsed ? first : next;
  const help = "give each a binding of its own";
  const isSampling = both.every(({ type }) => ["texture", "sampler", "combined"].includes(type));
  if (first.type !== next.type && !isSampling)
    throw cannotBind(
      subject,
      `both ${DESCRIPTOR_NOUNS[first.type]} and ${DESCRIPTOR_NOUNS[next.type]}`,
      help,
    );
  if (first.image && next.image && JSON.stringify(first.image) !== JSON.stringify(next.image))
    throw cannotBind(subject, "two images of different types", help);
  const access = { reads: first.reads || next.reads, writes: first.writes || next.writes };
  const arrays = both.flatMap(({ descriptors }) => descriptors ?? []);
  const counts = arrays.flatMap(({ count }) => count ?? []);
  return {
    ...first,
    ...access,
    type: first.type === next.type ? first.type : "combined",
    layout: isFirstUsed && isNextUsed ? undefined : (isFirstUsed ? first : next).layout,
    image: first.image ?? next.image,
    samplers: (first.samplers ?? next.samplers) && both.flatMap(({ samplers = [] }) => samplers),
    minimumBytes: Math.max(first.minimumBytes, next.minimumBytes),
    measuredArray: both.flatMap((view) => view.measuredArray ?? []).sort((a, b) => a.stride - b.stride)[0],
    descriptors: arrays[0] && {
      count: counts.length > 0 ? Math.max(...counts) : undefined,
      isIndexed: arrays.some(({ isIndexed }) => isIndexed),
      named: Object.fromEntries(
        arrays.flatMap(({ named }) => Object.keys(named).map((index) => [index, access])),
      ),
      others: access,
    },
  };
}
