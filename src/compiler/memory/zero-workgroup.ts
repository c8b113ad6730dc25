import type { Builder } from "../ir/builder.ts";
import type { Check, Region } from "../ir/subjects.ts";
import { findValues } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { PlacedKernel } from "./place-accesses.ts";
import type { SharedMemory } from "./shared-memory.ts";
import { isWrittenFirst } from "./written-first.ts";

const MOST_UNROLLED_TURNS = 4;

/**
 * Zeroes each workgroup array that the kernel may read before it writes it, with the work spread over the group. It ends
 * in a barrier, so call it in uniform control flow.
 */
export function zeroWorkgroupMemory(
  builder: Builder,
  kernel: PlacedKernel,
  memories: ReadonlyMap<Region, SharedMemory>,
  canFail: (check: Check) => boolean,
): void {
  const { grid } = kernel.facts;
  const read = new Set(findValues(kernel.code, "load", "atomic").map(({ subject }) => subject.place));
  const regions = [...memories.keys()].filter(
    (region) => region.kind === "shared" && read.has(region) && !isWrittenFirst(kernel, region, canFail),
  );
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
