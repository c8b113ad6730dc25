import { enumerant } from "../format/grammar.ts";
import { indexByResult } from "./operands.ts";
import { parseInstructions, readString, type SpirvInstruction } from "./parse.ts";

function capabilityOf({ name, operands }: SpirvInstruction): string {
  return name === "OpCapability" ? enumerant("Capability", operands[0]).name : "";
}

/**
 * glslang declares `RuntimeDescriptorArray` for an array of buffer references too, which holds no descriptor. A device
 * that lacks the feature can run the shader once the declaration is gone.
 */
export function withoutSpareCapability(words: Uint32Array): Uint32Array {
  const instructions = parseInstructions(words);
  const spare = instructions.filter((each) => capabilityOf(each) === "RuntimeDescriptorArray");
  if (spare.length === 0) return words;
  const definitions = indexByResult(instructions);
  const isOpenArray = ({ name, type }: SpirvInstruction): boolean =>
    name === "OpVariable" &&
    definitions.get(definitions.get(type)?.operands[1] ?? 0)?.name === "OpTypeRuntimeArray";
  if (instructions.some(isOpenArray)) return words;
  if (!instructions.some((each) => /^ShaderNonUniform$|Indexing$/.test(capabilityOf(each)))) {
    const isItsExtension = ({ name, operands }: SpirvInstruction): boolean =>
      name === "OpExtension" && readString(operands, 0)[0] === "SPV_EXT_descriptor_indexing";
    spare.push(...instructions.filter(isItsExtension));
  }
  return words.filter(
    (_, at) => !spare.some(({ offset, operands }) => at >= offset && at <= offset + operands.length),
  );
}
