import { formatSignature } from "../../../compiler/kernel/imports.ts";
import type { WasmInstruction, WasmModule } from "../../../compiler/wasm/module.ts";

export interface CallGraph {
  /** The functions that the roots can call, and the roots. */
  readonly reachable: ReadonlySet<number>;
  /** What an instruction can call: nothing, unless it is a call. */
  callees(instruction: WasmInstruction): readonly number[];
  /** These functions and all that can call them. */
  withCallers(functions: Iterable<number>): Set<number>;
}

export const isIndirectCall = (name: string): boolean => name.endsWith("call_indirect");
export const isDirectCall = (name: string): boolean => name === "call" || name === "return_call";

export function buildCallGraph(module: WasmModule, roots: readonly number[]): CallGraph {
  const bySignature = new Map<string, number[]>();
  for (const index of referencedFunctions(module)) {
    append(bySignature, formatSignature(module.functions[index]!.type), index);
  }
  function callees({ name, index }: WasmInstruction): readonly number[] {
    if (isIndirectCall(name)) return bySignature.get(formatSignature(module.types[index]!)) ?? [];
    return isDirectCall(name) ? [index] : [];
  }

  const reachable = new Set(roots);
  const callers = new Map<number, number[]>();
  for (const caller of reachable) {
    for (const callee of new Set(module.functions[caller]!.body?.instructions.flatMap(callees))) {
      reachable.add(callee);
      append(callers, callee, caller);
    }
  }
  function withCallers(functions: Iterable<number>): Set<number> {
    const found = new Set(functions);
    for (const callee of found) callers.get(callee)?.forEach((caller) => found.add(caller));
    return found;
  }
  return { reachable, callees, withCallers };
}

/** The functions that can end up in a table. */
function referencedFunctions({ elements, globals, functions }: WasmModule): Set<number> {
  const initializers = [...elements.flatMap(({ items }) => items), ...globals.map(({ initial }) => initial)];
  const referenced = new Set(initializers.flatMap((item) => (item?.kind === "function" ? item.index : [])));
  for (const { body } of functions) {
    for (const { name, index } of body?.instructions ?? []) if (name === "ref.func") referenced.add(index);
  }
  return referenced;
}

function append<Key>(lists: Map<Key, number[]>, key: Key, item: number): void {
  if (!lists.has(key)) lists.set(key, []);
  lists.get(key)!.push(item);
}
