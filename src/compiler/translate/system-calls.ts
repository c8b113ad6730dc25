import type { Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import {
  BAD_DESCRIPTOR,
  STREAM_COUNT,
  type FixedAnswer,
  type SystemImport,
} from "../kernel/system-imports.ts";
import type { Instance } from "./instance.ts";
import { checkedLoad, probe, storeValue, storeWords } from "./memory-access.ts";
import { canPrint, printFormat, printText } from "./print-text.ts";

/** Builds a call of an import that is not from `"spv"`. Returns its error number, if it has one. */
export function callSystem(
  instance: Instance,
  meaning: SystemImport,
  args: readonly Value[],
  origin: Origin,
): Value | void {
  const { builder } = instance;
  switch (meaning.kind) {
    case "missing":
      return instance.trapOnMissing(meaning.name, origin);
    case "exit":
      builder.check(builder.compare("ne", args[0]!, 0), { kind: "exit", origin }, args[0]);
      return builder.check(builder.bool(true), { kind: "finished", origin });
    case "answer":
      return meaning.takesStream
        ? onStreams(instance, args[0]!, 0, () => answer(instance, meaning, args, origin))
        : answer(instance, meaning, args, origin);
    case "write":
      return onStreams(instance, args[0]!, 1, () => write(instance, args, origin));
    case "log": {
      if (!canPrint(instance)) return;
      const [limit] = checkedLoad(instance, { address: builder.op("sub", args[0]!, 4), origin }, 4);
      printText(instance, { address: args[0]!, limit: limit!, encoding: "utf-16" }, origin);
      return printFormat(instance, "\n", [], [], origin);
    }
  }
}

/** Makes the call if the descriptor is a standard stream's, from `first` on. */
function onStreams({ builder }: Instance, descriptor: Value, first: number, call: () => Value): Value {
  const isStream = builder.compare("lt_u", builder.op("sub", descriptor, first), STREAM_COUNT - first);
  return builder.choose("i32", isStream, call, () => builder.i32(BAD_DESCRIPTOR));
}

function answer(
  instance: Instance,
  { errno, stores }: FixedAnswer,
  args: readonly Value[],
  origin: Origin,
): Value {
  const { builder } = instance;
  stores?.forEach((words, parameter) => {
    if (words.length === 0) return;
    const location = { address: args[parameter]!, origin };
    probe(instance, location, 4 * words.length, true);
    storeWords(
      instance,
      location,
      4 * words.length,
      words.map((word) => builder.i32(word)),
    );
  });
  return builder.i32(errno);
}

function write(instance: Instance, [, list, count, result]: readonly Value[], origin: Origin): Value {
  const { builder } = instance;
  const [index, total] = [new Variable("i32"), new Variable("i32")];
  for (const variable of [index, total]) builder.set(variable, builder.i32(0));
  builder.when(builder.compare("ne", count!, 0), () =>
    builder.repeat(() => {
      const item = builder.op("add", list!, builder.op("mul", builder.get(index), 8));
      const [address, limit] = checkedLoad(instance, { address: item, origin }, 8) as [Value, Value];
      printText(instance, { address, limit }, origin);
      builder.set(total, builder.op("add", builder.get(total), limit));
      builder.set(index, builder.op("add", builder.get(index), 1));
      return builder.compare("lt_u", builder.get(index), count!);
    }),
  );
  storeValue(instance, { address: result!, origin }, builder.get(total), 4);
  return builder.i32(0);
}
