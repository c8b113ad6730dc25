import type { SpirvInstruction } from "./parse.ts";

export const ACCESS_CHAIN = /^Op(InBounds)?(Ptr)?AccessChain$/;

/** The instructions of a function and its callees, by function. */
export function reachableCode(
  instructions: readonly SpirvInstruction[],
  entry: number,
): Map<number, SpirvInstruction[]> {
  const bodies = new Map<number, SpirvInstruction[]>();
  let body: SpirvInstruction[] | undefined;
  for (const instruction of instructions) {
    if (instruction.name === "OpFunction") bodies.set(instruction.result, (body = []));
    body?.push(instruction);
  }
  const reached = new Map([[entry, bodies.get(entry) ?? []]]);
  for (const code of reached.values()) {
    for (const { name, operands } of code)
      if (name === "OpFunctionCall") reached.set(operands[0] ?? 0, bodies.get(operands[0] ?? 0) ?? []);
  }
  return reached;
}

const NOTHING: ReadonlySet<never> = new Set();

/** Where each value may have come from. It ignores the order of instructions, so it can only say too much. */
export class Flow<Origin> {
  private readonly origins = new Map<number, Set<Origin>>();
  private hasChanged = false;

  constructor(private readonly code: ReadonlyMap<number, readonly SpirvInstruction[]>) {}

  of(id: number | undefined): ReadonlySet<Origin> {
    return this.origins.get(id ?? 0) ?? NOTHING;
  }

  add(id: number, origins: Iterable<Origin>): void {
    for (const origin of origins) {
      if (this.of(id).has(origin)) continue;
      this.origins.set(id, (this.origins.get(id) ?? new Set<Origin>()).add(origin));
      this.hasChanged = true;
    }
  }

  /**
   * Visits the instructions until nothing changes. It follows calls and returns itself. An argument that
   * `isShared` also gets what the callee puts in its parameter.
   */
  settle(visit: (instruction: SpirvInstruction) => void, isShared?: (argument: number) => boolean): void {
    const parameters = new Map(
      Array.from(this.code, ([id, body]) => [id, body.filter(({ name }) => name === "OpFunctionParameter")]),
    );
    do {
      this.hasChanged = false;
      for (const [id, body] of this.code) {
        for (const instruction of body) {
          const { name, result, operands } = instruction;
          if (name === "OpReturnValue") this.add(id, this.of(operands[0]));
          else if (name !== "OpFunctionCall") visit(instruction);
          else {
            this.add(result, this.of(operands[0]));
            for (const [index, parameter] of parameters.get(operands[0] ?? 0)!.entries()) {
              const argument = operands[index + 1] ?? 0;
              this.add(parameter.result, this.of(argument));
              if (isShared?.(argument)) this.add(argument, this.of(parameter.result));
            }
          }
        }
      }
    } while (this.hasChanged);
  }
}
