// Drivers ignore `debugPrintfEXT`; only the validation layer runs it. So each call becomes stores of a record to the
// report, which the host formats. A record is the call's number, the three parts of the invocation's id, and the values.
import { CompileError } from "../../compiler/base/errors.ts";
import { formatAsC } from "../../compiler/host/c-format.ts";
import { PRINT_CAPACITY } from "../../compiler/host/report-layout.ts";
import type { KernelReport, PrintRecord } from "../../compiler/host/report.ts";
import {
  BuiltIn,
  Decoration,
  MemoryModel,
  Scope,
  StorageClass,
} from "../../compiler/spirv/format/numbers.ts";
import { Annotations } from "../../compiler/spirv/reader/annotations.ts";
import { indexByResult } from "../../compiler/spirv/reader/operands.ts";
import { readString, type SpirvInstruction } from "../../compiler/spirv/reader/parse.ts";
import { NUMBER_FORMATS, viewOf } from "../../experiment/data/number-types.ts";
import type { ShaderDispatch, ShaderPrintSite, ShaderPrintType } from "../../protocol/device-api.ts";
import type { AssemblyLine } from "./assembler.ts";
import { LOOP_CHECK_WORDS } from "./loop-check.ts";
import type { Id, ModuleEdit } from "./module-edit.ts";
import { type PrintedValue, toCFormat } from "./print-format.ts";

const COUNT_WORD = LOOP_CHECK_WORDS;
const FIRST_RECORD = COUNT_WORD + 1;
const HEADING_WORDS = 4;

/** Removes the calls and what only they need, and returns the calls. */
export function removePrints({ instructions, replacements }: ModuleEdit): SpirvInstruction[] {
  const named = (opcode: string, prefix: string): SpirvInstruction[] =>
    instructions.filter(
      ({ name, operands }) => name === opcode && readString(operands, 0)[0].startsWith(prefix),
    );
  const sets = named("OpExtInstImport", "NonSemantic.DebugPrintf");
  const calls = instructions.filter(
    ({ name, operands }) => name === "OpExtInst" && sets.some(({ result }) => result === operands[0]),
  );
  const hasOtherSets = named("OpExtInstImport", "NonSemantic.").length > sets.length;
  const extensions = hasOtherSets ? [] : named("OpExtension", "SPV_KHR_non_semantic_info");
  for (const instruction of [...sets, ...calls, ...extensions]) replacements.set(instruction, []);
  return calls;
}

/** Makes each call write to `report`, which the caller declares with `printReportWords`. */
export function recordPrints(edit: ModuleEdit, calls: readonly SpirvInstruction[]): ShaderPrintSite[] {
  const recorder = new Recorder(edit);
  const sites = calls.map((call) => recorder.describe(call));
  calls.forEach((call, index) =>
    edit.replacements.set(call, recorder.record(call, index, recordWords(sites))),
  );
  return sites;
}

/** One more record takes the prints that do not fit, so that a call needs no branch. */
export function printReportWords(sites: readonly ShaderPrintSite[]): number {
  return FIRST_RECORD + (PRINT_CAPACITY + 1) * recordWords(sites);
}

function recordWords(sites: readonly ShaderPrintSite[]): number {
  const wordsOf = ({ types }: ShaderPrintSite): number =>
    types.reduce((sum, type) => sum + NUMBER_FORMATS[type].bytes / 4, HEADING_WORDS);
  return Math.max(...sites.map(wordsOf));
}

