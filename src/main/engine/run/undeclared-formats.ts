// Many devices cannot read a storage image whose shader declares no format. The buffer settles the format anyway,
// so there it is written into a copy of the shader.
import { enumerant, numbersOf } from "../../../compiler/spirv/format/grammar.ts";
import type { ReflectedImage } from "../../../compiler/spirv/reader/descriptors.ts";
import { parseInstructions, type SpirvInstruction } from "../../../compiler/spirv/reader/parse.ts";
import { findTexelFormat, holdsIntegers, type TexelFormat } from "../../../experiment/data/texel-formats.ts";
import type { DeviceDescription } from "../../../protocol/device.ts";
import type { TexelBinding } from "../../../protocol/resources.ts";
import type { StepBinding } from "./shader-bindings.ts";

type Numbers = ReflectedImage["numbers"];

const WIDEST = { float: "rgba32f", int: "rgba32i", uint: "rgba32ui" } as const;
const Capability = numbersOf("Capability", ["StorageImageReadWithoutFormat", "StorageImageExtendedFormats"]);
/** The operands of `OpTypeImage`. */
const [SAMPLED_TYPE, DEPTH, SAMPLED, FORMAT] = [0, 2, 5, 6];
const [STORAGE, LAST_FORMAT] = [2, 39];

function numbersOfFormat(format: TexelFormat): Numbers {
  return holdsIntegers(format) ? (format.kind === "sint" ? "int" : "uint") : "float";
}

function isUndeclared(binding: StepBinding): binding is TexelBinding {
  return "texels" in binding && binding.type.startsWith("storage") && !binding.texels.isDeclared;
}

/** The bindings to use on this device, and the change that its shader then needs. */
export function declareFormats(
  { features }: DeviceDescription,
  bindings: readonly StepBinding[],
): { bindings: readonly StepBinding[]; declare: (spirv: Uint32Array) => Uint32Array } {
  const undeclared = bindings.filter(isUndeclared);
  if (features.shaderStorageImageReadWithoutFormat || !undeclared.some(({ reads }) => reads))
    return { bindings, declare: (spirv) => spirv };

  // Images can share one type in the shader, so where their formats differ they all get the widest.
  const formats = new Map<Numbers, TexelFormat>();
  for (const { format } of undeclared.map(({ texels }) => texels)) {
    const numbers = numbersOfFormat(format);
    formats.set(
      numbers,
      (formats.get(numbers) ?? format) === format ? format : findTexelFormat(WIDEST[numbers])!,
    );
  }
  const withFormat = ({ texels, ...binding }: TexelBinding): TexelBinding => {
    const format = formats.get(numbersOfFormat(texels.format))!;
    const { channelType, bits, bytes } = texels.format;
    const own =
      format === texels.format ? undefined : { type: channelType!, channels: bits.length, stride: bytes };
    return {
      ...binding,
      texels: { ...texels, format, isDeclared: true, convertedFrom: texels.convertedFrom ?? own },
    };
  };
  return {
    bindings: bindings.map((binding) => (isUndeclared(binding) ? withFormat(binding) : binding)),
    declare: (spirv) => writeFormats(spirv, formats),
  };
}

function writeFormats(spirv: Uint32Array, formats: ReadonlyMap<Numbers, TexelFormat>): Uint32Array {
  const words = spirv.slice();
  const instructions = parseInstructions(words);
  const images = instructions.filter(({ name }) => name === "OpTypeImage");
  const numbersIn = ({ operands }: SpirvInstruction): Numbers => {
    const type = instructions.find(({ result }) => result === operands[SAMPLED_TYPE])!;
    return type.name === "OpTypeFloat" ? "float" : type.operands[1] ? "int" : "uint";
  };
  for (const { name, operands } of instructions) {
    if (name === "OpCapability" && operands[0] === Capability.StorageImageReadWithoutFormat)
      operands[0] = Capability.StorageImageExtendedFormats;
  }
  for (const image of images.filter(({ operands }) => operands[SAMPLED] === STORAGE && !operands[FORMAT])) {
    const [{ operands }, format] = [image, formats.get(numbersIn(image))];
    for (let number = 1; format && number <= LAST_FORMAT; number++)
      if (findTexelFormat(enumerant("ImageFormat", number).name) === format) operands[FORMAT] = number;
    // No two types may be the same. Vulkan ignores the depth operand, so it can tell them apart.
    if (images.some((other) => other !== image && other.operands.join() === operands.join()))
      operands[DEPTH] = operands[DEPTH] ? 0 : 2;
  }
  return words;
}
