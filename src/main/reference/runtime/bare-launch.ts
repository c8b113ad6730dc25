import { bfloatToNumber, halfToNumber, numberToBfloat, numberToHalf } from "../../../experiment/data/half.ts";
import type { Triple } from "../../../compiler/base/target.ts";
import { groupCounts } from "../../../compiler/host/dispatch-plan.ts";
import { RUNTIME_NAMES } from "../instrument/context.ts";
import type { InstrumentedProgram } from "../instrument/program.ts";
import { BARE_OWN_BASE, PAGE_BYTES } from "../model/layout.ts";
import type { CpuRequest } from "../model/types.ts";
import { beginGroup, DEFAULT_WORKGROUP, writeConstants } from "./cpu-launch.ts";
import { type Grid, placeInvocation } from "./grid.ts";
import { MATHS } from "./maths.ts";
import { placeData } from "./own-memory.ts";
import { RealMemory } from "./real-memory.ts";

/** The kernel did something that only the checker's runtime can do. */
export class NeedsRuntime extends Error {}

/** A program in the `bare` mode. Its invocations run as a plain loop does, and its own memory is not reset between them. */
export class BareLaunch {
  readonly groupCount: number;
  private readonly real = new RealMemory();
  private readonly groups: Triple;
  private readonly grid: Grid;
  private readonly runRow: (count: number) => void;

  constructor(
    private readonly program: InstrumentedProgram,
    private readonly request: Pick<CpuRequest, "kernel" | "buffers">,
  ) {
    const { real } = this;
    const { module, layout } = program;
    const { options, subgroupSize } = request.kernel;
    const [threads, size] = [options.launch.threads, options.workgroup ?? DEFAULT_WORKGROUP];
    this.groups = groupCounts({ threads, workgroup: size });
    this.groupCount = this.groups[0] * this.groups[1] * this.groups[2];
    this.grid = { program, real, threads, size, subgroupSize };

    real.clear(0, layout.end);
    real.words.set(placeData(module, (module.memory?.min ?? 0) * PAGE_BYTES), BARE_OWN_BASE / 4);
    writeConstants(program, real, request.kernel, { threads, group_size: size, group_count: this.groups });
    const refuse = (name: string) => (): never => {
      throw new NeedsRuntime(name);
    };
    const runtime = {
      ...Object.fromEntries(RUNTIME_NAMES.map((name) => [name, refuse(name)])),
      maths: (a: number, b: number, c: number, which: number): number => MATHS[which]!(a, b, c),
      ...{
        fromHalf: halfToNumber,
        toHalf: numberToHalf,
        fromBfloat: bfloatToNumber,
        toBfloat: numberToBfloat,
      },
      memory: real.memory,
    };
    const { exports } = new WebAssembly.Instance(program.compiled, { runtime });
    const functions = Object.values(exports) as (() => void)[];
    this.runRow = functions.at(-1)!;
    // The last two are the entry and its loop. Those before them set the module up, which is done once.
    for (const setUp of functions.slice(0, -2)) setUp();
  }

  /** Gives the buffers the contents that they have before the step. */
  rewind(): void {
    for (const { buffer, base } of this.program.layout.regions)
      if (buffer !== undefined) this.real.bytes.set(this.request.buffers[buffer]!, base);
  }

  contentsOf(name: string): Uint8Array {
    const { base, byteLength } = this.program.layout.regions.find(({ buffer }) => buffer === name)!;
    return this.real.bytes.subarray(base, base + byteLength);
  }

  /** Returns how many invocations the group has. */
  runGroup(number: number): number {
    const { grid, runRow } = this;
    const { origin, extent } = beginGroup(grid, number, this.groups);
    for (let z = 0; z < extent[2]; z++) {
      for (let y = 0; y < extent[1]; y++) {
        placeInvocation(grid, origin, 0, y, z);
        runRow(extent[0]);
      }
    }
    return extent[0] * extent[1] * extent[2];
  }
}
