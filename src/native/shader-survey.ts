import { enumerant } from "../compiler/spirv/format/grammar.ts";
import { BuiltIn, Decoration } from "../compiler/spirv/format/numbers.ts";
import { HEADER_WORDS, parseInstructions } from "../compiler/spirv/reader/parse.ts";

/** What building and pacing a pipeline depend on. */
export interface ShaderSurvey {
  /** Those in its functions. */
  readonly instructions: number;
  readonly hasLoops: boolean;
  readonly hasAtomics: boolean;
  readonly usesSubgroups: boolean;
  readonly readsGroupCount: boolean;
}

export function surveyShader(spirv: Uint32Array): ShaderSurvey {
  let [instructions, hasLoops, hasAtomics, usesSubgroups, readsGroupCount] = [0, false, false, false, false];
  for (const { name, operands } of parseInstructions(spirv)) {
    if (instructions > 0 || name === "OpFunction") instructions++;
    hasLoops ||= name === "OpLoopMerge";
    hasAtomics ||= name.startsWith("OpAtomic");
    if (name === "OpCapability")
      usesSubgroups ||= /^(Groups|GroupNonUniform|Subgroup)/.test(enumerant("Capability", operands[0]).name);
    if (name === "OpDecorate" || name === "OpMemberDecorate") {
      const at = name === "OpDecorate" ? 1 : 2;
      readsGroupCount ||= operands[at] === Decoration.BuiltIn && operands[at + 1] === BuiltIn.NumWorkgroups;
    }
  }
  return { instructions, hasLoops, hasAtomics, usesSubgroups, readsGroupCount };
}

/** The shader without the names of its variables, functions and members. */
export function withoutNames(spirv: Uint32Array): Uint32Array {
  const kept = spirv.slice();
  let length = HEADER_WORDS;
  for (const { name, offset } of parseInstructions(spirv)) {
    if (name === "OpName" || name === "OpMemberName") continue;
    const words = spirv.subarray(offset, offset + (spirv[offset]! >>> 16));
    kept.set(words, length);
    length += words.length;
  }
  return kept.slice(0, length);
}
