// lavapipe gives all of an invocation's loops one budget of turns, and ends them silently once it is spent.
// So a shader gets a new entry function, which calls the old one and then tries a short loop of its own.
import { LOOP_PROBE_TURNS } from "../../compiler/host/dispatch-plan.ts";
import { Decoration, LoopControl, StorageClass } from "../../compiler/spirv/format/numbers.ts";
import { Annotations } from "../../compiler/spirv/reader/annotations.ts";
import { chooseEntryPoint, computeEntryPoints } from "../../compiler/spirv/reader/entry-point.ts";
import { indexByResult } from "../../compiler/spirv/reader/operands.ts";
import { HEADER_WORDS, parseInstructions, readString, versionOf } from "../../compiler/spirv/reader/parse.ts";
import type { SpirvInstruction } from "../../compiler/spirv/reader/parse.ts";
import type { ShaderDispatch } from "../../protocol/device-api.ts";
import { SpirvAssembler, type AssemblyLine } from "./assembler.ts";

export type CheckedShader = Required<Pick<ShaderDispatch, "spirv" | "report">>;

/** The words of the report. The last stays zero, which the driver's optimiser cannot know. */
const [STARTED, FINISHED, CUT, ZERO, REPORT_WORDS] = [0, 1, 2, 3, 4];
const BOUND_WORD = 3;
/** The instructions that come before a module's types. */
const PREAMBLE =
  /^Op(Capability|Extension|ExtInstImport|MemoryModel|EntryPoint|ExecutionMode|String|Source|ModuleProcessed|(Group)?(Member)?(Name|Decorat))/;

/** An endless loop makes the check unreachable, so a report that was never written also counts as a cut. */
export function wasLoopCut(report: Uint32Array): boolean {
  return report[CUT] !== 0 || report[FINISHED] === 0;
}

/** The shader with the check, or `undefined` if it has no loop. The shader's own code is left as it is. */
export function addLoopCheck(words: Uint32Array, entry: string): CheckedShader | undefined {
  const instructions = parseInstructions(words);
  if (!instructions.some(({ name }) => name === "OpLoopMerge")) return undefined;
  const { id: main } = chooseEntryPoint(computeEntryPoints(instructions), entry);
  const entryPoint = instructions.find(
    ({ name, operands }) =>
      name === "OpEntryPoint" && operands[1] === main && readString(operands, 2)[0] === entry,
  )!;
  const [, minor] = versionOf(words);
  const binding = freeBinding(instructions);
  const additions = new Additions(instructions);
  additions.declareReport(binding, minor);
  additions.declareEntry(indexByResult(instructions).get(main)!);

  const assembler = new SpirvAssembler(words[BOUND_WORD]);
  const checkedMain = assembler.idOf("checkedMain");
  const firstType = instructions.find(({ name }) => !PREAMBLE.test(name));
  const firstFunction = instructions.find(({ name }) => name === "OpFunction");
  const body = instructions.flatMap((instruction): number[] => {
    const { name, offset, operands } = instruction;
    if (instruction === entryPoint)
      return assembler.assemble([
        ["EntryPoint", operands[0]!, checkedMain, ...operands.subarray(2), ...additions.interface],
      ]);
    // A function that is called cannot be an entry point under any other name.
    if (name === "OpEntryPoint" && operands[1] === main) return [];
    const own = [...words.subarray(offset, offset + (words[offset]! >>> 16))];
    if (name.startsWith("OpExecutionMode") && operands[0] === main) return own.with(1, checkedMain);
    if (instruction === firstType) return [...assembler.assemble(additions.decorations), ...own];
    return instruction === firstFunction ? [...assembler.assemble(additions.declarations), ...own] : own;
  });
  const code = assembler.assemble(additions.code);
  const header = words.subarray(0, HEADER_WORDS).with(BOUND_WORD, assembler.bound);
  return {
    spirv: Uint32Array.from([...header, ...body, ...code]),
    report: { set: 0, binding, byteLength: 4 * REPORT_WORDS },
  };
}

/** The lowest binding that set 0 leaves free. */
function freeBinding(instructions: readonly SpirvInstruction[]): number {
  const annotations = new Annotations(instructions);
  const taken = instructions
    .filter(({ name, result }) => name === "OpVariable" && !annotations.decoration("DescriptorSet", result))
    .map(({ result }) => annotations.decoration("Binding", result));
  let binding = 0;
  while (taken.includes(binding)) binding++;
  return binding;
}

/** What the check adds to each section of a module. */
class Additions {
  readonly interface: string[] = [];
  readonly decorations: AssemblyLine[] = [];
  readonly declarations: AssemblyLine[] = [];
  readonly code: AssemblyLine[] = [];
  private readonly uint: number | string;
  private readonly bool: number | string;

  constructor(private readonly instructions: readonly SpirvInstruction[]) {
    this.uint = this.type("TypeInt", "uint", 32, 0);
    this.bool = this.type("TypeBool", "bool");
  }

