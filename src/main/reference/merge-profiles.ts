import type { AccessProfile, ExecutionProfile } from "../../compiler/base/guidance.ts";
import { mergeSpans } from "../../compiler/base/spans.ts";

/** The union of two profiles. */
export function mergeProfiles(first: ExecutionProfile, second: ExecutionProfile): ExecutionProfile {
  return {
    invocations: first.invocations + second.invocations,
    executions: mergeMaps(first.executions, second.executions, (a, b) => a + b),
    accesses: mergeMaps(first.accesses, second.accesses, mergeAccesses),
    callees: mergeMaps(first.callees, second.callees, (a, b) => union(a, b).sort((x, y) => x - y)),
    read: mergeSpans([...first.read, ...second.read], 1),
    written: mergeSpans([...first.written, ...second.written], 1),
    memoryBytes: Math.max(first.memoryBytes, second.memoryBytes),
  };
}

function mergeAccesses(first: AccessProfile, second: AccessProfile): AccessProfile {
  const [own] = mergeSpans([first.own ?? [], second.own ?? []].flat(), Infinity);
  return {
    ...(own && { own }),
    regions: union(first.regions, second.regions),
    wasMisaligned: first.wasMisaligned || second.wasMisaligned,
    trapped: first.trapped || second.trapped,
  };
}

function union<Item>(first: readonly Item[], second: readonly Item[]): Item[] {
  return [...new Set([...first, ...second])];
}

function mergeMaps<Value>(
  first: ReadonlyMap<number, Value>,
  second: ReadonlyMap<number, Value>,
  merge: (a: Value, b: Value) => Value,
): Map<number, Value> {
  const merged = new Map(first);
  for (const [key, value] of second)
    merged.set(key, merged.has(key) ? merge(merged.get(key)!, value) : value);
  return merged;
}
