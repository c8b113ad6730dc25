// The interpreter, for programs whose compiled shader would take a driver too long to build. Each function is
// translated to IR by itself and encoded as bytecode. The shader is then a loop over that bytecode, with one handler
// for each kind of instruction that the program uses. So it stays small however large the program is, and the
// handlers are built by the same code that builds compiled kernels.

import type { BytecodeMap } from "../base/compiled-kernel.ts";
import type { IrFunction } from "../ir/value.ts";
import { simplify } from "../passes/simplify.ts";
import { splitVectors } from "../passes/split-vectors.ts";
import type { Instance } from "../translate/instance.ts";
import {
  translateEntryAlone,
  translateFunctionAlone,
  translateInitialState,
} from "../translate/separately.ts";
import { Assembler, Label } from "./assembler.ts";
import { encodeFunction, type Linkage } from "./encode.ts";
import { DISCARD } from "./format.ts";
import { fuseAccesses } from "./fuse-accesses.ts";
import { buildMachine } from "./machine.ts";

/** The IR of a shader that interprets the kernel, and where each of the bytecode's instructions came from. */
export function interpret(instance: Instance): { code: IrFunction; bytecode: BytecodeMap } {
  const { module } = instance.request;
  const assembler = new Assembler();
  const entries = new Map<number, Label>();
  const globals = new Map<string, number>();
  const globalNamed = (name: string): number => {
    if (!globals.has(name)) globals.set(name, DISCARD + 1 + globals.size);
    return globals.get(name)!;
  };
  const linkage: Linkage = {
    assembler,
    entryOf: (index) => entries.get(index) ?? entries.set(index, new Label()).get(index)!,
    cellRegister: (cell) => globalNamed(`cell ${cell}`),
    operandRegister: (position) => globalNamed(`operand ${position}`),
  };

  const functions: BytecodeMap["functions"][number][] = [];
  let largestFrame = 0;
  const append = (code: IrFunction, name: string): void => {
    functions.push({ address: assembler.address, name });
    largestFrame = Math.max(
      largestFrame,
      encodeFunction(fuseAccesses(splitVectors(simplify(code))), linkage),
    );
  };
  const entryName = module.functions[instance.request.entry.index]!.name;
  assembler.emit({ handler: assembler.opcodes.control("exit") });
  assembler.opcodes.control("grow-stack");
  const main = new Label();
  assembler.place(main);
  append(translateEntryAlone(instance), entryName);
  // Encoding a function adds those that it calls to the map, and this loop goes on to them.
  for (const [index, label] of entries) {
    assembler.place(label);
    append(translateFunctionAlone(instance, index), module.functions[index]!.name);
  }
  // Only now is it known which cells the program uses.
  const start = assembler.address;
  append(translateInitialState(instance), entryName);
  assembler.jump(main);

  const program = { ...assembler.finish(), start, largestFrame, operandRegister: linkage.operandRegister };
  return {
    code: buildMachine(instance, { ...program, globalCount: DISCARD + 1 + globals.size }),
    bytecode: { offsets: Uint32Array.from(assembler.offsets), functions },
  };
}
