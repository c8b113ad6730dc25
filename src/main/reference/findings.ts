import type { TrapKind } from "../../compiler/base/compiled-kernel.ts";
import type { Position } from "../../compiler/base/errors.ts";
import type { FloatMode } from "../../compiler/base/options.ts";
import type { Execution } from "../../experiment/steps.ts";
import { describeDifferences } from "../../experiment/tolerance.ts";
import type { DebugStart } from "../../protocol/debug.ts";
import type { Diagnostic, Place } from "../../protocol/diagnostic.ts";
import { formatCount } from "../../protocol/format.ts";
import type { BufferComparison } from "../../protocol/reference.ts";
import { latitudeOf } from "./default-tolerance.ts";
import type { CpuRun, CpuTrap, PartialBarrier, DataRace, RaceAccess } from "./model/types.ts";

export type Locate = (position: Position) => Place;

export interface DeviceTrap {
  readonly kind: TrapKind;
  readonly invocation: number;
  readonly count: number;
}

export function describeMismatch(comparison: BufferComparison, causes: readonly string[]): Diagnostic {
  const { buffer, differing, elements, step, iteration, worst, device = "the CPU" } = comparison;
  const when = `${iteration > 0 ? `run ${iteration + 1} of ` : ""}step ${step + 1}`;
  return {
    message: `"${buffer}" differs from ${device} in ${differing} of ${elements} elements, after ${when}`,
    details: describeDifferences(buffer, comparison, device),
    help: causes.join("; ") || undefined,
    suspectsDevice: true,
    // Only a shader is compared with a second device.
    ...(worst &&
      !comparison.device && { debug: [{ kind: "element", buffer, index: worst.index, step, iteration }] }),
  };
}

/** Why the device may differ from the CPU. A fault that the CPU run found is named alone, with no guesses beside it. */
export function likelyCauses(
  { traits, races, partialBarriers, undefinedShuffles }: CpuRun,
  { first }: BufferComparison,
  floats: FloatMode | undefined,
  checkedRaces: boolean,
): string[] {
  const faults = [
    undefinedShuffles.length > 0 &&
      "a shuffle reads a lane that is past its subgroup or inactive, and that value is undefined",
    partialBarriers.length > 0 && "only part of a workgroup reaches a barrier, so the result is undefined",
    races.length > 0 && "the kernel has a data race, so the result depends on the order of its invocations",
  ].filter((fault) => fault !== false);
  if (faults.length > 0) return faults;
  const isNotFinite = (value: string): boolean => /nan|inf/i.test(value);
  const lost = first.find(
    ({ actual, expected }) => isNotFinite(actual) && actual !== expected && !/nan/i.test(expected),
  );
  if (lost && traits.includes("maths")) {
    return [
      `only the device made this ${lost.actual}: its own maths functions (the "spv" imports) can overflow or be undefined for large or out-of-range arguments`,
      "limit the argument, or use <math.h> in C, the f32 methods in Rust or Mathf in AssemblyScript",
    ];
  }
  if (lost && floats !== "exact" && traits.includes("division")) {
    return [
      `only the device made this ${lost.actual}: it may flush a subnormal to zero and then divide by it`,
      '"floats": "exact" keeps subnormals',
    ];
  }

  const causes: string[] = [];
  if (traits.includes("atomic-order"))
    causes.push("the kernel uses the results of atomics, whose order may differ");
  if (traits.includes("subgroups")) {
    causes.push("the device may form its subgroups otherwise, above all in a narrow workgroup");
  }
  if (latitudeOf(traits, "exact") !== "none") {
    causes.push(
      'the device may round differently here, so if this is close enough give the buffer a "tolerance"',
    );
  } else if (floats !== "exact" && (traits.includes("float-arithmetic") || traits.includes("division"))) {
    causes.push('if this is rounding, "floats": "exact" removes it');
  }
  if (!checkedRaces) causes.push("the race check shows whether invocations fight over memory");
  return causes;
}

