import { enumerant, numbersOf } from "../compiler/spirv/format/grammar.ts";
import { BuiltIn, Decoration, Op } from "../compiler/spirv/format/numbers.ts";
import { HEADER_WORDS } from "../compiler/spirv/reader/parse.ts";

/** What building and pacing a pipeline depend on. */
export interface ShaderSurvey {
  /** Those in its functions. */
  readonly instructions: number;
  readonly hasLoops: boolean;
  readonly hasAtomics: boolean;
  readonly usesSubgroups: boolean;
  readonly readsGroupCount: boolean;
}

const { MemberName } = numbersOf("Op", ["MemberName"]);

/** Calls `visit` with each instruction's opcode and the words that it spans. */
export function eachInstruction(
  spirv: Uint32Array,
  visit: (opcode: number, start: number, end: number) => void,
): void {
  for (let start = HEADER_WORDS; start < spirv.length;) {
    const end = start + Math.max(1, spirv[start]! >>> 16);
    visit(spirv[start]! & 0xffff, start, end);
    start = end;
  }
}

export function surveyShader(spirv: Uint32Array): ShaderSurvey {
  let [instructions, hasLoops, hasAtomics, usesSubgroups, readsGroupCount] = [0, false, false, false, false];
  eachInstruction(spirv, (opcode, start) => {
    if (instructions > 0 || opcode === Op.Function) instructions++;
    hasLoops ||= opcode === Op.LoopMerge;
    hasAtomics ||= opcode >= Op.AtomicLoad && opcode <= Op.AtomicXor;
    if (opcode === Op.Capability)
      usesSubgroups ||= /^(Groups|GroupNonUniform|Subgroup)/.test(
        enumerant("Capability", spirv[start + 1]).name,
      );
    if (opcode === Op.Decorate || opcode === Op.MemberDecorate) {
      const at = start + (opcode === Op.Decorate ? 2 : 3);
      readsGroupCount ||= spirv[at] === Decoration.BuiltIn && spirv[at + 1] === BuiltIn.NumWorkgroups;
    }
  });
  return { instructions, hasLoops, hasAtomics, usesSubgroups, readsGroupCount };
}

/** The shader without the names of its variables, functions and members. */
export function withoutNames(spirv: Uint32Array): Uint32Array {
  const kept = spirv.slice();
  let length = HEADER_WORDS;
  eachInstruction(spirv, (opcode, start, end) => {
    if (opcode === Op.Name || opcode === MemberName) return;
    const words = spirv.subarray(start, end);
    kept.set(words, length);
    length += words.length;
  });
  return kept.slice(0, length);
}
