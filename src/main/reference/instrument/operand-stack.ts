import type {
  FunctionType,
  ValueType,
  WasmFunction,
  WasmInstruction,
  WasmModule,
} from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { isDirectCall, isIndirectCall } from "./call-graph.ts";

export interface LiveInstruction {
  readonly instruction: WasmInstruction;
  /** Its place in the body. */
  readonly index: number;
  /** What the innermost block has on the operand stack before it. It changes with the next instruction. */
  readonly stack: readonly ValueType[];
  /** The same for every block that it is in, outermost first. */
  readonly blocks: readonly { readonly stack: readonly ValueType[] }[];
}

const NEVER_FALLS_THROUGH = /^(unreachable|br|br_table|return(_call(_indirect)?)?)$/;

export const opensBlock = ({ name }: WasmInstruction): boolean => opcodeNamed(name).immediates === "block";

/** Follows the types on the operand stack through a valid function, and leaves out code after a branch. */
export function* liveInstructions(
  module: WasmModule,
  { type, body }: WasmFunction,
): Generator<LiveInstruction> {
  const locals = [...type.params, ...body!.locals];
  const blocks = [{ type, stack: [] as ValueType[] }];
  let deadDepth = 0;
  for (const [index, instruction] of body!.instructions.entries()) {
    const { name, blockType } = instruction;
    if (deadDepth > 0) {
      if (opensBlock(instruction)) deadDepth++;
      else if (name === "end" || (name === "else" && deadDepth === 1)) deadDepth--;
      else continue;
      if (deadDepth > 0) continue;
    }
    const block = blocks.at(-1)!;
    yield { instruction, index, stack: block.stack, blocks };

    if (NEVER_FALLS_THROUGH.test(name)) deadDepth = 1;
    else if (name === "else") block.stack = [...block.type.params];
    else if (name === "end") blocks.at(-2)?.stack.push(...blocks.pop()!.type.results);
    else if (opensBlock(instruction)) {
      block.stack.length -= blockType!.params.length + Number(name === "if");
      blocks.push({ type: blockType!, stack: [...blockType!.params] });
    } else {
      const [taken, results] = effectOf(instruction, module, locals, block.stack);
      block.stack.splice(block.stack.length - taken, taken, ...results);
    }
  }
}

/** How many operands an instruction takes, and what it leaves. References count as the i32s that they become. */
function effectOf(
  { name, index }: WasmInstruction,
  module: WasmModule,
  locals: readonly ValueType[],
  stack: readonly ValueType[],
): [number, readonly ValueType[]] {
  const of = ({ params, results }: FunctionType, more: number = 0): [number, readonly ValueType[]] => [
    params.length + more,
    results,
  ];
  const { type } = opcodeNamed(name);
  if (type) return of(type);
  if (isDirectCall(name)) return of(module.functions[index]!.type);
  if (isIndirectCall(name)) return of(module.types[index]!, 1);
  if (name === "local.get") return [0, [locals[index]!]];
  if (name === "global.get") return [0, [module.globals[index]!.type]];
  if (name === "select") return [3, [stack.at(-2)!]];
  const [taken, left] = INTEGER_EFFECTS[name]!;
  return [taken, left ? ["i32"] : []];
}

// prettier-ignore
const INTEGER_EFFECTS: Readonly<Record<string, readonly [taken: number, left: 0 | 1]>> = {
  nop: [0, 0], drop: [1, 0], br_if: [1, 0], "local.set": [1, 0], "local.tee": [0, 0], "global.set": [1, 0],
  "ref.null": [0, 1], "ref.func": [0, 1], "ref.is_null": [1, 1],
  "table.get": [1, 1], "table.set": [2, 0], "table.grow": [2, 1], "table.fill": [3, 0],
};
