// WebAssembly has no workgroup memory, so a custom section says which of a module's variables belong there. It holds
// three lists of unsigned LEB128s, in which a target is a variable's number and an addend:
//
// - the variables' sizes, where zero is the size that the step gives
// - the instructions whose constant or offset is such an address: (its byte in the code section's payload, target)
// - the words of data that hold one: (the word's address, target)
//
// A fourth list may follow, of the variables that are buffers instead: (its number, its name in a step's bindings).

import type { ByteReader } from "./byte-reader.ts";
import type { SharedAddress, WasmFunction, WasmInstruction, WasmModule } from "./module.ts";
import { opcodeNamed } from "./opcodes.ts";
import { SECTION_IDS } from "./sections.ts";

export const SHARED_SECTION = "spv.shared";

/** The module, with each use of such a variable's address marked. */
export function withSharedVariables(module: WasmModule, reader: ByteReader): WasmModule {
  const sizes = reader.list(() => reader.unsigned());
  const readVariable = (): number => {
    const variable = reader.unsigned();
    if (variable >= sizes.length)
      throw reader.malformed(`the ${SHARED_SECTION} section has no variable ${variable}`);
    return variable;
  };
  const readTarget = (): SharedAddress => ({ variable: readVariable(), addend: reader.unsigned() | 0 });
  const code = module.sections.find(({ id }) => id === SECTION_IDS.code)?.start ?? 0;
  const uses = new Map(reader.list(() => [code + reader.unsigned(), readTarget()] as const));
  const pointers = reader.list(() => ({ address: reader.unsigned(), target: readTarget() }));
  const bufferNames = new Map(reader.done ? [] : reader.list(() => [readVariable(), reader.name()] as const));
  reader.expectDone(`the ${SHARED_SECTION} section`);

  const mark = (instruction: WasmInstruction): WasmInstruction => {
    const { name, offset } = instruction;
    const shared = uses.get(offset);
    if (!shared || (name !== "i32.const" && opcodeNamed(name).width === 0)) return instruction;
    uses.delete(offset);
    return { ...instruction, index: 0, shared };
  };
  const functions = module.functions.map(({ body, ...source }): WasmFunction => ({
    ...source,
    body: body && { ...body, instructions: body.instructions.map(mark) },
  }));
  if (uses.size > 0) throw reader.malformed(`the ${SHARED_SECTION} section does not match the code`);
  return { ...module, functions, shared: { sizes, pointers, bufferNames } };
}