  /** `minor` is the module's minor version: 1.3 brought storage buffers, and from 1.4 an entry point lists them. */
  declareReport(binding: number, minor: number): void {
    const { uint } = this;
    const storage = minor >= 3 ? StorageClass.StorageBuffer : StorageClass.Uniform;
    if (minor >= 4) this.interface.push("report");
    this.decorations.push(
      ["Decorate", "Words", Decoration.ArrayStride, 4],
      ["Decorate", "Report", minor >= 3 ? Decoration.Block : Decoration.BufferBlock],
      ["MemberDecorate", "Report", 0, Decoration.Offset, 0],
      ["Decorate", "report", Decoration.DescriptorSet, 0],
      ["Decorate", "report", Decoration.Binding, binding],
    );
    this.declareConstants({ zero: 0, one: 1, STARTED, FINISHED, CUT, ZERO, REPORT_WORDS, LOOP_PROBE_TURNS });
    this.declarations.push(
      ["TypeArray", "Words", uint, "REPORT_WORDS"],
      ["TypeStruct", "Report", "Words"],
      ["TypePointer", "ReportPointer", storage, "Report"],
      ["TypePointer", "WordPointer", storage, uint],
      ["Variable", "ReportPointer", "report", storage],
    );
  }

  declareEntry(main: SpirvInstruction): void {
    const { uint, bool } = this;
    this.code.push(
      ["Function", main.type, "checkedMain", 0, main.operands[1]!],
      ["Label", "start"],
      ["AccessChain", "WordPointer", "zeroWord", "report", "zero", "ZERO"],
      ["Load", uint, "hiddenZero", "zeroWord"],
      ["IAdd", uint, "wanted", "hiddenZero", "LOOP_PROBE_TURNS"],

      // lavapipe also runs the spare lanes of a row that does not fill its vectors. Inside a branch they load
      // zeros, so they may never leave a loop, and would spend the others' budget. Only a lane that reads back
      // a raised flag is real. The hidden zero keeps the branch and the load from being folded.
      ["IEqual", bool, "always", "hiddenZero", "zero"],
      ["SelectionMerge", "ran", 0],
      ["BranchConditional", "always", "test", "ran"],
      ["Label", "test"],
      ...this.raise("STARTED"),
      ["IAdd", uint, "startedIndex", "hiddenZero", "STARTED"],
      ["AccessChain", "WordPointer", "startedWord", "report", "zero", "startedIndex"],
      ["Load", uint, "started", "startedWord"],
      ["INotEqual", bool, "isReal", "started", "zero"],
      ["SelectionMerge", "called", 0],
      ["BranchConditional", "isReal", "call", "called"],
      ["Label", "call"],
      ["FunctionCall", main.type, "nothing", main.result],
      ["Branch", "called"],
      ["Label", "called"],
      ["Branch", "ran"],
      ["Label", "ran"],
      ["Branch", "loop"],

      // turn = 0; do turn++; while (turn < wanted);
      ["Label", "loop"],
      ["Phi", uint, "turn", "zero", "ran", "next", "loop"],
      ["IAdd", uint, "next", "turn", "one"],
      ["ULessThan", bool, "again", "next", "wanted"],
      ["LoopMerge", "looped", "loop", LoopControl.DontUnroll],
      ["BranchConditional", "again", "loop", "looped"],

      ["Label", "looped"],
      ["IEqual", bool, "finished", "next", "wanted"],
      ["Select", uint, "outcome", "finished", "FINISHED", "CUT"],
      ...this.raise("outcome"),
      ["Return"],
      ["FunctionEnd"],
    );
  }

  /** Sets a word of the report to 1. It is written only while it is 0, so threads do not fight over its cache line. */
  private raise(index: string): AssemblyLine[] {
    const own = (name: string): string => `${index}.${name}`;
    return [
      ["AccessChain", "WordPointer", own("word"), "report", "zero", index],
      ["Load", this.uint, own("old"), own("word")],
      ["IEqual", this.bool, own("isLow"), own("old"), "zero"],
      ["SelectionMerge", own("end"), 0],
      ["BranchConditional", own("isLow"), own("write"), own("end")],
      ["Label", own("write")],
      ["Store", own("word"), "one"],
      ["Branch", own("end")],
      ["Label", own("end")],
    ];
  }

  private declareConstants(values: Readonly<Record<string, number>>): void {
    for (const [name, value] of Object.entries(values))
      this.declarations.push(["Constant", this.uint, name, value]);
  }

  /** A scalar type may be declared only once, so the module's own is used if it has one. */
  private type(opcode: AssemblyLine[0], name: string, ...operands: (number | string)[]): number | string {
    const own = this.instructions.find(
      (each) => each.name === `Op${opcode}` && each.operands.join() === operands.join(),
    );
    if (!own) this.declarations.push([opcode, name, ...operands]);
    return own?.result ?? name;
  }
}
