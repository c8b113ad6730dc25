import type { Note } from "../base/compiled-kernel.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";
import { positionAt } from "../kernel/notes.ts";
import type { Request } from "../kernel/request.ts";
import type { ArrayUsage } from "./array-usage.ts";

const UNORDERED =
  "this device's atomics and fences order no other access, so data that one invocation hands another through them may " +
  "be stale: use a barrier or a second step, or macOS 15 and MoltenVK 1.4, or later";
const SHORT_SUBGROUPS =
  "this driver may run fewer lanes in a subgroup than its size says: count them with a ballot";

/** Warnings about what the kernel relies on, and the target cannot be made to do. */
export function findDeviceWarnings(code: IrFunction, usage: ArrayUsage, { target, module }: Request): Note[] {
  const warn = (message: string, value: Value | undefined): Note[] => {
    if (!value) return [];
    const position = positionAt(module, value.offset);
    return [{ kind: "warning", message, ...(position && { position }) }];
  };
  const isOfSubgroup = ({ op, subject }: Value): boolean =>
    op === "subgroup" ||
    (op === "input" && subject.kind === "builtin" && subject.variable === "SubgroupSize");
  return [
    ...(target.atomicOrder === "none" ? warn(UNORDERED, usage.handover) : []),
    ...(target.hasShortSubgroups
      ? warn(SHORT_SUBGROUPS, findValues(code, "subgroup", "input").findLast(isOfSubgroup))
      : []),
  ];
}
