import { findDivergence } from "../analysis/divergence.ts";
import { Evaluator } from "../analysis/evaluate.ts";
import { unsigned } from "../analysis/interval.ts";
import type { Triple } from "../base/target.ts";
import { dominates } from "../ir/dominance.ts";
import { MEETINGS } from "../ir/device-operations.ts";
import type { Check, Region } from "../ir/subjects.ts";
import { findValues, type AccessValue, type Value } from "../ir/value.ts";
import type { PlacedKernel } from "./place-accesses.ts";

const MOST_STEPS = 200_000;

/**
 * Whether each word of a workgroup array that is read has surely been written by then: by a store that every invocation
 * makes before a barrier, at an address that depends only on its place in the group. `canFail` says which checks remain.
 */
export function isWrittenFirst(
  kernel: PlacedKernel,
  region: Region,
  canFail: (check: Check) => boolean,
): boolean {
  const { code, ranges, facts } = kernel;
  const accesses = findValues(code, "load", "store", "atomic").filter(
    ({ subject }) => subject.place === region,
  );
  // A trapped invocation stores nothing, and the others must still read the same on every device.
  const checks = findValues(code, "check").filter(({ subject }) => canFail(subject));
  const stores = accesses.filter(
    (access) =>
      access.op === "store" &&
      access.subject.width === 4 &&
      !checks.some((check) => check.block!.order < access.block!.order || precedes(check, access)),
  );
  if (stores.length === 0) return false;
  const { divergent } = findDivergence(code);
  const barriers = findValues(code, "barrier").filter(
    ({ block, immediate }) =>
      !divergent.has(block!) && ["workgroup", "remaining"].includes(MEETINGS[immediate]!),
  );
  const evaluator = new Evaluator(MOST_STEPS);
  const addresses = new Map(
    stores.map((store) => [store, addressesOf(store, facts.grid.workgroup, evaluator)]),
  );
  return accesses.every((access) => {
    if (access.op === "store") return true;
    const before = barriers.filter((barrier) => precedes(barrier, access));
    const written = new Set(
      stores.flatMap((store) =>
        before.some((barrier) => precedes(store, barrier)) ? addresses.get(store)! : [],
      ),
    );
    const { low, high } = unsigned(ranges.at(access.args[0]!, access));
    const end = Math.min(region.byteLength!, high + access.subject.width);
    for (let byte = low - (low % 4); byte < end; byte += 4) if (!written.has(byte)) return false;
    return true;
  });
}

/** Whether every path to the second instruction has passed the first. */
function precedes(first: Value, second: Value): boolean {
  return first.block === second.block ? first.id < second.id : dominates(first.block!, second.block!);
}

/** One for each invocation of a workgroup, or none if they depend on anything else. */
function addressesOf(store: AccessValue, [width, height, depth]: Triple, evaluator: Evaluator): number[] {
  const addresses: number[] = [];
  for (let index = 0; index < width * height * depth; index++) {
    const ids = [index % width, Math.floor(index / width) % height, Math.floor(index / width / height)];
    const address = evaluator.evaluate(store.args[0]!, ({ op, subject }) => {
      if (op !== "input" || subject.kind !== "builtin" || !subject.variable.startsWith("Local"))
        return undefined;
      return evaluator.i32(subject.axis === undefined ? index : ids[subject.axis]!);
    });
    if (!address) return [];
    addresses.push(address.immediate);
  }
  return addresses;
}
