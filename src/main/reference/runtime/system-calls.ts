// The CPU run shows no text, but it makes the accesses that the device makes to print it. So it traps alike, finds the
// same races, and its profile covers them.
import type { KernelImport } from "../../../compiler/kernel/imports.ts";
import type { Operand, StdioCall } from "../../../compiler/kernel/stdio-calls.ts";
import { wordCount } from "../../../compiler/host/scalars.ts";
import { BAD_DESCRIPTOR, STREAM_COUNT } from "../../../compiler/kernel/system-imports.ts";
import { FINISHED, ThrownTrap } from "./traps.ts";

/** Checks and records an access through an address of the kernel's, and gives those bytes. */
export type Reach = (address: number, length: number, write?: boolean) => DataView;

type Operands = readonly [number, number, number, number];

/** Makes a call of an import that reads or writes the kernel's memory, or ends it. It has `count` operands. Returns its error number. */
export function callSystem(meaning: KernelImport, operands: Operands, count: number, reach: Reach): number {
  const [first, second] = operands;
  switch (meaning.kind) {
    case "exit":
      throw first === 0 ? FINISHED : new ThrownTrap("exit");
    case "answer":
      if (meaning.takesStream && first >>> 0 >= STREAM_COUNT) return BAD_DESCRIPTOR;
      meaning.stores?.forEach((words, parameter) => store(reach, operands[parameter]!, words));
      return meaning.errno;
    case "write":
      return first === 1 || first === 2 ? write(operands, reach) : BAD_DESCRIPTOR;
    case "log":
      readText(reach, first, reach(first - 4, 4).getUint32(0, true), 2);
      return 0;
    case "print_text":
      readText(reach, first, second);
      return 0;
    case "stdio":
      readStdio(meaning, operands.slice(0, count), reach);
      return 0;
    default:
      throw new Error(`${meaning.kind} is not a system call`);
  }
}

function store(reach: Reach, address: number, words: readonly number[]): void {
  if (words.length === 0) return;
  const view = reach(address, 4 * words.length, true);
  words.forEach((word, index) => view.setUint32(4 * index, word, true));
}

function write([, list, count, result]: Operands, reach: Reach): number {
  let total = 0;
  for (let index = 0; index < count >>> 0; index++) {
    const item = reach(list + 8 * index, 8);
    readText(reach, item.getUint32(0, true), item.getUint32(4, true));
    total += item.getUint32(4, true);
  }
  store(reach, result, [total]);
  return 0;
}

function readStdio({ steps }: StdioCall, args: readonly number[], reach: Reach): void {
  const load = (offset: number, bytes: number): number =>
    reach(args.at(-1)! + offset, bytes).getUint32(0, true);
  const valueOf = (operand: Operand): number => {
    if (typeof operand === "number") return operand;
    return "parameter" in operand ? args[operand.parameter]! : load(operand.offset, 4);
  };
  for (const step of steps) {
    if (step.kind === "format") for (const { offset, type } of step.values) load(offset, 4 * wordCount(type));
    else if (step.kind === "items") readText(reach, args[0]!, Math.imul(args[1]!, args[2]!));
    else {
      const [address, limit] = [step.value, step.precision ?? -1, step.width ?? 0].map(valueOf) as [
        number,
        number,
      ];
      if (step.kind === "character" || address === 0) continue;
      for (let offset = 0; offset < limit >>> 0 && reach(address + offset, 1).getUint8(0) !== 0;) offset++;
    }
  }
}

function readText(reach: Reach, address: number, limit: number, width: number = 1): void {
  for (let offset = 0; offset + width <= limit >>> 0; offset += width) reach(address + offset, width);
}
