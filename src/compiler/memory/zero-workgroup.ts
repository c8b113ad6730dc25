import type { Builder } from "../ir/builder.ts";
import type { Region } from "../ir/subjects.ts";
import { findValues, type IrFunction } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { Grid } from "../kernel/grid.ts";
import type { SharedMemory } from "./shared-memory.ts";

const MOST_UNROLLED_TURNS = 4;

/**
 * Zeroes each workgroup array that `code` reads, with the work spread over the group. It ends in a barrier, so call
 * it in uniform control flow.
 */
export function zeroWorkgroupMemory(
  builder: Builder,
  grid: Grid,
  code: IrFunction,
  memories: ReadonlyMap<Region, SharedMemory>,
): void {
  const read = new Set(findValues(code, "load", "atomic").map(({ subject }) => subject.place));
  const regions = [...memories.keys()].filter((region) => region.kind === "shared" && read.has(region));
  for (const region of regions) {
    const words = Math.ceil(region.byteLength! / 4);
    const next = new Variable("i32", grid.builtin(builder, "local_index"));
    const zeroNext = (): void => {
      const index = builder.get(next);
      builder.when(builder.compare("lt_u", index, words), () =>
        memories.get(region)!.write(index, builder.i32(0)),
      );
      builder.set(next, builder.op("add", index, grid.groupSize));
    };
    const turns = Math.ceil(words / grid.groupSize);
    if (turns <= MOST_UNROLLED_TURNS) {
      for (let turn = 0; turn < turns; turn++) zeroNext();
    } else {
      builder.repeat(() => {
        zeroNext();
        return builder.compare("lt_u", builder.get(next), words);
      });
    }
  }
  if (regions.length > 0) builder.emit("barrier", "void", []);
}
