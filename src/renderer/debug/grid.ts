import { countAxes, countElements } from "../../experiment/data/element-type.ts";
import type { DebugSession, DebugStop } from "../../protocol/debug.ts";

const DIRECTIONS = [
  ["Left", "Right"],
  ["Above", "Below"],
  ["The slice before", "The slice after"],
] as const;

/** Such as "x 3, y 7, in workgroup (0, 1)". */
export function describeInvocation({ threads }: DebugSession, { coordinates, group }: DebugStop): string {
  const dimensions = countAxes(threads);
  if (dimensions === 1) return `in workgroup ${group[0]}`;
  const axes = coordinates.slice(0, dimensions).map((value, axis) => `${"xyz"[axis]} ${value}`);
  return `${axes.join(", ")}, in workgroup (${group.slice(0, dimensions).join(", ")})`;
}

/** The invocations next to this one in the grid. */
export function neighboursOf(
  { threads }: DebugSession,
  { coordinates, invocation }: DebugStop,
): { label: string; invocation: number }[] {
  return threads.flatMap((size, axis) => {
    const [before, after] = countAxes(threads) > 1 ? DIRECTIONS[axis]! : ["Previous", "Next"];
    const stride = countElements(threads.slice(0, axis));
    return [
      ...(coordinates[axis]! > 0 ? [{ label: before, invocation: invocation - stride }] : []),
      ...(coordinates[axis]! < size - 1 ? [{ label: after, invocation: invocation + stride }] : []),
    ];
  });
}
