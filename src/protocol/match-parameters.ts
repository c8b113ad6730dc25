import type { StepArgument } from "../experiment/schema.ts";

/** A parameter that an argument was written for. Its type is absent if only the argument is known. */
export interface Parameter {
  readonly name?: string;
  readonly pointer: boolean;
  readonly type?: string;
}

/** What the arguments themselves tell of their parameters. A proposed buffer is named after its parameter. */
export function guessParameters(args: readonly StepArgument[], now: readonly Parameter[]): Parameter[] {
  return args.map((argument) => {
    const { each = argument, shared } = Object(argument) as { each?: unknown; shared?: number };
    const name = now.find((parameter) => parameter.name === each)?.name;
    return { name, pointer: typeof argument === "string" || shared !== undefined };
  });
}

/**
 * For each parameter in `after`, its position in `before`, or `undefined` if it is new. Names decide. Parameters
 * left over on both sides, between the same neighbours and of the same type, count as renamed.
 */
export function matchParameters(
  before: readonly Parameter[],
  after: readonly Parameter[],
): (number | undefined)[] {
  const sources: (number | undefined)[] = [];
  const isFree = (position: number): boolean => !sources.includes(position);
  for (const parameter of after) {
    const named = before.findIndex(
      (old, position) =>
        old.name !== undefined && old.name === parameter.name && isFree(position) && mayBe(old, parameter),
    );
    sources.push(named < 0 ? undefined : named);
  }

  const byName = [...sources];
  const anchorOfOld = (position: number): number =>
    before.findLastIndex((_, at) => at < position && byName.includes(at));
  const anchorOfNew = (position: number): number =>
    byName.slice(0, position).findLast((at) => at !== undefined) ?? -1;
  after.forEach((parameter, position) => {
    if (byName[position] !== undefined) return;
    const anchor = anchorOfNew(position);
    const olds = [...before.keys()].filter(
      (at) =>
        !byName.includes(at) &&
        (anchorOfOld(at) === anchor || before[at]!.name === undefined) &&
        isAlike(before[at]!, parameter),
    );
    const rivals = after.filter(
      (other, at) => byName[at] === undefined && anchorOfNew(at) === anchor && isAlike(other, parameter),
    );
    // Unequal numbers leave open which were renamed. Without names there is only the order to go by.
    const candidate = olds.find(isFree);
    if (candidate !== undefined && (olds.length === rivals.length || before[candidate]!.name === undefined))
      sources[position] = candidate;
  });
  return sources;
}

/** Whether so little is left of `before` that its values mean nothing for `after`. Renaming keeps every type. */
export function isAnotherKernel(before: readonly Parameter[], after: readonly Parameter[]): boolean {
  if ([...before, ...after].some(({ name }) => name === undefined)) return false;
  const shared = after.filter(({ name }) => before.some((old) => old.name === name)).length;
  const isRenamed = before.length === after.length && after.every((each, at) => isAlike(before[at]!, each));
  return !isRenamed && 2 * shared <= Math.min(before.length, after.length) && shared < before.length;
}

/** A pointer that the kernel does not use looks like an integer, but never like a float. */
function mayBe(a: Parameter, b: Parameter): boolean {
  return a.pointer === b.pointer || !(a.pointer ? b : a).type?.startsWith("f");
}

function isAlike(a: Parameter, b: Parameter): boolean {
  return a.pointer === b.pointer && (a.type === undefined || a.type === b.type);
}
