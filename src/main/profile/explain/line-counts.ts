import type { LineCount } from "../../../protocol/profile.ts";
import type { ExecutionCounts } from "../../../protocol/reference.ts";
import { locate } from "../../../protocol/source.ts";
import type { BuiltKernel } from "../../toolchain/base/types.ts";

/** Opcodes that map one to one from source to module: float arithmetic, integer division, xor, rotation and `call`. */
const DISTINCTIVE_OPCODES = [
  [0x8b, 0xa6],
  [0x6d, 0x70],
  [0x73, 0x73],
  [0x77, 0x78],
  [0x10, 0x10],
] as const;

/**
 * A line ran as often as its busiest instruction. Unrolling and inlining make copies of an instruction, so where
 * copies can be told by their opcode and column, they are added up first.
 */
export function countLines(
  { bytes, lines }: Pick<BuiltKernel, "bytes" | "lines">,
  { offsets, executions }: Pick<ExecutionCounts, "offsets" | "executions">,
): LineCount[] {
  const copies = new Map<string, number>();
  const counts = new Map<string, LineCount>();
  offsets.forEach((offset, index) => {
    const location = locate(lines, offset);
    if (!location) return;
    const { file, line, column } = location;
    const opcode = bytes[offset]!;
    const distinctive =
      column > 0 && DISTINCTIVE_OPCODES.some(([first, last]) => opcode >= first && opcode <= last);
    const place = `${file}:${line}`;
    const instruction = distinctive ? `${place}:${column}:${opcode}` : String(offset);
    const count = (copies.get(instruction) ?? 0) + executions[index]!;
    copies.set(instruction, count);
    if (count >= (counts.get(place)?.count ?? 0)) counts.set(place, { file, line, count });
  });
  return [...counts.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}
