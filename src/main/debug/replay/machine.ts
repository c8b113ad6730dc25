import { CONTROL, type Region } from "../../reference/model/layout.ts";
import { CpuLaunch } from "../../reference/runtime/cpu-launch.ts";
import type { Observer } from "../../reference/runtime/observer.ts";
import { RealMemory } from "../../reference/runtime/real-memory.ts";
import type { RunInput } from "../code/inputs.ts";
import type { ProbedProgram } from "../code/programs.ts";

/** Thrown through a kernel to leave it where it is. */
export const HALT = Symbol("halt");

const PROGRESS_INTERVAL_MS = 100;

/** A new memory is slow to map, so they are used again. */
const spareMemories: RealMemory[] = [];

/** A probed program on its own copy of the buffers. */
export class Machine {
  readonly real: RealMemory = spareMemories.pop() ?? new RealMemory();
  readonly launch: CpuLaunch;

  constructor(
    readonly probed: ProbedProgram,
    { kernel, buffers }: Pick<RunInput, "kernel" | "buffers">,
    observer: Observer = {},
  ) {
    const request = { kernel: { ...kernel, bytes: probed.symbols.code.bytes }, buffers };
    this.launch = new CpuLaunch(probed.program, this.real, request, observer);
  }

  regionOf(buffer: string): Region | undefined {
    return this.probed.program.layout.regions.find((region) => region.buffer === buffer);
  }

  /** The observer hears of the stores that begin in this range of real addresses. */
  watch(start: number, length: number): void {
    this.real.set(CONTROL.watchStart, start);
    this.real.set(CONTROL.watchLength, length);
  }

  /** Runs the workgroups before number `end` in order, unless the observer halts. */
  runGroups(onProgress: (fraction: number) => void, end: number = this.launch.groupCount): void {
    untilHalted(() => {
      for (let group = 0, reported = performance.now(); group < end; group++) {
        this.launch.runGroup(group);
        if (performance.now() - reported < PROGRESS_INTERVAL_MS) continue;
        reported = performance.now();
        onProgress((group + 1) / end);
      }
    });
  }

  /** Runs what an invocation needs: its workgroup if the kernel can wait, or else itself. */
  runAlone(invocation: number): void {
    const { group, local } = this.launch.placeOf(invocation);
    this.launch.runGroup(group, this.probed.program.waits ? undefined : local);
  }

  /** It cannot be used afterwards. */
  release(): void {
    this.launch.setting.instance.reset();
    spareMemories.push(this.real);
  }
}

export function untilHalted(run: () => void): void {
  try {
    run();
  } catch (thrown) {
    if (thrown !== HALT) throw thrown;
  }
}

/** Gives `work` a machine for as long as it runs. */
export function withMachine<Result>(machine: Machine, work: (machine: Machine) => Result): Result {
  try {
    return work(machine);
  } finally {
    machine.release();
  }
}