/** Reports each kind of trap whose count or lowest invocation differs between the device and the CPU. */
export function describeTrapMismatch(
  device: readonly DeviceTrap[],
  cpu: readonly CpuTrap[],
  checks: boolean,
  locate: Locate,
): Diagnostic[] {
  // Which region a wild pointer misses depends on addresses, which are unspecified.
  const family = ({ kind }: DeviceTrap): string => kind.replace(/^(buffer|memory)-/, "");
  const summarize = (traps: readonly DeviceTrap[], wanted: string): string => {
    const alike = traps.filter((trap) => family(trap) === wanted);
    const count = alike.reduce((sum, trap) => sum + trap.count, 0);
    const lowest = alike.reduce((least, trap) => Math.min(least, trap.invocation), Infinity);
    return count === 0
      ? "no invocation"
      : count === 1
        ? `invocation ${lowest}`
        : `${count} invocations, from ${lowest} on`;
  };
  const families = [...new Set([...cpu, ...device].map(family))];
  return families.flatMap((wanted) => {
    const [onDevice, onCpu] = [summarize(device, wanted), summarize(cpu, wanted)];
    if (onDevice === onCpu) return [];
    const first = cpu.find((trap) => family(trap) === wanted);
    const { buffer, byte, write } = first?.access ?? {};
    const access =
      buffer === undefined ? "" : ` (${write ? "writing" : "reading"} byte ${byte} of "${buffer}")`;
    return {
      ...(first && locate(first.position)),
      message: `the device and the CPU do not trap alike (${first?.kind ?? wanted})`,
      details: [`on the device: ${onDevice}`, `on the CPU: ${onCpu}${access}`],
      help: checks ? undefined : 'this step has "checks": false, so the device did not look for traps',
    };
  });
}

/** One finding for each pair of source lines, since an unrolled loop makes many pairs of instructions from one. */
export function describeRaces(races: readonly DataRace[], locate: Locate, run: Execution): Diagnostic[] {
  const byLines = new Map<string, DataRace>();
  for (const race of races) {
    const key = [race.earlier, race.later]
      .map(({ position }) => lineKey(position, locate))
      .sort()
      .join();
    const known = byLines.get(key);
    byLines.set(key, known ? { ...known, count: known.count + race.count } : race);
  }
  return [...byLines.values()].map((race) => describeRace(race, locate, run));
}

/** Equal for positions on one source line. With no line table, each instruction counts as a line. */
export function lineKey(position: Position, locate: Locate): string {
  const { file, line } = locate(position);
  return line === undefined ? String(position.offset) : `${file}:${line}`;
}

function describeRace(
  { buffer, byte, earlier, later, sameGroup, count }: DataRace,
  locate: Locate,
  run: Execution,
): Diagnostic {
  const side = ({ invocation, position, write, atomic }: RaceAccess): string =>
    `invocation ${invocation} ${write ? "writes" : "reads"} it${atomic ? " atomically" : ""} at ${describeSourceLine(position, locate)}`;
  const memory = buffer === undefined ? "workgroup memory" : `buffer "${buffer}"`;
  const ordering = sameGroup
    ? "put a barrier between the two"
    : "they are in different workgroups, which only separate steps can order";
  return {
    ...locate(later.position),
    message: `data race on byte ${byte} of ${memory}`,
    details: [
      side(earlier),
      side(later),
      ...(count > 1 ? [`this race was seen ${formatCount(count)} times`] : []),
    ],
    count,
    help: `${ordering}; or give each invocation its own bytes, or make both accesses atomic`,
    debug: [later, earlier].map(({ invocation, position }) => startAt(run, invocation, locate(position))),
  };
}

export function describePartialBarrier(barrier: PartialBarrier, locate: Locate, run: Execution): Diagnostic {
  const { position, arrived, groupSize, invocation, absent, absentAt } = barrier;
  let instead = absentAt ? `waits at ${describeSourceLine(absentAt, locate)}` : "has returned";
  if (absentAt?.offset === position.offset) instead = "reaches it in another call or turn of a loop";
  return {
    ...locate(position),
    message: `only ${arrived} of a workgroup's ${groupSize} invocations reach this barrier`,
    details: [`invocation ${invocation} waits here, but invocation ${absent} ${instead}`],
    help: "move the barrier out of any branch, loop or early return that differs within a workgroup",
    debug: [
      startAt(run, invocation, locate(position)),
      startAt(run, absent, absentAt ? locate(absentAt) : {}),
    ],
  };
}

function startAt(run: Execution, invocation: number, { file, line }: Place): DebugStart {
  return { kind: "invocation", ...run, invocation, ...(line !== undefined && { at: { file, line } }) };
}

export function describeSourceLine(position: Position, locate: Locate): string {
  const { file, line } = locate(position);
  if (file && line) return `${file.replace(/^.*[/\\]/, "")}:${line}`;
  return `offset 0x${position.offset.toString(16)}${position.functionName ? ` in ${position.functionName}` : ""}`;
}
