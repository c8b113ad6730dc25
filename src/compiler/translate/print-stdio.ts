import { wordCount } from "../host/scalars.ts";
import type { Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { Operand, PrintStep, StdioCall } from "../kernel/stdio-calls.ts";
import type { Instance } from "./instance.ts";
import { checkedLoad } from "./memory-access.ts";
import { printByte, printFormat, printText } from "./print-text.ts";

/** Builds a call of `printf` or one of its kin. */
export function printStdio(
  instance: Instance,
  { steps }: StdioCall,
  args: readonly Value[],
  origin: Origin,
): void {
  const { builder } = instance;
  const load = (offset: number, bytes: number): Value[] =>
    checkedLoad(instance, { address: args.at(-1)!, offset, origin }, bytes);
  const valueOf = (operand: Operand): Value => {
    if (typeof operand === "number") return builder.i32(operand);
    return "parameter" in operand ? args[operand.parameter]! : load(operand.offset, 4)[0]!;
  };
  for (const step of steps) {
    if (step.kind === "format") {
      const words = step.values.flatMap(({ offset, type }) => load(offset, 4 * wordCount(type)));
      printFormat(
        instance,
        step.format,
        step.values.map(({ type }) => type),
        words,
        origin,
      );
    } else if (step.kind === "items") {
      printText(instance, { address: args[0]!, limit: builder.op("mul", args[1]!, args[2]!) }, origin);
    } else printField(instance, step, valueOf, origin);
  }
}

function printField(
  instance: Instance,
  step: Extract<PrintStep, { value: Operand }>,
  valueOf: (operand: Operand) => Value,
  origin: Origin,
): void {
  const { builder } = instance;
  const value = valueOf(step.value);
  // A negative precision is then too large to matter.
  const limit = valueOf(step.precision ?? -1);
  const isNull = builder.compare("eq", value, 0);
  const print = (): void =>
    step.kind === "character"
      ? printByte(instance, value, origin)
      : builder.when(
          isNull,
          () => printFormat(instance, "(null)", [], [], origin),
          () => printText(instance, { address: value, limit, terminated: true }, origin),
        );
  if (step.width === undefined) return print();

  const signed = valueOf(step.width);
  const width = builder.op("max_s", signed, builder.op("neg", signed));
  const length =
    step.kind === "character"
      ? builder.i32(1)
      : builder.choose(
          "i32",
          isNull,
          () => builder.i32("(null)".length),
          () => measure(instance, value, builder.op("min_u", limit, width), origin),
        );
  const padsRight = step.padsRight ? builder.bool(true) : builder.compare("lt_s", signed, 0);
  const padIf = (condition: Value): void =>
    builder.when(builder.op("and", condition, builder.compare("lt_u", length, width)), () =>
      printFormat(instance, "%*s", ["i32"], [builder.op("sub", width, length)], origin),
    );
  padIf(builder.op("not", padsRight));
  print();
  padIf(padsRight);
}

/** C's `strnlen`. */
function measure(instance: Instance, address: Value, limit: Value, origin: Origin): Value {
  const { builder } = instance;
  const length = new Variable("i32");
  builder.set(length, builder.i32(0));
  builder.when(builder.compare("ne", limit, 0), () =>
    builder.repeat(() => {
      const [byte] = checkedLoad(
        instance,
        { address: builder.op("add", address, builder.get(length)), origin },
        1,
      );
      const isText = builder.compare("ne", byte!, 0);
      builder.set(length, builder.op("add", builder.get(length), builder.fromBool(isText)));
      return builder.op("and", isText, builder.compare("lt_u", builder.get(length), limit));
    }),
  );
  return builder.get(length);
}
