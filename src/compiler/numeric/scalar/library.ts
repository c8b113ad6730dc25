import { isVector, type Value } from "../../ir/value.ts";
import { decodeModule } from "../../wasm/decode.ts";
import type { WasmModule } from "../../wasm/module.ts";
import { opcodeNamed } from "../../wasm/opcodes.ts";
import { LIBRARY_BASE64 } from "../software/library.generated.ts";
import { LANES } from "./bits.ts";
import type { NumericContext } from "./context.ts";
import { lowerInteger } from "./integers.ts";

let decoded: WasmModule | undefined;

/** The library has no control flow, so one pass over a function with a stack of values expands it. */
function expand(context: NumericContext, library: WasmModule, functionIndex: number, locals: Value[]): Value {
  const { builder } = context;
  const stack: Value[] = [];
  const take = (count: number): Value[] => stack.splice(stack.length - count);
  for (const { name, index, bits } of library.functions[functionIndex]!.body!.instructions) {
    if (name === "local.get") stack.push(locals[index]!);
    else if (name === "local.set") locals[index] = stack.pop()!;
    else if (name === "local.tee") locals[index] = stack.at(-1)!;
    else if (name === "i32.const") stack.push(builder.constant("i32", bits!));
    else if (name === "i64.const") stack.push(builder.constant("i64", bits!));
    else if (name === "call")
      stack.push(expand(context, library, index, take(library.functions[index]!.type.params.length)));
    else if (name === "select") {
      const [whenTrue, whenFalse, condition] = take(3);
      stack.push(builder.select(builder.compare("ne", condition!, 0), whenTrue!, whenFalse!));
    } else if (name !== "end") {
      stack.push(lowerInteger(context, name.slice(4), take(opcodeNamed(name).type!.params.length)));
    }
  }
  return stack[0]!;
}

/** Inlines a routine of software/library.as.ts, such as `f32_add`; for vectors, once for each lane. */
export function inlineRoutine(context: NumericContext, routine: string, operands: readonly Value[]): Value {
  const { builder } = context;
  const library = (decoded ??= decodeModule(
    Uint8Array.from(atob(LIBRARY_BASE64), (byte) => byte.charCodeAt(0)),
  ));
  const { index } = library.exports.find(({ name }) => name === routine)!;
  const { target, floats, carriers } = context;
  const unchecked: NumericContext = {
    builder,
    target,
    floats,
    carriers,
    checks: false,
    trapIf() {},
    noteSoftware() {},
  };
  if (!isVector(operands[0]!.type)) return expand(unchecked, library, index, [...operands]);
  return builder.vector(
    LANES.map((lane) =>
      expand(
        unchecked,
        library,
        index,
        operands.map((operand) => builder.lane(operand, lane)),
      ),
    ),
  );
}
