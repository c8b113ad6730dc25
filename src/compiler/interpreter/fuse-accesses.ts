import { findLiveValues } from "../ir/liveness.ts";
import { isPure } from "../ir/operations.ts";
import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import { constantOf, type IrFunction, type Value, type ValueOf } from "../ir/value.ts";

const CHECKED_LENGTHS: readonly (number | undefined)[] = [1, 2, 4, 8, 16];

/**
 * Makes one instruction of an access through a pointer, the constant that is added to its address, and the bounds
 * check before it. The access's `offset` and `checkedBytes` then stand for the other two.
 */
export function fuseAccesses(code: IrFunction): IrFunction {
  const probes = findOwnProbes(code);
  const fused = new Set<Value>(probes.values());
  return rewrite(code, (rewriter) => ({
    instruction(value, [address, ...operands]) {
      if (fused.has(value)) return;
      if ((value.op !== "load" && value.op !== "store") || value.subject.place) return PASS;
      const probe = probes.get(value);
      const [base = rewriter.builder.i32(0), offset] = probe
        ? [rewriter.mapped(probe.args[0]!), probe.subject.offset]
        : split(address!);
      const access = { ...value.subject, offset, checkedBytes: probe?.args[1]!.immediate };
      return rewriter.builder.emit(value.op, value.type, [base, ...operands], 0, access);
    },
  }));
}

/** For each access that has one, the probe just before it that starts at the same address. */
function findOwnProbes(code: IrFunction): Map<Value, ValueOf<"probe">> {
  const live = findLiveValues(code);
  const probes = new Map<Value, ValueOf<"probe">>();
  for (const { body } of code.blocks) {
    let previous: Value | undefined;
    for (const value of body) {
      if (!live[value.id] || isPure(value.op)) continue;
      if (
        previous?.op === "probe" &&
        (value.op === "load" || value.op === "store") &&
        guards(previous, value)
      )
        probes.set(value, previous);
      previous = value;
    }
  }
  return probes;
}

function guards(probe: ValueOf<"probe">, access: ValueOf<"load" | "store">): boolean {
  const { place, write, offset } = probe.subject;
  const [[probed, start], [base, addend]] = [split(probe.args[0]!), split(access.args[0]!)];
  const isAlike = !place && !access.subject.place && write === access.subject.write;
  const isSameAddress = probed === base && ((start + offset) | 0) === (addend | 0);
  return isAlike && isSameAddress && CHECKED_LENGTHS.includes(constantOf(probe.args[1]!));
}

/** An address as a value plus a constant. A constant address has no value. */
function split(address: Value): [base: Value | undefined, addend: number] {
  if (address.op === "constant") return [undefined, address.immediate];
  const addend = constantOperand(address, "add");
  return addend === undefined ? [address, 0] : [address.args[0], addend];
}
