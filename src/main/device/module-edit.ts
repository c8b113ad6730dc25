import { Decoration, StorageClass } from "../../compiler/spirv/format/numbers.ts";
import { Annotations } from "../../compiler/spirv/reader/annotations.ts";
import { chooseEntryPoint, computeEntryPoints } from "../../compiler/spirv/reader/entry-point.ts";
import { HEADER_WORDS, parseInstructions, readString, versionOf } from "../../compiler/spirv/reader/parse.ts";
import type { SpirvInstruction } from "../../compiler/spirv/reader/parse.ts";
import { SpirvAssembler, type AssemblyLine } from "./assembler.ts";

/** One of the module's ids, or the name of a new one. */
export type Id = number | string;

const BOUND_WORD = 3;
/** The instructions that come before a module's types. */
const PREAMBLE =
  /^Op(Capability|Extension|ExtInstImport|MemoryModel|EntryPoint|ExecutionMode|String|Source|ModuleProcessed|(Group)?(Member)?(Name|Decorat))/;

/** Changes to another tool's shader, each in the section where SPIR-V wants it. Only one entry point is kept. */
export class ModuleEdit {
  readonly instructions: readonly SpirvInstruction[];
  readonly entryPoint: SpirvInstruction;
  /** The function that the entry point names. Setting it moves the execution modes too. */
  main: Id;
  /** These four are added to what the module has. */
  readonly interface: Id[] = [];
  readonly decorations: AssemblyLine[] = [];
  readonly declarations: AssemblyLine[] = [];
  readonly functions: AssemblyLine[] = [];
  readonly replacements = new Map<SpirvInstruction, readonly AssemblyLine[]>();
  private readonly declared = new Map<string, Id>();

  constructor(
    private readonly words: Uint32Array,
    entry: string,
  ) {
    this.instructions = parseInstructions(words);
    const { id } = chooseEntryPoint(computeEntryPoints(this.instructions), entry);
    this.main = id;
    this.entryPoint = this.instructions.find(
      ({ name, operands }) =>
        name === "OpEntryPoint" && operands[1] === id && readString(operands, 2)[0] === entry,
    )!;
  }

  get uint(): Id {
    return this.type("TypeInt", 32, 0);
  }

  /** A scalar or a vector type may be declared only once, so the module's own is used if it has one. */
  type(opcode: AssemblyLine[0], ...operands: Id[]): Id {
    const key = [opcode, ...operands].join();
    if (!this.declared.has(key)) {
      const own = this.instructions.find(
        (each) => each.name === `Op${opcode}` && each.operands.join() === operands.join(),
      );
      if (!own) this.declarations.push([opcode, key, ...operands]);
      this.declared.set(key, own?.result ?? key);
    }
    return this.declared.get(key)!;
  }

  constant(value: number): Id {
    const [key, type] = [`constant ${value}`, this.uint];
    if (!this.declared.has(key)) this.declarations.push(["Constant", type, key, value]);
    this.declared.set(key, key);
    return key;
  }

  /** The lowest binding that set 0 leaves free. */
  freeBinding(): number {
    const annotations = new Annotations(this.instructions);
    const taken = this.instructions
      .filter(({ name, result }) => name === "OpVariable" && !annotations.decoration("DescriptorSet", result))
      .map(({ result }) => annotations.decoration("Binding", result));
    let binding = 0;
    while (taken.includes(binding)) binding++;
    return binding;
  }

  /** Declares `report`, a storage buffer in set 0 that holds an array of words, and `WordPointer` for one of them. */
  declareReport(binding: number, wordCount: number): void {
    // SPIR-V 1.3 brought storage buffers, and from 1.4 an entry point lists them.
    const [, minor] = versionOf(this.words);
    const storage = minor >= 3 ? StorageClass.StorageBuffer : StorageClass.Uniform;
    if (minor >= 4) this.interface.push("report");
    this.decorations.push(
      ["Decorate", "Words", Decoration.ArrayStride, 4],
      ["Decorate", "Report", minor >= 3 ? Decoration.Block : Decoration.BufferBlock],
      ["MemberDecorate", "Report", 0, Decoration.Offset, 0],
      ["Decorate", "report", Decoration.DescriptorSet, 0],
      ["Decorate", "report", Decoration.Binding, binding],
    );
    this.declarations.push(
      ["TypeArray", "Words", this.uint, this.constant(wordCount)],
      ["TypeStruct", "Report", "Words"],
      ["TypePointer", "ReportPointer", storage, "Report"],
      ["TypePointer", "WordPointer", storage, this.uint],
      ["Variable", "ReportPointer", "report", storage],
    );
  }

  finish(): Uint32Array {
    const { words, instructions, entryPoint } = this;
    const assembler = new SpirvAssembler(words[BOUND_WORD]);
    const main = typeof this.main === "string" ? assembler.idOf(this.main) : this.main;
    const firstType = instructions.find(({ name }) => !PREAMBLE.test(name));
    const firstFunction = instructions.find(({ name }) => name === "OpFunction");
    const rewrite = (instruction: SpirvInstruction): number[] => {
      const { name, offset, operands } = instruction;
      const replacement = this.replacements.get(instruction);
      if (replacement) return assembler.assemble(replacement);
      if (instruction === entryPoint)
        return assembler.assemble([
          ["EntryPoint", operands[0]!, main, ...operands.subarray(2), ...this.interface],
        ]);
      if (name === "OpEntryPoint") return [];
      const own = [...words.subarray(offset, offset + (words[offset]! >>> 16))];
      if (!name.startsWith("OpExecutionMode")) return own;
      return operands[0] === entryPoint.operands[1] ? own.with(1, main) : [];
    };
    const body = instructions.flatMap((instruction) => [
      ...(instruction === firstType ? assembler.assemble(this.decorations) : []),
      ...(instruction === firstFunction ? assembler.assemble(this.declarations) : []),
      ...rewrite(instruction),
    ]);
    const functions = assembler.assemble(this.functions);
    const header = words.subarray(0, HEADER_WORDS).with(BOUND_WORD, assembler.bound);
    return Uint32Array.from([...header, ...body, ...functions]);
  }
}
