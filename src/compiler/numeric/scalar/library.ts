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

function theLibrary(): WasmModule {
  return (decoded ??= decodeModule(Uint8Array.from(atob(LIBRARY_BASE64), (byte) => byte.charCodeAt(0))));
}

/** Builds the body of the routine with this index. */
export function expandRoutine(
  context: Omit<NumericContext, "checks" | "trapIf" | "noteSoftware">,
  index: number,
  operands: readonly Value[],
): Value {
  const { builder, target, floats, carriers } = context;
  const unchecked: NumericContext = {
    builder,
    target,
    floats,
    carriers,
    checks: false,
    trapIf() {},
    noteSoftware() {},
  };
  return expand(unchecked, theLibrary(), index, [...operands]);
}

/** Builds a use of a routine of software/library.as.ts, such as `f32_add`; for vectors, one for each lane. */
export function inlineRoutine(context: NumericContext, routine: string, operands: readonly Value[]): Value {
  const { builder } = context;
  const { exports, functions } = theLibrary();
  const { index } = exports.find(({ name }) => name === routine)!;
  const type = functions[index]!.type.results[0] === "i64" ? "i64" : "i32";
  const apply = (scalars: readonly Value[]): Value =>
    context.sharesRoutines
      ? builder.emit("routine", type, [...scalars], index)
      : expandRoutine(context, index, scalars);
  if (!isVector(operands[0]!.type)) return apply(operands);
  return builder.vector(LANES.map((lane) => apply(operands.map((operand) => builder.lane(operand, lane)))));
}
