import { type Combiner, WARP_LANES } from "../../../compiler/ir/device-operations.ts";
import type { KernelImport } from "../../../compiler/kernel/imports.ts";
import { maximum, minimum } from "./maths.ts";

/** One invocation at a subgroup operation. The four words hold its operands' bits, and then its result's. */
export interface Participant {
  readonly lane: number;
  readonly exchange: Int32Array;
}

type Combination = readonly [identity: number, combine: (a: number, b: number) => number];

const INTEGER_COMBINATIONS: Readonly<Record<Combiner, Combination>> = {
  add: [0, (a, b) => (a + b) | 0],
  mul: [1, Math.imul],
  min: [2 ** 31 - 1, Math.min],
  max: [-(2 ** 31), Math.max],
  min_u: [-1, (a, b) => (a >>> 0 < b >>> 0 ? a : b)],
  max_u: [0, (a, b) => (a >>> 0 > b >>> 0 ? a : b)],
  and: [-1, (a, b) => a & b],
  or: [0, (a, b) => a | b],
  xor: [0, (a, b) => a ^ b],
};

const FLOAT_COMBINATIONS: Readonly<Partial<Record<Combiner, Combination>>> = {
  add: [0, (a, b) => Math.fround(a + b)],
  mul: [1, (a, b) => Math.fround(a * b)],
  min: [Infinity, minimum],
  max: [-Infinity, maximum],
};

/** Carries out one operation among the invocations that reached it together, which are in lane order. */
export function performSubgroupOperation(
  meaning: KernelImport,
  onFloats: boolean,
  active: readonly Participant[],
): void {
  const values = active.map(({ exchange }) => exchange[0]!);
  if ("name" in meaning && meaning.name === "ballot") {
    const ballot = new Int32Array(4);
    active.forEach(({ lane }, index) => (ballot[lane >> 5]! |= Number(values[index] !== 0) << lane));
    for (const { exchange } of active) exchange.set(ballot);
    return;
  }
  const results = resultsOf(meaning, onFloats, active, values);
  active.forEach(({ exchange }, index) => (exchange[0] = results[index]!));
}

/** The lane that a participant reads, if the operation is a shuffle. */
export function sourceLane(meaning: KernelImport, { lane, exchange }: Participant): number | undefined {
  if (meaning.kind === "warp")
    return meaning.name === "shuffle" ? exchange[1]! & (WARP_LANES - 1) : undefined;
  if (meaning.kind !== "shuffle" || meaning.name === "broadcast_first") return undefined;
  return (meaning.name === "shuffle" ? exchange[1]! : lane ^ exchange[1]!) >>> 0;
}

function resultsOf(
  meaning: KernelImport,
  onFloats: boolean,
  active: readonly Participant[],
  values: number[],
): ArrayLike<number> {
  if ("combiner" in meaning) {
    const bits = Int32Array.from(values);
    const combinations = onFloats ? FLOAT_COMBINATIONS : INTEGER_COMBINATIONS;
    accumulate(
      meaning.kind,
      combinations[meaning.combiner]!,
      onFloats ? new Float32Array(bits.buffer) : bits,
    );
    return bits;
  }
  switch ("name" in meaning && meaning.name) {
    case "elect":
      return values.map((_, index) => Number(index === 0));
    case "any":
      return values.fill(Number(values.some(Boolean)));
    case "all":
      return values.fill(Number(values.every(Boolean)));
    case "shuffle":
    case "shuffle_xor":
      // The value from a lane that is not active is undefined on a device. Here it is zero.
      return active.map((reader) => {
        const source = sourceLane(meaning, reader);
        return values[active.findIndex(({ lane }) => lane === source)] ?? 0;
      });
    default:
      return values.fill(values[0]!);
  }
}

function accumulate(kind: string, [identity, combine]: Combination, values: Int32Array | Float32Array): void {
  for (let index = 1; index < values.length; index++)
    values[index] = combine(values[index - 1]!, values[index]!);
  if (kind === "reduce") values.fill(values.at(-1)!);
  if (kind === "exclusive_scan") values.copyWithin(1, 0).fill(identity, 0, 1);
}
