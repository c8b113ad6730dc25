import { readOperands } from "./operands.ts";
import type { SpirvInstruction } from "./parse.ts";

export interface Usage {
  reads: boolean;
  writes: boolean;
  /** The shader asks for the length of its last array. */
  isMeasured?: boolean;
}

const DERIVES_POINTER = /^Op((InBounds)?(Ptr)?AccessChain|CopyObject)$/;
const ONLY_READS = /^Op(Load|AtomicLoad|ArrayLength)$/;
const ONLY_WRITES = /^Op(Atomic)?Store$/;

/** The variables that a function and its callees use. A use that is not understood both reads and writes. */
export function usedVariables(
  instructions: readonly SpirvInstruction[],
  definitions: ReadonlyMap<number, SpirvInstruction>,
  entry: number,
): Map<number, Usage> {
  const bodies = new Map<number, SpirvInstruction[]>();
  let body: SpirvInstruction[] | undefined;
  for (const instruction of instructions) {
    if (instruction.name === "OpFunction") bodies.set(instruction.result, (body = []));
    body?.push(instruction);
  }

  const usages = new Map<number, Usage>();
  const pointers = new Map<number, Usage>();
  const reached = new Set([entry]);
  for (const id of reached) {
    for (const instruction of bodies.get(id) ?? []) {
      const { name, result, operands } = instruction;
      if (name === "OpFunctionCall") reached.add(operands[0] ?? 0);
      for (const operand of readOperands(instruction, definitions)) {
        if (!("id" in operand)) continue;
        if (definitions.get(operand.id)?.name === "OpVariable" && !usages.has(operand.id)) {
          usages.set(operand.id, { reads: false, writes: false });
        }
        const usage = usages.get(operand.id) ?? pointers.get(operand.id);
        if (!usage) continue;
        if (name === "OpArrayLength") usage.isMeasured = true;
        if (DERIVES_POINTER.test(name)) pointers.set(result, usage);
        else {
          usage.reads ||= !ONLY_WRITES.test(name);
          usage.writes ||= !ONLY_READS.test(name);
        }
      }
    }
  }
  // A variable that is only pointed into must still be bound.
  for (const usage of usages.values()) usage.reads ||= !usage.writes;
  return usages;
}
