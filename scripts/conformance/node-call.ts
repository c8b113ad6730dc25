import type { TrapKind } from "../../src/compiler/base/compiled-kernel.ts";
import type { FunctionType, ValueType } from "../../src/compiler/wasm/module.ts";
import { assemble } from "./wat.ts";

/** How a call ended. Node does not tell some kinds of trap apart, so a trap lists those that it may be. */
export type NodeOutcome = { readonly results: readonly bigint[] } | { readonly traps: readonly TrapKind[] };

const TRAP_MESSAGES: readonly (readonly [RegExp, readonly TrapKind[]])[] = [
  [/unreachable/, ["unreachable"]],
  [/by zero/, ["integer-divide-by-zero"]],
  [/divide result unrepresentable/, ["integer-overflow"]],
  [/float unrepresentable/, ["invalid-conversion", "integer-overflow"]],
  [/memory access out of bounds|data segment/, ["memory-out-of-bounds"]],
  [/outside a buffer/, ["buffer-out-of-bounds"]],
  [/unaligned/, ["unaligned-atomic"]],
  [/table|element segment/, ["table-out-of-bounds", "undefined-element"]],
  [/null function|signature mismatch/, ["uninitialized-element", "indirect-call-type-mismatch"]],
  [/call stack/, ["stack-exhausted"]],
];

/** The types that carry a value to JavaScript without changing its bits. */
function carriers(type: ValueType): ValueType[] {
  return type === "v128" ? ["i64", "i64"] : [type === "f32" ? "i32" : type === "f64" ? "i64" : type];
}

function adapterText({ params, results }: FunctionType): string {
  let next = 0;
  const take = (): string => `(local.get ${next++})`;
  const args = params.map((type) => {
    if (type === "v128") return `(i64x2.replace_lane 1 (i64x2.splat ${take()}) ${take()})`;
    return carriers(type)[0] === type ? take() : `(${type}.reinterpret_${carriers(type)[0]} ${take()})`;
  });
  const returned = results.map((type, index) => {
    const value = `(local.get $result${index})`;
    if (type === "v128") return `(i64x2.extract_lane 0 ${value}) (i64x2.extract_lane 1 ${value})`;
    return carriers(type)[0] === type ? value : `(${carriers(type)[0]}.reinterpret_${type} ${value})`;
  });
  return `
    (import "target" "run" (func $run (param ${params.join(" ")}) (result ${results.join(" ")})))
    (func (export "run") (param ${params.flatMap(carriers).join(" ")}) (result ${results.flatMap(carriers).join(" ")})
      ${results.map((type, index) => `(local $result${index} ${type})`).join(" ")}
      (call $run ${args.join(" ")})
      ${results.map((_, index) => `(local.set $result${results.length - 1 - index})`).join(" ")}
      ${returned.join(" ")})`;
}

const adapters = new Map<string, WebAssembly.Module>();

function adapt(run: WebAssembly.ExportValue, type: FunctionType): (...args: unknown[]) => unknown {
  const key = JSON.stringify(type);
  if (!adapters.has(key)) adapters.set(key, new WebAssembly.Module(assemble(adapterText(type))));
  return new WebAssembly.Instance(adapters.get(key)!, { target: { run } }).exports.run as () => unknown;
}

function toCarriers(type: ValueType, bits: bigint): unknown[] {
  if (type.endsWith("ref")) return [bits === 0n ? null : bits];
  return type === "v128" ? [bits, bits >> 64n] : [type.endsWith("64") ? bits : Number(bits)];
}

function fromCarriers(type: ValueType, values: unknown[]): bigint {
  const take = (width: number): bigint => {
    const value = values.shift() ?? 0;
    return typeof value === "function" ? 1n : BigInt.asUintN(width, BigInt(value as number | bigint));
  };
  return type === "v128" ? take(64) | (take(64) << 64n) : take(type.endsWith("64") ? 64 : 32);
}

/** Calls an exported function in Node's own WebAssembly. */
export function callInNode(
  run: WebAssembly.ExportValue,
  type: FunctionType,
  args: readonly bigint[],
): NodeOutcome {
  const adapted = adapt(run, type);
  try {
    const returned = adapted(...type.params.flatMap((param, index) => toCarriers(param, args[index]!)));
    const values = Array.isArray(returned) ? returned : [returned];
    return { results: type.results.map((result) => fromCarriers(result, values)) };
  } catch (error) {
    const isTrap = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    const traps = isTrap && TRAP_MESSAGES.find(([pattern]) => pattern.test(error.message))?.[1];
    if (!traps) throw error;
    return { traps };
  }
}
