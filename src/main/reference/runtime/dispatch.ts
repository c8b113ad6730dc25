// This folder runs an instrumented kernel. It gives each invocation its built-ins and a fresh memory, schedules the
// invocations of a workgroup around barriers and subgroup operations, and checks their accesses. It runs on one thread,
// so the same inputs always give the same result.
import type { InstrumentedProgram } from "../instrument/program.ts";
import type { CpuRequest, CpuRun } from "../model/types.ts";
import { CpuLaunch } from "./cpu-launch.ts";
import { groupsInOrder, scatteredGroups } from "./grid.ts";
import type { RealMemory } from "./real-memory.ts";

const PROGRESS_INTERVAL_MS = 100;

/** Runs every invocation of a launch. `onProgress` gets the fraction done, a few times a second. */
export function dispatch(
  program: InstrumentedProgram,
  real: RealMemory,
  request: CpuRequest,
  onProgress: (fraction: number) => void,
): CpuRun {
  const { budgetMs, firstInvocation = 0 } = request;
  const launch = new CpuLaunch(program, real, request);
  const { runner, recorder, groupCount: total } = launch;
  const { instance, traps, races, sharing } = launch.setting;
  const { counters } = program;

  const { group: first } = launch.placeOf(firstInvocation);
  const start = performance.now();
  let [invocations, done, reported] = [0, 0, start];
  for (const group of budgetMs === undefined ? groupsInOrder(total, first) : scatteredGroups(total, first)) {
    done++;
    invocations += launch.runGroup(group);
    const now = performance.now();
    if (now - start > (budgetMs ?? Infinity)) break;
    if (now - reported < PROGRESS_INTERVAL_MS) continue;
    reported = now;
    onProgress(done / total);
  }
  const timeNs = Math.round((performance.now() - start) * 1e6);

  const traffic = instance.space.traffic();
  const counts = counters && { ...counters.read(real.memory.buffer), ...traffic };
  return {
    buffers: launch.changedBuffers(),
    timeNs,
    invocations,
    traps: traps.list(),
    races: races?.races ?? [],
    partialBarriers: [...(runner?.partialBarriers.values() ?? [])],
    undefinedShuffles: [...(runner?.undefinedShuffles.values() ?? [])],
    mistakenSharing: sharing?.findings ?? [],
    wroteBuffer: traffic.bytesWritten > 0,
    counts,
    profile: recorder?.finish(invocations, counts!, traps.list()),
    traits: program.traits,
  };
}
