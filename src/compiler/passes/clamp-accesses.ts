import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import type { WordArray } from "../ir/subjects.ts";
import { elementSize, type IrFunction, type Value, type ValueOf } from "../ir/value.ts";

/**
 * Keeps accesses inside their buffers, for a device with no robust access. A trapped invocation goes on loading from
 * any address, and with checks off a store may be anywhere too. The next pass removes the clamps that are redundant.
 */
export function clampAccesses(code: IrFunction, hasChecks: boolean): IrFunction {
  return rewrite(code, (rewriter) => ({
    instruction(value, [index, ...operands]) {
      if (value.op !== "read" && (hasChecks || (value.op !== "write" && value.op !== "update"))) return PASS;
      const { kind } = value.subject;
      if ((kind !== "buffer" && kind !== "constants") || bytesOf(value.subject) === undefined) return PASS;
      return rewriter.copy(value, [clampedIndex(rewriter.builder, value, index!), ...operands]);
    },
  }));
}

/** `index`, or the last element of the access's array. The writer clamps scratch memory by its length. */
export function clampedIndex(
  builder: Builder,
  access: ValueOf<"read" | "write" | "update">,
  index: Value,
): Value {
  const [array, size] = [access.subject, elementSize(access)];
  const bytes = bytesOf(array);
  if (bytes !== undefined) return builder.op("min_u", index, Math.max(0, Math.floor(bytes / size) - 1));
  if (array.kind !== "buffer") return index;
  const length = builder.emit("length", "i32", [], 0, array.region);
  return builder.op("min_u", index, builder.op("sub", builder.op("div_u", length, size), 1));
}

/** The size of an array, or of its binding, where the compiler knows it. */
export function bytesOf(array: WordArray): number | undefined {
  if ("initial" in array) return array.initial.byteLength;
  if (array.kind === "shared") return 4 * array.words;
  if (array.kind !== "buffer") return undefined;
  const bytes = array.range ? array.range.end - array.range.start : array.region.byteLength;
  return bytes && 4 * Math.ceil(bytes / 4);
}
