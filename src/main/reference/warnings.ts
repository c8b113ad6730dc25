// Words for what a kernel does that is legal WebAssembly, but almost surely not what its author meant.
import type { Diagnostic } from "../../protocol/diagnostic.ts";
import { describeSourceLine, type Locate } from "./findings.ts";
import type { MistakenSharing, UndefinedShuffle } from "./model/types.ts";

export function describeUndefinedShuffle(shuffle: UndefinedShuffle, locate: Locate): Diagnostic {
  const { position, invocation, lane, source, subgroupSize } = shuffle;
  const isPast = source >= subgroupSize;
  return {
    severity: "warning",
    ...locate(position),
    message: isPast
      ? `this shuffle reads a lane past the subgroup's size of ${subgroupSize}, so its value is undefined`
      : "this shuffle reads an inactive lane of the subgroup, so its value is undefined",
    details: [`invocation ${invocation}, in lane ${lane}, reads lane ${source}`],
    help: isPast
      ? "the size differs between devices: read it from the subgroup.size import, and keep every lane and mask below it"
      : "move the shuffle out of any branch or early return that differs within a subgroup, and launch whole subgroups",
  };
}

export function describeMistakenSharing(sharing: MistakenSharing, locate: Locate): Diagnostic {
  const { position, invocation, writer } = sharing;
  const use = writer
    ? "is read after a barrier as if the workgroup shared it"
    : "is written atomically as if it were shared";
  return {
    severity: "warning",
    ...locate(position),
    message: `a static or other own memory ${use}, but each invocation has its own copy`,
    details: writer && [
      `invocation ${writer.invocation} writes its copy at ${describeSourceLine(writer.position, locate)}`,
      `invocation ${invocation} reads a copy that it never wrote`,
    ],
    help: 'in C or C++, declare it SPV_SHARED; or take a pointer parameter instead, and in "args" give it { "shared": BYTES } for workgroup memory, or a buffer',
  };
}
