import { PASS, rewrite } from "../ir/rewrite.ts";
import type { WordArray } from "../ir/subjects.ts";
import { elementSize, type IrFunction } from "../ir/value.ts";

/**
 * Keeps accesses inside their buffers, for a device with no robust access. A trapped invocation goes on loading from
 * any address, and with checks off a store may be anywhere too. The next pass removes the clamps that are redundant.
 */
export function clampAccesses(code: IrFunction, hasChecks: boolean): IrFunction {
  return rewrite(code, (rewriter) => ({
    instruction(value, [index, ...operands]) {
      if (value.op !== "read" && (hasChecks || (value.op !== "write" && value.op !== "update"))) return PASS;
      const bytes = boundBytes(value.subject);
      if (bytes === undefined) return PASS;
      const last = Math.max(0, Math.floor(bytes / elementSize(value)) - 1);
      return rewriter.copy(value, [rewriter.builder.op("min_u", index!, last), ...operands]);
    },
  }));
}

/** The size of an array's binding, where the compiler knows it. The writer clamps scratch memory by its length. */
function boundBytes(array: WordArray): number | undefined {
  if (array.kind === "constants") return array.initial.byteLength;
  if (array.kind !== "buffer") return undefined;
  const bytes = array.range ? array.range.end - array.range.start : array.region.byteLength;
  return bytes && 4 * Math.ceil(bytes / 4);
}
