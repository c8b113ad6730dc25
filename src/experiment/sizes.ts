// Sizes that follow a buffer: `like`, `threads: { of }`, and arguments such as `{ width }`.
import { countElements, type ElementType } from "./data/element-type.ts";
import type { ContentsSpec } from "./data/schema.ts";
import type { BufferSpec, Experiment, KernelStep, StepArgument } from "./schema.ts";
import type { JsonPath } from "./steps.ts";

export const MEASURES = ["length", "width", "height"] as const;
export type Measure = (typeof MEASURES)[number];

export type SizeLink = { length: string } | { width: string } | { height: string };

/** A buffer whose links have been replaced with what they stand for. */
export type SizedBuffer = Omit<BufferSpec, "like" | "edits"> & Pick<ContentsSpec, "type" | "edits">;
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

/** Each buffer that another's entry names, with the path inside that entry. */
export function mentionsIn({
  like,
  addresses = {},
  edits = {},
}: BufferSpec): { name: string; path: JsonPath }[] {
  return [
    ...(like === undefined ? [] : [{ name: like, path: ["like"] }]),
    ...Object.entries(addresses).map(([cell, name]) => ({ name, path: ["addresses", cell] })),
    ...Object.entries(edits).flatMap(([cell, value]) => {
      const link = sizeLinkOf(value);
      return link ? [{ name: link.buffer, path: ["edits", cell, link.measure] }] : [];
    }),
  ];
}

/** The edits with numbers for their links. A link to a shape that is not known yet is left out. */
export function sizeEdits(
  edits: BufferSpec["edits"],
  shapeOf: (buffer: string) => readonly number[] | undefined,
): ContentsSpec["edits"] {
  const entries = Object.entries(edits ?? {}).flatMap(([cell, value]) => {
    if (typeof value !== "object") return [[cell, value] as const];
    const { buffer, measure } = sizeLinkOf(value)!;
    const shape = shapeOf(buffer);
    return shape ? [[cell, measureOf(shape, measure)] as const] : [];
  });
  return edits && Object.fromEntries(entries);
}

export function sizeStep(step: KernelStep, shapeOf: (buffer: string) => readonly number[]): SizedStep {
  const args = step.args?.map((argument) => {
    const link = sizeLinkOf(argument);
    if (!link) return argument;
    const value = measureOf(shapeOf(link.buffer), link.measure);
    return isConstant(argument) ? { value, constant: true } : value;
  });
  const { threads: given } = step;
  const threads = "of" in given ? divideWidth(sidesOf(shapeOf(given.of)), given.per) : given;
  return { ...step, threads, ...(args && { args }) };
}

/** The threads for these sides, if each does `per` elements along x. */
export function divideWidth(sides: readonly number[], per: number = 1): number[] {
  return sides.with(0, Math.ceil(sides[0]! / per));
}

/** Whether an argument is compiled into the shader. */
export function isConstant(argument: StepArgument): boolean {
  return typeof argument === "object" && "constant" in argument && argument.constant === true;
}
