// This folder asks questions of a whole run of a step: who wrote an element, where a NaN began, what a variable held in
// every invocation. The workgroups run in order, as they do for Verify.
import { layoutOf } from "../../../experiment/data/element-type.ts";
import type { BufferElement } from "../../../protocol/debug.ts";
import type { Place } from "../../../protocol/diagnostic.ts";
import { BUILTINS, CONTROL } from "../../reference/model/layout.ts";
import type { DebugInput, KernelCode, RunInput } from "../code/inputs.ts";
import { WORDS } from "../code/probe-calls.ts";
import { probedProgram } from "../code/programs.ts";
import { Machine, withMachine } from "../replay/machine.ts";
import { placeOfSite } from "./places.ts";

export interface FoundWrite extends Place {
  readonly invocation: number;
  /** How many writes to the element the invocation had made before. */
  readonly ordinal: number;
  /** The element afterwards. */
  readonly bytes: readonly number[];
}

export interface FoundWrites {
  readonly writes: readonly FoundWrite[];
  readonly omitted: number;
  /** So few invocations write it that `refineWrites` is cheap. */
  readonly isRefinable: boolean;
}

/** A list keeps this many of its first writes, and as many of its last. */
export const KEPT_AT_EACH_END = 10_000;
const MOST_KEPT_BYTES = 2 ** 24;
const MOST_REFINED_INVOCATIONS = 1024;
const WIDEST_STORE = 16;
/** The invocation, the ordinal, the site and the user's latest call. */
const RECORD_WORDS = 4;

/** The writes of the optimised build, which runs at nearly its full speed. */
export function findWrites(
  input: RunInput,
  element: BufferElement,
  onProgress: (fraction: number) => void,
): FoundWrites {
  return logWrites(input.optimised, input, element, (machine) => machine.runGroups(onProgress));
}

/**
 * An optimiser merges stores, and loses their lines. So the writers run again in the debug build, whose list is taken
 * if each of them leaves the same value.
 */
export function refineWrites(input: DebugInput, element: BufferElement, coarse: FoundWrites): FoundWrites {
  const lastValues = ({ writes }: FoundWrites): Map<number, string> =>
    new Map(writes.map(({ invocation, bytes }) => [invocation, bytes.join()]));
  const expected = lastValues(coarse);
  const fine = logWrites(input.debugged, input, element, (machine) => {
    const { launch, probed } = machine;
    const runs = new Map(
      [...expected.keys()].map((id) => [probed.program.waits ? launch.placeOf(id).group : id, id]),
    );
    for (const invocation of runs.values()) machine.runAlone(invocation);
  });
  const found = lastValues(fine);
  return [...expected].every(([invocation, value]) => found.get(invocation) === value) ? fine : coarse;
}

function logWrites(
  code: KernelCode,
  input: RunInput,
  { buffer, index }: BufferElement,
  run: (machine: Machine) => void,
): FoundWrites {
  const { stride } = layoutOf(input.types[buffer]!);
  const half = Math.max(1, Math.min(KEPT_AT_EACH_END, Math.floor(MOST_KEPT_BYTES / stride)));
  const [records, contents] = [new Uint32Array(2 * half * RECORD_WORDS), new Uint8Array(2 * half * stride)];
  const slotOf = (number: number): number => (number < half ? number : half + (number % half));
  /** By local index: the invocation that last wrote from there, and how often. */
  const [writers, ordinals]: [number[], number[]] = [[], []];
  let count = 0;
  const stored = (address: number, length: number): void => {
    if (address >= start + stride || address + length <= start) return;
    const [id, local] = [real.get(BUILTINS.id), real.get(BUILTINS.local_index)];
    ordinals[local] = writers[local] === id ? ordinals[local]! + 1 : 0;
    writers[local] = id;
    const slot = slotOf(count++);
    records[slot * RECORD_WORDS] = id;
    records[slot * RECORD_WORDS + 1] = ordinals[local];
    records[slot * RECORD_WORDS + 2] = real.get(CONTROL.site);
    records[slot * RECORD_WORDS + 3] = real.get(WORDS.ownCall);
    for (let byte = 0; byte < stride; byte++) contents[slot * stride + byte] = real.bytes[start + byte]!;
  };
  const probed = probedProgram(code, input);
  const machine = new Machine(probed, input, { stored });
  const { real, launch } = machine;
  const start = machine.regionOf(buffer)!.base + index * stride;
  machine.watch(start - WIDEST_STORE, stride + WIDEST_STORE);
  withMachine(machine, run);

  const omitted = Math.max(0, count - 2 * half);
  const writes = Array.from({ length: count - omitted }, (_, kept): FoundWrite => {
    const slot = slotOf(kept < half ? kept : kept + omitted);
    const [invocation = 0, ordinal = 0, site = 0, call = 0] = records.subarray(slot * RECORD_WORDS);
    const bytes = [...contents.subarray(slot * stride, (slot + 1) * stride)];
    return { invocation, ordinal, bytes, ...placeOfSite(probed.symbols, site, call) };
  });
  const { waits } = probed.program;
  const runs = new Set(
    writes.map(({ invocation }) => (waits ? launch.placeOf(invocation).group : invocation)),
  ).size;
  const eachRun = waits ? launch.setting.size.reduce((product, side) => product * side) : 1;
  return {
    writes,
    omitted,
    isRefinable: runs > 0 && omitted === 0 && runs * eachRun <= MOST_REFINED_INVOCATIONS,
  };
}
