import type { Origin } from "../ir/subjects.ts";
import { Block, type Value } from "../ir/value.ts";
import { referenceTo } from "../kernel/address-space.ts";
import { classifyImport } from "../kernel/imports.ts";
import type { WasmInstruction } from "../wasm/module.ts";
import { Activation } from "./activation.ts";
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
  const group = instance.calls.groupOf(index);
  if (!group) return new Activation(instance, functions[index]!, caller).translate(args);

  const reason = instance.calls.isRecursive(index)
    ? `${name} is recursive`
    : `inlining all that ${name} calls would make the shader too large`;
  instance.notes.add("recursion", `${reason}, so calls keep their variables in device memory`, origin);
  const dispatcher = new Dispatcher(instance, group);
  instance.dispatcherDepth++;
  const results = dispatcher.run(index, args, (member, params) =>
    new Activation(instance, functions[member]!, caller, dispatcher).translate(params),
  );
  instance.dispatcherDepth--;
  return results;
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
  const cases = instance.targets.of(instruction).map((index) => ({ index, block: new Block() }));
  const [mismatch, after] = [new Block(), new Block()];

  builder.switch(
    reference,
    cases.map(({ index, block }) => [referenceTo(index), block] as const),
    mismatch,
  );
  for (const { index, block } of cases) {
    builder.enter(block);
    if (builder.reachable && instance.calls.isUnlikely(index))
      instance.betAgainst(builder.bool(true), origin);
    if (builder.reachable) call(index).forEach((value, position) => builder.set(results[position]!, value));
    builder.jump(after);
  }
  builder.enter(mismatch);
  instance.trap("indirect-call-type-mismatch", origin);
  builder.enter(after);
  return results.map((variable) => builder.get(variable));
}
