// Text that is a constant of the module need not be read on the device, where each string costs a loop of some KiB.

import type { WasmInstruction, WasmModule } from "../wasm/module.ts";
import { opcodeNamed } from "../wasm/opcodes.ts";

/** The constant that a call takes as an operand with `above` others after it, if straight code before it shows one. */
export function constantOperand(
  body: readonly WasmInstruction[],
  call: number,
  above: number,
): number | undefined {
  for (let position = call - 1; position >= 0; position--) {
    const { name, bits } = body[position]!;
    if (name === "local.tee") continue;
    const { type } = opcodeNamed(name);
    const [takes, gives] = type ? [type.params.length, type.results.length] : (STACK_EFFECTS[name] ?? []);
    if (takes === undefined || gives === undefined) return undefined;
    if (gives > above) return name === "i32.const" ? Number(bits) : undefined;
    above += takes - gives;
  }
  return undefined;
}

const STACK_EFFECTS: Readonly<Record<string, readonly [takes: number, gives: number]>> = {
  "local.get": [0, 1],
  "global.get": [0, 1],
  "local.set": [1, 0],
  select: [3, 1],
};

/**
 * The text at an address, with a character for each byte, if it is among the module's constants. With no `length`, it
 * ends at a zero.
 */
export function constantText(
  { data }: WasmModule,
  address: number | undefined,
  length?: number,
): string | undefined {
  for (const { name, destination, bytes } of data) {
    if (address === undefined || !name?.startsWith(".rodata") || destination?.kind !== "bits") continue;
    const start = address - Number(destination.bits);
    const end = length === undefined ? bytes.indexOf(0, start) : start + length;
    if (start >= 0 && start <= end && end <= bytes.length)
      return Array.from(bytes.subarray(start, end), (byte) => String.fromCharCode(byte)).join("");
  }
  return undefined;
}
