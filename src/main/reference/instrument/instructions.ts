import { CompileError } from "../../../compiler/base/errors.ts";
import { classifyImport, missingGlobal } from "../../../compiler/kernel/imports.ts";
import { isPanicName } from "../../../compiler/translate/panics.ts";
import type { WasmInstruction, WasmModule } from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { ACCESS, CONTROL, OWN_MEMORY_LIMIT } from "../model/layout.ts";
import { writeAccess } from "./accesses.ts";
import { orderingOf } from "./atomics.ts";
import { bareInstruction } from "./bare.ts";
import { isDirectCall, isIndirectCall } from "./call-graph.ts";
import {
  bitsOf,
  callRuntime,
  constant,
  functionIndex,
  loadBuiltin,
  MARK_CHANGED,
  markSite,
  observeOwn,
  RUNTIME_FUNCTIONS,
  sharedAddress,
  storeControl,
  trap,
  trapCode,
  type ModuleContext,
  type FunctionWriter,
  type RuntimeFunction,
} from "./context.ts";

const DIVISION = /^i\d\d\.(div|rem)_/;
const TRUNCATION = /^i\d\d\.trunc_f/;

/**
 * Writes one instruction of the original. Arithmetic is copied byte for byte: what changes is how
 * memory, tables and imports are reached, and that an instruction which can trap first records its offset.
 */
export function writeInstruction(
  writer: FunctionWriter,
  body: readonly WasmInstruction[],
  position: number,
): void {
  const instruction = body[position]!;
  const { name, offset } = instruction;
  if (name.startsWith("memory.atomic.")) throw new CompileError(`${name} is not supported`, { offset });
  const isBare = writer.context.mode === "bare";
  const bare = isBare && bareInstruction(writer, instruction);
  if (bare) return writer.emit(bare);
  if (opcodeNamed(name).width > 0) return writeAccess(writer, instruction, orderingOf(body, position));
  if (writer.context.watchesOwnMemory) writer.emit(observeGlobal(writer.context, instruction));
  if (endsPanic(writer.context.module, body, position))
    return writer.emit(`${markSite(offset)} ${trap("unreachable")}`);
  const replacement = replace(writer, instruction);
  if (replacement) return writer.emit(replacement);
  if (!isBare && (DIVISION.test(name) || TRUNCATION.test(name)))
    writer.emit(announceTrap(writer, instruction));
  writer.body.raw(writer.context.module.bytes.subarray(offset, body[position + 1]?.offset ?? offset + 1));
}

/** The code for a global's first value. */
export function initialValue(module: WasmModule, index: number): string {
  const { imported, type, initial } = module.globals[index]!;
  if (initial?.kind === "global") return initialValue(module, initial.index);
  const meaning = imported && classifyImport(imported, type);
  return meaning?.kind === "builtin" ? loadBuiltin(meaning) : constant(type, initial ? bitsOf(initial) : 0n);
}

/** The first half of a call. For an indirect one, it turns the index in the kernel's table into a function's. */
export function prepareCall({ name, offset, index, secondIndex }: WasmInstruction): string {
  const lookUp = `i32.const ${secondIndex} i32.const ${index} ${callRuntime("findCallee")}`;
  return `${markSite(offset)} ${isIndirectCall(name) ? lookUp : ""}`;
}

export function makeCall({ module, typeIndex }: ModuleContext, { name, index }: WasmInstruction): string {
  return isIndirectCall(name)
    ? `${name} ${typeIndex(module.types[index]!)} 0`
    : `${name} ${functionIndex(index)}`;
}

/** Whether this is the `loop {}` of a Rust panic handler. The device traps where it would be entered. */
function endsPanic({ functions }: WasmModule, body: readonly WasmInstruction[], position: number): boolean {
  const { name, index } = body[position]!;
  if (name !== "br" || index !== 0 || body[position - 1]?.name !== "loop") return false;
  return functions.some((each) => each.body?.instructions === body && isPanicName(each.name));
}

/** To the sharing check, a mutable global is one byte of own memory, at an address above the real ones. */
function observeGlobal({ module }: ModuleContext, { name, index, offset }: WasmInstruction): string {
  if (!name.startsWith("global.") || !module.globals[index]!.mutable) return "";
  const access = name === "global.set" ? ACCESS.write : 0;
  return observeOwn(markSite(offset), `i32.const ${OWN_MEMORY_LIMIT + index}`, 1, access);
}

function replace(writer: FunctionWriter, instruction: WasmInstruction): string | undefined {
  const { name, offset, index, secondIndex, blockType } = instruction;
  const { module, typeIndex } = writer.context;
  const { immediates } = opcodeNamed(name);
  if (instruction.shared) return sharedAddress(writer.context, instruction.shared);
  if (immediates === "block") return `${name} ${typeIndex(blockType!)}`;
  if (isDirectCall(name) || isIndirectCall(name)) {
    return `${prepareCall(instruction)} ${makeCall(writer.context, instruction)}`;
  }
  if (name in RUNTIME_FUNCTIONS) {
    const second = immediates === "two-indices" ? `i32.const ${secondIndex}` : "";
    return `${markSite(offset)} ${MARK_CHANGED} i32.const ${index} ${second} ${callRuntime(name as RuntimeFunction)}`;
  }
  if (name.startsWith("global.") && missingGlobal(module, index))
    return `${markSite(offset)} ${trap("missing-import")}`;
  switch (name) {
    case "unreachable":
      return `${markSite(offset)} ${trap("unreachable")}`;
    case "global.get":
      return module.globals[index]!.mutable ? undefined : initialValue(module, index);
    case "select":
      return "select";
    case "ref.null":
      return "i32.const 0";
    case "ref.func":
      return `i32.const ${index + 1}`;
    case "ref.is_null":
      return "i32.eqz";
    default:
      return undefined;
  }
}

/** Records which kind of trap the instruction would raise, judging by its last operand. Node decides whether it does. */
function announceTrap(writer: FunctionWriter, { name, offset }: WasmInstruction): string {
  const type = opcodeNamed(name).type!.params.at(-1)!;
  const operand = writer.temporary("operand 0", type);
  const [kind, test] = DIVISION.test(name)
    ? (["integer-divide-by-zero", `${type}.eqz`] as const)
    : (["invalid-conversion", `local.get ${operand} ${type}.ne`] as const);
  const choice = `${trapCode(kind)} ${trapCode("integer-overflow")} local.get ${operand} ${test} select`;
  return `local.tee ${operand} ${markSite(offset)} ${storeControl(CONTROL.trapKind, choice)}`;
}
