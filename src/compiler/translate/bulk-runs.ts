import type { Origin } from "../ir/subjects.ts";
import { Variable } from "../ir/variables.ts";
import type { WasmInstruction } from "../wasm/module.ts";
import { translateBulkMemory, UNROLLED_BYTES } from "./bulk-memory.ts";
import type { Instance } from "./instance.ts";

/** Three constants and the instruction. */
const STATEMENT_LENGTH = 4;
/** The number of loops that is worth replacing by one. */
const FEWEST_LOOPS = 4;

/** The operands of each fill or copy in a row from `start` that has only constants, and so cannot trap. */
function findRun({ space }: Instance, instructions: readonly WasmInstruction[], start: number): number[][] {
  const name = instructions[start + STATEMENT_LENGTH - 1]?.name;
  const run: number[][] = [];
  if (name !== "memory.fill" && name !== "memory.copy") return run;
  for (let next = start; instructions[next + STATEMENT_LENGTH - 1]?.name === name; next += STATEMENT_LENGTH) {
    const operands = instructions.slice(next, next + STATEMENT_LENGTH - 1);
    if (!operands.every((operand) => operand.name === "i32.const")) break;
    const [to, from, length] = operands.map(({ bits }) => Number(bits)) as [number, number, number];
    if (Math.max(to, name === "memory.copy" ? from : 0) + length > space.initialMemoryBytes) break;
    run.push([to, from, length]);
  }
  return run;
}

/**
 * Builds a run of constant fills or copies as one loop over their operands, because a driver's compile time grows
 * faster than linearly with the number of loops. Returns how many instructions it consumed: zero if there is no
 * such run.
 */
export function translateBulkRun(
  instance: Instance,
  instructions: readonly WasmInstruction[],
  start: number,
  origin: () => Origin,
): number {
  const { builder } = instance;
  const run = findRun(instance, instructions, start);
  if (run.filter(([, , length]) => length! > UNROLLED_BYTES).length < FEWEST_LOOPS) return 0;
  const turn = new Variable("i32");
  builder.set(turn, builder.i32(0));
  builder.repeat(() => {
    const current = builder.get(turn);
    const operands = [0, 1, 2].map((position) =>
      run
        .map((statement) => builder.i32(statement[position]!))
        .reduce((earlier, operand, index) =>
          builder.select(builder.compare("eq", current, index), operand, earlier),
        ),
    );
    translateBulkMemory(instance, instructions[start + STATEMENT_LENGTH - 1]!, operands, origin());
    builder.set(turn, builder.op("add", current, 1));
    return builder.compare("lt_u", builder.get(turn), run.length);
  });
  return run.length * STATEMENT_LENGTH;
}
