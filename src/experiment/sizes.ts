// Sizes that follow a buffer: `like`, `threads: { of }`, and arguments such as `{ width }`.
import { countElements, type ElementType } from "./data/element-type.ts";
import type { BufferSpec, Experiment, KernelStep, StepArgument } from "./schema.ts";
import type { JsonPath } from "./steps.ts";

export const MEASURES = ["length", "width", "height"] as const;
export type Measure = (typeof MEASURES)[number];

/** A buffer whose `like` has been replaced with what it stands for. */
export type SizedBuffer = Omit<BufferSpec, "like"> & { type: ElementType };
/** A step whose links have been replaced with numbers. */
export type SizedStep = KernelStep & { threads: number[] };

export interface Ancestry {
  /** The buffer at the end of the chain of `like`, which sets the shape. Without `like` it is the buffer itself. */
  readonly source: string;
  readonly type: ElementType | undefined;
}

/**
 * Follows each buffer's `like`. A source comes before the buffers that follow it. A buffer is left out if its chain
 * runs into a ring or an unknown name.
 */
export function followLikes(buffers: Experiment["buffers"]): Map<string, Ancestry> {
  const followers = new Map<string, string[]>();
  const found = new Map<string, Ancestry>();
  for (const [name, { like, type }] of Object.entries(buffers)) {
    if (like === undefined) found.set(name, { source: name, type });
    else if (followers.has(like)) followers.get(like)!.push(name);
    else followers.set(like, [name]);
  }
  // A map's iterator also visits the entries that are added on the way.
  for (const [name, { source, type }] of found) {
    for (const follower of followers.get(name) ?? [])
      found.set(follower, { source, type: buffers[follower]!.type ?? type });
  }
  return found;
}

/** Each ring of `like`, as the names on it. */
export function findRings(buffers: Experiment["buffers"]): string[][] {
  const seen = new Set<string>();
  return Object.keys(buffers).flatMap((first) => {
    const chain: string[] = [];
    let name: string | undefined = first;
    for (
      ;
      name !== undefined && Object.hasOwn(buffers, name) && !seen.has(name);
      name = buffers[name]!.like
    ) {
      seen.add(name);
      chain.push(name);
    }
    return name !== undefined && chain.includes(name) ? [chain.slice(chain.indexOf(name))] : [];
  });
}

/** A shape as width, height and depth. Any axes outside the third count towards the depth. */
export function sidesOf(shape: readonly number[]): number[] {
  const inner = shape.slice(-2).reverse();
  return shape.length > 2 ? [...inner, countElements(shape.slice(0, -2))] : inner;
}

export function measureOf(shape: readonly number[], measure: Measure): number {
  return measure === "length" ? countElements(shape) : (sidesOf(shape)[measure === "width" ? 0 : 1] ?? 1);
}

/** The size that an argument stands for, if it is one. */
export function sizeLinkOf(
  argument: StepArgument | undefined,
): { measure: Measure; buffer: string } | undefined {
  if (typeof argument !== "object") return undefined;
  const measure = MEASURES.find((key) => key in argument);
  return measure && { measure, buffer: (argument as Record<Measure, string>)[measure] };
}

/** Each buffer whose size a step follows, with the path inside the step. The kernel need not use the buffer. */
export function sizeUses({ threads, args = [] }: KernelStep): { name: string; path: JsonPath }[] {
  return [
    ...("of" in threads ? [{ name: threads.of, path: ["threads", "of"] }] : []),
    ...args.flatMap((argument, index) => {
      const link = sizeLinkOf(argument);
      return link ? [{ name: link.buffer, path: ["args", index, link.measure] }] : [];
    }),
  ];
}

export function sizeStep(step: KernelStep, shapeOf: (buffer: string) => readonly number[]): SizedStep {
  const args = step.args?.map((argument) => {
    const link = sizeLinkOf(argument);
    return link ? measureOf(shapeOf(link.buffer), link.measure) : argument;
  });
  const threads = "of" in step.threads ? sidesOf(shapeOf(step.threads.of)) : step.threads;
  return { ...step, threads, ...(args && { args }) };
}
