import type { Triple } from "../../../compiler/base/target.ts";
import type { InstrumentedProgram } from "../instrument/program.ts";
import { BUILTINS } from "../model/layout.ts";
import type { Instance } from "./instance.ts";
import type { Observer } from "./observer.ts";
import type { RaceCheck } from "./race-check.ts";
import type { RealMemory } from "./real-memory.ts";
import type { SharingCheck } from "./sharing-check.ts";
import type { TrapTally } from "./traps.ts";

/** What the workgroups of one launch share. */
export interface Setting {
  readonly program: InstrumentedProgram;
  readonly real: RealMemory;
  readonly instance: Instance;
  readonly traps: TrapTally;
  readonly races: RaceCheck | undefined;
  readonly sharing: SharingCheck | undefined;
  readonly observer: Observer | undefined;
  readonly threads: Triple;
  /** The size of a workgroup. */
  readonly size: Triple;
  readonly subgroupSize: number;
}

/** The part of that which places invocations. */
export type Grid = Pick<Setting, "program" | "real" | "threads" | "size" | "subgroupSize">;

/** The place of the `index`th item of a grid, with x varying fastest. */
export function coordinatesOf(index: number, [width, height]: Triple): Triple {
  return [index % width, Math.floor(index / width) % height, Math.floor(index / (width * height))];
}

/** The numbers of all `count` workgroups, from `first` on and round again. */
export function* groupsInOrder(count: number, first: number = 0, stride: number = 1): Generator<number> {
  for (let done = 0, group = first; done < count; done++, group = (group + stride) % count) yield group;
}

/** Steps of about the golden ratio of `count` visit every workgroup once, and any first few are spread evenly. */
export function scatteredGroups(count: number, first: number = 0): Generator<number> {
  const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));
  let stride = Math.round((count * (Math.sqrt(5) - 1)) / 2);
  while (commonDivisor(count, stride) !== 1) stride++;
  return groupsInOrder(count, first, stride);
}

/** Sets the built-ins for the invocation at (x, y, z) in the workgroup that begins at `origin`, and returns its id. */
export function placeInvocation(grid: Grid, origin: Triple, x: number, y: number, z: number): number {
  const { real, threads, size, subgroupSize } = grid;
  const id = origin[0] + x + threads[0] * (origin[1] + y + threads[1] * (origin[2] + z));
  const localIndex = x + size[0] * (y + size[1] * z);
  real.set(BUILTINS.id, id);
  real.set(BUILTINS.local_index, localIndex);
  real.set(BUILTINS["subgroup.lane"], localIndex & (subgroupSize - 1));
  for (let axis = 0; axis < 3; axis++) {
    const local = axis === 0 ? x : axis === 1 ? y : z;
    real.set(BUILTINS.local_id + 4 * axis, local);
    real.set(BUILTINS.global_id + 4 * axis, origin[axis]! + local);
  }
  return id;
}

/** Runs a workgroup of a kernel that never waits. `extent` is the part of it that lies inside the launch. */
export function runRows(setting: Setting, origin: Triple, extent: Triple): void {
  const { real, instance, traps } = setting;
  for (let z = 0; z < extent[2]; z++) {
    for (let y = 0; y < extent[1]; y++) {
      for (let x = 0; x < extent[0]; x = real.get(BUILTINS.local_id) + 1) {
        placeInvocation(setting, origin, x, y, z);
        try {
          instance.runRow(extent[0] - x);
        } catch (thrown) {
          traps.record(thrown, real.get(BUILTINS.id) >>> 0);
          instance.reset();
        }
      }
    }
  }
}
