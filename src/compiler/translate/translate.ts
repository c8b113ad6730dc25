// translate/ turns a WebAssembly module into one IR function. Calls are inlined, which gives stack frames constant
// addresses and lets pointers be traced to their buffers. Shaders cannot recurse, so recursive functions, and those
// too large to copy, become cases of a switch in a loop (see recursion.ts).

import { encodeScalar, wordCount } from "../host/scalars.ts";
import type { Origin, OwnArea } from "../ir/subjects.ts";
import type { IrFunction, Value } from "../ir/value.ts";
import { fromWords } from "../ir/words.ts";
import type { Grid } from "../kernel/grid.ts";
import type { InitialImage } from "../kernel/initial-image.ts";
import type { Notes } from "../kernel/notes.ts";
import type { BoundArgument, Request } from "../kernel/request.ts";
import type { ValueType } from "../wasm/module.ts";
import { CallGraph } from "./call-graph.ts";
import { callFunction } from "./calls.ts";
import { Instance, type CallFilter } from "./instance.ts";
import { loadMapped, storeMapped } from "./mapping.ts";
import { storeValue } from "./memory-access.ts";

/** What the passes need to know of a kernel, beside its code. */
export interface KernelFacts {
  readonly request: Request;
  readonly grid: Grid;
  readonly notes: Notes;
  /** The linear memory, as large as this kernel can make it. */
  readonly memory: OwnArea;
  readonly initialMemoryBytes: number;
  readonly image: InitialImage;
}

/** Translates the whole kernel as one function, with the calls inlined that `calls` says to. */
export function translate(
  request: Request,
  calls: CallGraph = new CallGraph(request),
  filter?: CallFilter,
): { code: IrFunction; facts: KernelFacts } {
  const instance = new Instance(request, calls);
  instance.filter = filter;
  const { builder, grid } = instance;
  builder.when(grid.isLaunched(builder), () => runEntry(instance));
  builder.end();
  return { code: builder.finish(), facts: factsOf(instance) };
}

/** Call this once the code has been translated. */
export function factsOf({ request, grid, notes, space, largestMemory }: Instance): KernelFacts {
  const { initialMemoryBytes, image } = space;
  return { request, grid, notes, memory: { ...space.memory, end: largestMemory }, initialMemoryBytes, image };
}

/** All that one invocation runs: the set-up functions, the loads of mapped arguments, the entry and the stores of its results. */
export function runEntry(instance: Instance): void {
  const { builder, request } = instance;
  const { module, entry } = request;
  const originOf = (index: number): Origin => {
    const { name, body, imported } = module.functions[index]!;
    return { offset: body?.instructions[0]!.offset ?? imported!.offset, functionName: name };
  };
  const { type } = module.functions[entry.index]!;
  const origin = originOf(entry.index);

  for (const { address, target } of module.shared?.pointers ?? [])
    storeValue(instance, { address: builder.i32(address), origin }, instance.addressOf(target), 4);
  for (const index of entry.setup)
    if (builder.reachable) callFunction(instance, index, [], originOf(index), true);
  builder.offset = origin.offset;
  const args = request.args.map((argument, index) =>
    receive(instance, argument, index, type.params[index]!, origin),
  );
  const results = builder.reachable ? callFunction(instance, entry.index, args, origin, true) : [];
  request.results.forEach((buffer, index) => {
    const value = results[index] ?? instance.constant(type.results[index]!, 0n);
    storeMapped(instance, buffer, type.results[index]!, value, origin);
  });
}

function receive(
  instance: Instance,
  argument: BoundArgument,
  parameter: number,
  type: ValueType,
  origin: Origin,
): Value {
  const { builder } = instance;
  switch (argument.kind) {
    case "pointer":
      return builder.emit("base", "i32", [], 0, argument.region);
    case "each":
      return loadMapped(instance, argument, type, origin);
    case "constant":
      return fromWords(
        builder,
        instance.typeOf(type),
        encodeScalar(type, argument.value, parameter).map((word) => builder.i32(word)),
      );
    case "scalar": {
      const words = Array.from({ length: wordCount(type) }, (_, word) =>
        builder.input({ kind: "argument", parameter, type, word, promised: argument.promised }),
      );
      return fromWords(builder, instance.typeOf(type), words);
    }
  }
}
