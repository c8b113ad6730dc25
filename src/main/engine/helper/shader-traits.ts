import { enumerant } from "../../../compiler/spirv/format/grammar.ts";
import { parseInstructions, spirvWords } from "../../../compiler/spirv/reader/parse.ts";
import type { Latitude } from "../../reference/default-tolerance.ts";

/** What in a shader lets two correct devices give different results. */
export interface ShaderTraits {
  readonly latitude: Latitude;
  readonly usesAtomics: boolean;
  readonly usesSubgroups: boolean;
  readonly samples: boolean;
}

const LOOSE_FUNCTION = /^(A?(sin|cos|tan)h?2?|Pow|Exp2?|Log2?)$/i;
/** A driver may fuse, reorder or approximate any of these. */
const ROUNDING_OPCODE =
  /^Op(F(Add|Sub|Mul|Div|Rem|Mod|Convert)|Dot|\w+Times\w+|OuterProduct|(GroupNonUniform|Atomic)F(Add|Mul)\w*|Image(Read|Write|Fetch))$/;

export function shaderTraits(bytes: Uint8Array): ShaderTraits {
  const instructions = parseInstructions(spirvWords(bytes));
  const has = (opcode: RegExp): boolean => instructions.some(({ name }) => opcode.test(name));
  const enumerants = (opcode: string, kind: string, at: number): string[] =>
    instructions
      .filter(({ name }) => name === opcode)
      .map(({ operands }) => enumerant(kind, operands[at]).name);
  const capabilities = enumerants("OpCapability", "Capability", 0);
  const functions = enumerants("OpExtInst", "GLSL.std.450", 1);
  const samples = has(/^OpImageSample/);
  // Arithmetic on halves rounds about as coarsely as the maths functions may.
  const isLoose =
    samples || capabilities.includes("Float16") || functions.some((name) => LOOSE_FUNCTION.test(name));
  const rounds = has(ROUNDING_OPCODE) || (functions.length > 0 && has(/^OpTypeFloat$/));
  return {
    latitude: isLoose ? "maths" : rounds ? "rounding" : "subnormals",
    usesAtomics: has(/^OpAtomic/),
    usesSubgroups: capabilities.some((name) => /^(GroupNonUniform|Subgroup)/.test(name)),
    samples,
  };
}