/** Each call is a line, or several if its text has newlines before its end. */
export function readPrints(
  { groups, workgroup }: ShaderDispatch,
  sites: readonly ShaderPrintSite[],
  words: Uint32Array,
): Pick<KernelReport, "prints" | "droppedPrints"> {
  const count = words[COUNT_WORD]!;
  const [width, height] = [groups[0] * workgroup[0], groups[1] * workgroup[1]];
  const view = viewOf(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
  const stride = recordWords(sites);
  const prints: PrintRecord[] = [];
  for (let record = 0; record < Math.min(count, PRINT_CAPACITY); record++) {
    const start = FIRST_RECORD + record * stride;
    const [index = 0, x = 0, y = 0, z = 0] = words.subarray(start, start + HEADING_WORDS);
    const { offset, format, types } = sites[index]!;
    let next = 4 * (start + HEADING_WORDS);
    const values = types.map((type) => {
      const { read, bytes } = NUMBER_FORMATS[type];
      next += bytes;
      return read(view, next - bytes);
    });
    const site = { position: { offset }, callers: [], types: [] };
    for (const text of formatAsC(format, values)
      .replace(/\r?\n$/, "")
      .split(/\r?\n/))
      prints.push({ site, invocation: x + width * (y + height * z), values: [], text });
  }
  prints.sort((a, b) => a.invocation - b.invocation);
  return { prints, droppedPrints: Math.max(0, count - PRINT_CAPACITY) };
}

class Recorder {
  private readonly definitions: ReadonlyMap<number, SpirvInstruction>;
  private readonly invocationId: { readonly variable: Id; readonly vector: Id; readonly component: Id };
  private readonly scope: number;
  private code: AssemblyLine[] = [];
  private made = 0;

  constructor(private readonly edit: ModuleEdit) {
    this.definitions = indexByResult(edit.instructions);
    this.invocationId = this.findInvocationId();
    // In Vulkan's own memory model, the device's scope needs a capability.
    const model = edit.instructions.find(({ name }) => name === "OpMemoryModel")?.operands[1];
    this.scope = model === MemoryModel.GLSL450 ? Scope.Device : Scope.QueueFamily;
  }

  describe({ offset, operands: [, , format = 0, ...ids] }: SpirvInstruction): ShaderPrintSite {
    const string = this.definitions.get(format);
    if (string?.name !== "OpString") throw this.refusal("its format is not a string", offset);
    const values = ids.map((id): PrintedValue => {
      const { scalar, components } = this.shapeOf(id);
      const type = printTypeOf(scalar);
      if (!type) throw this.refusal("only numbers and vectors can be printed", offset);
      return { type, components };
    });
    return {
      offset: 4 * offset,
      types: values.flatMap(({ type, components }) => Array<ShaderPrintType>(components).fill(type)),
      ...toCFormat(readString(string.operands, 0)[0], values),
    };
  }

  record({ operands }: SpirvInstruction, index: number, stride: number): AssemblyLine[] {
    const { edit } = this;
    const { uint } = edit;
    this.code = [];
    const pointerTo = (word: Id): Id =>
      this.add("AccessChain", "WordPointer", "report", edit.constant(0), word);
    const [capacity, one] = [edit.constant(PRINT_CAPACITY), edit.constant(1)];
    const counter = pointerTo(edit.constant(COUNT_WORD));
    const count = this.add("AtomicIAdd", uint, counter, edit.constant(this.scope), edit.constant(0), one);
    const fits = this.add("ULessThan", edit.type("TypeBool"), count, capacity);
    const start = this.add(
      "IMul",
      uint,
      this.add("Select", uint, fits, count, capacity),
      edit.constant(stride),
    );

    const { variable, vector, component } = this.invocationId;
    const id = this.add("Load", vector, variable);
    const words = [
      edit.constant(index),
      ...[0, 1, 2].map((axis) => this.asWord(this.add("CompositeExtract", component, id, axis), component)),
      ...[...operands.subarray(3)].flatMap((value) => this.wordsOf(value)),
    ];
    words.forEach((word, at) => {
      const pointer = pointerTo(this.add("IAdd", uint, start, edit.constant(FIRST_RECORD + at)));
      this.code.push(["Store", pointer, word]);
    });
    return this.code;
  }

  private wordsOf(value: number): Id[] {
    const { scalar, components } = this.shapeOf(value);
    if (components === 1) return this.wordsOfScalar(value, scalar!);
    return Array.from({ length: components }, (_, index) =>
      this.wordsOfScalar(this.add("CompositeExtract", scalar!.result, value, index), scalar!),
    ).flat();
  }

  private wordsOfScalar(value: Id, { name, result, operands: [bits = 0, isSigned] }: SpirvInstruction): Id[] {
    const { edit } = this;
    const { uint } = edit;
    if (name === "OpTypeBool") return [this.add("Select", uint, value, edit.constant(1), edit.constant(0))];
    if (bits === 32) return [this.asWord(value, result)];
    if (bits === 64) {
      const pair = this.add("Bitcast", edit.type("TypeVector", uint, 2), value);
      return [0, 1].map((half) => this.add("CompositeExtract", uint, pair, half));
    }
    if (name === "OpTypeInt") return [this.add(isSigned ? "SConvert" : "UConvert", uint, value)];
    return [this.add("Bitcast", uint, this.add("FConvert", edit.type("TypeFloat", 32), value))];
  }

  private asWord(value: Id, type: Id): Id {
    return type === this.edit.uint ? value : this.add("Bitcast", this.edit.uint, value);
  }

  private shapeOf(value: number): { scalar: SpirvInstruction | undefined; components: number } {
    const type = this.definitions.get(this.definitions.get(value)?.type ?? 0);
    if (type?.name !== "OpTypeVector") return { scalar: type, components: 1 };
    const [component = 0, components = 0] = type.operands;
    if (components > 4) return { scalar: undefined, components };
    return { scalar: this.definitions.get(component), components };
  }

  private add(opcode: AssemblyLine[0], type: Id, ...operands: Id[]): Id {
    const result = `printed ${this.made++}`;
    this.code.push([opcode, type, result, ...operands]);
    return result;
  }

  /** An entry point may have only one variable for a built-in. */
  private findInvocationId(): Recorder["invocationId"] {
    const { edit, definitions } = this;
    const annotations = new Annotations(edit.instructions);
    const { operands } = edit.entryPoint;
    const own = operands
      .subarray(readString(operands, 2)[1])
      .find((id) => annotations.decoration("BuiltIn", id) === BuiltIn.GlobalInvocationId);
    if (own !== undefined) {
      const vector = definitions.get(definitions.get(own)?.type ?? 0)?.operands[1] ?? 0;
      return { variable: own, vector, component: definitions.get(vector)?.operands[0] ?? 0 };
    }
    const vector = edit.type("TypeVector", edit.uint, 3);
    const pointer = edit.type("TypePointer", StorageClass.Input, vector);
    edit.declarations.push(["Variable", pointer, "invocationId", StorageClass.Input]);
    edit.decorations.push(["Decorate", "invocationId", Decoration.BuiltIn, BuiltIn.GlobalInvocationId]);
    edit.interface.push("invocationId");
    return { variable: "invocationId", vector, component: edit.uint };
  }

  private refusal(problem: string, word: number): CompileError {
    const help = "give a literal format, and a matrix, an array or a struct in its parts";
    return new CompileError(`this cannot print: ${problem}`, { offset: 4 * word }, help);
  }
}

/** Narrow types are widened on the device. */
function printTypeOf(scalar: SpirvInstruction | undefined): ShaderPrintType | undefined {
  const [bits, isSigned] = scalar?.operands ?? [];
  const width = bits === 64 ? 64 : 32;
  if (scalar?.name === "OpTypeFloat") return `f${width}`;
  if (scalar?.name === "OpTypeInt") return `${isSigned ? "i" : "u"}${width}`;
  return scalar?.name === "OpTypeBool" ? "u32" : undefined;
}
