import { wordCount } from "../host/scalars.ts";
import type { Origin } from "../ir/subjects.ts";
import { Block, type Value } from "../ir/value.ts";
import { fromWords } from "../ir/words.ts";
import { referenceTo } from "../kernel/address-space.ts";
import { classifyImport } from "../kernel/imports.ts";
import type { ValueType, WasmInstruction } from "../wasm/module.ts";
import { Activation } from "./activation.ts";
import { joinParts, partsOf } from "./cells.ts";
import { callImport } from "./imported-calls.ts";
import type { Instance } from "./instance.ts";
import { Dispatcher } from "./recursion.ts";
import { readTableForCall } from "./tables.ts";

/** Builds a call from outside the callee's group. `origin` is the call, or the entry itself. */
export function callFunction(
  instance: Instance,
  index: number,
  args: Value[],
  origin: Origin,
  isEntry: boolean = false,
): Value[] {
  const { functions } = instance.request.module;
  const { imported, type, name } = functions[index]!;
  const caller = isEntry ? undefined : origin;
  if (imported) return callImport(instance, classifyImport(imported, type), type, args, origin);
  if (!isEntry && instance.calls.isPanic(index)) {
    instance.trap("unreachable", origin);
    return [];
  }
  if (instance.isSeparate) {
    instance.builder.emit(
      "call",
      "void",
      args.flatMap((value) => partsOf(instance.builder, value)),
      index,
    );
    return receiveValues(instance, "result", type.results);
  }
  if (!isEntry && instance.filter?.skips(index, args, instance.inlinedInstructions))
    return type.results.map((result) => unknownValue(instance, result));
  const group = instance.calls.groupOf(index);
  if (!group) return new Activation(instance, functions[index]!, caller).translate(args);

  const note = instance.calls.isRecursive(index)
    ? `${name} is recursive, so its calls keep their variables in device memory`
    : `inlining all that ${name} calls would make the shader too large, so calls are turns of a loop`;
  instance.notes.add("recursion", note, origin);
  const dispatcher = new Dispatcher(instance, group);
  instance.dispatcherDepth++;
  const results = dispatcher.run(index, args, (member, params) =>
    new Activation(instance, functions[member]!, caller, dispatcher).translate(params),
  );
  instance.dispatcherDepth--;
  return results;
}

/** A value that nothing can be deduced about. It reads as an argument that the kernel does not have. */
function unknownValue(instance: Instance, type: ValueType): Value {
  const { builder, inlinedInstructions } = instance;
  const words = Array.from({ length: wordCount(type) }, (_, word) =>
    builder.input({ kind: "argument", parameter: -inlinedInstructions, type, word }),
  );
  return fromWords(builder, instance.typeOf(type), words);
}

/** The parameters of a function that is translated by itself, or the results of the call just built in one. */
export function receiveValues(
  instance: Instance,
  op: "parameter" | "result",
  types: readonly ValueType[],
): Value[] {
  const { builder } = instance;
  let next = 0;
  return types.map((type) =>
    joinParts(builder, instance.typeOf(type), (part) => builder.emit(op, part, [], next++)),
  );
}

/** Builds `call_indirect` as a switch over the functions that the table can hold; `call` builds one case. */
export function callThroughTable(
  instance: Instance,
  instruction: WasmInstruction,
  entry: Value,
  origin: Origin,
  call: (index: number) => Value[],
): Value[] {
  const { builder, request } = instance;
  const reference = readTableForCall(instance, instruction.secondIndex, entry, origin);
  const results = request.module.types[instruction.index]!.results.map((type) => instance.variableOf(type));
  const cases = instance.calls.targets.of(instruction).map((index) => ({ index, block: new Block() }));
  const [mismatch, after] = [new Block(), new Block()];

  builder.switch(
    reference,
    cases.map(({ index, block }) => [referenceTo(index), block] as const),
    mismatch,
  );
  for (const { index, block } of cases) {
    builder.enter(block);

    if (builder.reachable) call(index).forEach((value, position) => builder.set(results[position]!, value));
    builder.jump(after);
  }
  builder.enter(mismatch);
  if (instance.calls.profile) instance.betAgainst(builder.bool(true), origin);
  else instance.trap("indirect-call-type-mismatch", origin);
  builder.enter(after);
  return results.map((variable) => builder.get(variable));
}
